"""The images that a user means by a folder."""

import os
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from workbench.algorithms.cancellation import checkpoint
from workbench.errors import WorkbenchError
from workbench.formats.folders import cause_of
from workbench.formats.reading import dicom_directory, explained, is_dicom_directory, opened
from workbench.formats.signatures import HEAD_BYTES, recognise
from workbench.formats.writers.lossless import RECORD_KEYWORD
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.formats.readers.dicom_sets import holds_no_picture

_DICOM_SUFFIXES = (".dcm", ".dicom", ".diconde", ".dcn")
IMAGE_SUFFIXES = (
    *_DICOM_SUFFIXES,
    *(".tif", ".tiff", ".btf", ".png", ".jpg", ".jpeg", ".jls", ".jp2", ".j2k", ".j2c", ".jph"),
    *(".bmp", ".gif", ".webp", ".pbm", ".pgm", ".ppm", ".pnm", ".npy", ".npz", ".raw", ".his"),
    *(".fits", ".fit", ".fts"),
)
_HOUSEKEEPING = re.compile(
    r"""\..* | ~\$.* | .*(~|\.tmp|\.part|\.partial|\.crdownload)
    | \$recycle\.bin | recycle[rd] | system\ volume\ information | found\.\d{3} | dfsrprivate
    | (eh)?thumbs\.db | desktop\.ini | lost\+found | __macosx | temporary\ items
    | network\ trash\ folder | [@#~](recycle|snapshots?) | @recently-snapshot
    | @(eadir|tmp|sharebin|sharesnap|synologydrive|transcode|__thumb)""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
"""Hidden and temporary files, and what systems and file servers keep for themselves."""
_SYSTEMS_OWN = stat.FILE_ATTRIBUTE_HIDDEN | stat.FILE_ATTRIBUTE_SYSTEM


def list_images(
    folder: Path | str,
    recursive: bool = False,
    passed_over: Callable[[Path], object] = lambda path: None,
) -> list[Path]:
    """The files that hold an image or are named like one, in natural order.

    A DICOMDIR stands for the images that it lists. A subfolder that cannot be opened is listed
    itself, so that reading it reports the cause. `passed_over` hears of the user's other files.
    """
    folder, found = Path(folder), {}
    if is_dicom_directory(folder):
        return dicom_directory(folder)
    try:
        for path in _files_in(folder, recursive):
            if not is_dicom_directory(path):
                found[path] = _is_image(path)
            elif not recursive:  # or else the walk comes to them
                with suppress(WorkbenchError):
                    found |= dict.fromkeys(dicom_directory(path), True)
    except OSError as error:
        raise WorkbenchError(f"Cannot open the folder {folder}: {cause_of(error)}.") from error
    paths = sorted(found, key=lambda path: [natural_key(part) for part in path.parts])
    for path in paths:
        if not found[path]:
            passed_over(path)
    return [path for path in paths if found[path]]


def natural_key(name: str) -> tuple[list[list[str | int]], str]:
    """Sorts weld.png before weld2.png before Weld10.png."""
    halves = [re.split(r"(\d+)", half) for half in name.casefold().rsplit(".", 1)]
    return [[int(part) if part.isdecimal() else part for part in half] for half in halves], name


def is_own_export(path: Path) -> bool:
    """Whether it is a mask or another picture that the workbench wrote."""
    if path.suffix.lower() not in (".png", ".tif", ".tiff"):
        return False
    keyword = RECORD_KEYWORD.encode()
    return re.search(keyword + rb"[ \0]\{|(Software|\0)\0?" + keyword, _head(path)) is not None


def is_pictureless(path: Path) -> bool:
    """Whether it is a sound DICOM file of something else, such as a report."""
    suffix = path.suffix.lower()
    if suffix in IMAGE_SUFFIXES and suffix not in _DICOM_SUFFIXES:
        return False
    with suppress(WorkbenchError), opened(path) as source, explained(path, "DICOM"):
        return recognise(source.head(HEAD_BYTES)) == "DICOM" and holds_no_picture(source)
    return False


def _is_image(path: Path) -> bool:
    seems_one = path.suffix.lower() in IMAGE_SUFFIXES or path.is_dir() or recognise(_head(path))
    return bool(seems_one) and not is_pictureless(path)


def _files_in(folder: Path, recursive: bool) -> Iterator[Path]:
    with os.scandir(folder) as listing:
        entries = [entry for entry in listing if not _is_housekeeping(entry)]
    for entry in entries:
        checkpoint()
        path = folder / entry.name
        if not (path.is_dir() if entry.is_symlink() else entry.is_dir()):
            yield path
        elif recursive and not _leads_back(path):
            try:
                yield from _files_in(path, recursive)
            except OSError:
                yield path


def _is_housekeeping(entry: os.DirEntry[str]) -> bool:
    if _HOUSEKEEPING.fullmatch(entry.name):
        return True
    marks = (
        getattr(entry.stat(follow_symlinks=False), "st_file_attributes", 0)
        if os.name == "nt"
        else 0
    )
    return marks & _SYSTEMS_OWN == _SYSTEMS_OWN


def _leads_back(folder: Path) -> bool:
    """Whether a link or a junction points at or above a folder that it was reached through."""
    target = folder.resolve()
    if target == folder.parent.resolve() / folder.name:
        return False
    return any(parent.resolve().is_relative_to(target) for parent in folder.parents)


def _head(path: Path) -> bytes:
    with suppress(WorkbenchError), opened(path) as source:
        return source.head(HEAD_BYTES)
    return b""
