"""The images in a folder, and the identity of a file."""

import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from workbench.algorithms.cancellation import checkpoint
from workbench.errors import WorkbenchError
from workbench.formats.signatures import HEAD_BYTES, recognise

IMAGE_SUFFIXES = (
    *(".dcm", ".dicom", ".diconde", ".dcn", ".tif", ".tiff", ".btf", ".png", ".jpg", ".jpeg"),
    *(".jls", ".jp2", ".j2k", ".j2c", ".jph", ".bmp", ".gif", ".webp", ".pbm", ".pgm", ".ppm"),
    *(".pnm", ".npy", ".npz", ".raw"),
)
_TEMPORARY = ("~", ".tmp", ".part", ".partial", ".crdownload")


def list_images(folder: Path | str, recursive: bool = False) -> list[Path]:
    """The files that hold an image or are named like one, in natural order.

    A subfolder that cannot be opened is listed itself, so that reading it reports the cause.
    """
    folder = Path(folder)
    try:
        found = list(_images_in(folder, recursive))
    except OSError as error:
        raise WorkbenchError(f"Cannot open the folder {folder}: {cause_of(error)}.") from error
    return sorted(found, key=lambda path: [natural_key(part) for part in path.parts])


def natural_key(name: str) -> tuple[list[list[str | int]], str]:
    """Sorts weld.png before weld2.png before Weld10.png."""
    halves = [re.split(r"(\d+)", half) for half in name.casefold().rsplit(".", 1)]
    return [[int(part) if part.isdecimal() else part for part in half] for half in halves], name


def content_hash(path: Path | str) -> str:
    """The SHA-256 of a file, in hexadecimal."""
    digest = hashlib.sha256()
    try:
        with Path(path).open("rb") as file:
            while block := file.read(1 << 20):
                checkpoint()
                digest.update(block)
    except OSError as error:
        raise WorkbenchError(f"Cannot read {path}: {cause_of(error)}.") from error
    return digest.hexdigest()


def cause_of(error: OSError) -> str:
    """The system's words for a failure, to follow a colon."""
    return (error.strerror or str(error)).lower()


def _images_in(folder: Path, recursive: bool) -> Iterator[Path]:
    with os.scandir(folder) as listing:
        entries = [entry for entry in listing if not _is_hidden(entry.name)]
    for entry in entries:
        checkpoint()
        path = folder / entry.name
        if not path.is_dir():
            if path.suffix.lower() in IMAGE_SUFFIXES or _holds_image(path):
                yield path
        elif recursive and not _leads_back(path):
            try:
                yield from _images_in(path, recursive)
            except OSError:
                yield path


def _is_hidden(name: str) -> bool:
    lower = name.lower()
    return lower.startswith((".", "~$")) or lower.endswith(_TEMPORARY) or lower == "dicomdir"


def _leads_back(folder: Path) -> bool:
    """Whether a link points at or above a folder that it was reached through."""
    if not folder.is_symlink():
        return False
    target = folder.resolve()
    return any(parent.resolve().is_relative_to(target) for parent in folder.parents)


def _holds_image(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return recognise(file.read(HEAD_BYTES)) is not None
    except OSError:
        return False
