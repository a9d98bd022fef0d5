"""Where an inspection's images are, and whether they are still the same."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

from workbench.errors import WorkbenchError
from workbench.formats.folders import content_hash
from workbench.model.inspection.inspection import Entry, Inspection


def check_entry(entry: Entry) -> Literal["same", "missing", "changed"]:
    """Whether an image is still the one that the work was done on. It reads the whole file."""
    if entry.path is None:
        return "same"
    if not _is_there(entry.path):
        return "missing"
    if entry.sha256 is None:
        return "same"
    found = hash_of(entry.path)
    return "missing" if found is None else "same" if found == entry.sha256 else "changed"


def relocate(inspection: Inspection, index: int, new_path: Path) -> Inspection:
    """Point an image at its new place, and other missing ones too if they moved with it.

    The hashes stay, so `check_entry` tells whether the chosen file is the right one.
    """
    new_path, entries = new_path.absolute(), list(inspection.entries)
    old_folder = (entries[index].path or new_path).parent
    entries[index] = replace(entries[index], path=new_path)
    for other, entry in enumerate(entries):
        if other == index or entry.path is None or _is_there(entry.path):
            continue
        for relative in (relative_path(entry.path, old_folder), entry.path.name):
            moved = replace(entry, path=absolute_path(relative, new_path.parent))
            if check_entry(moved) == "same":
                entries[other] = moved
                break
    return replace(inspection, entries=tuple(entries))


def folder_of(path: Path | str) -> Path:
    path = Path(path)
    return (path.resolve() if path.is_symlink() else path.absolute()).parent


def relative_path(path: Path, folder: Path) -> str:
    """Steps upward go from the real folder, so they hold whichever link leads to it."""
    if path.is_relative_to(folder):
        return path.relative_to(folder).as_posix()
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # another drive
        return path.as_posix()


def absolute_path(stored: str, folder: Path) -> Path:
    if stored.startswith("../"):
        return Path(os.path.normpath(folder.resolve() / stored))
    return folder / stored


def _is_there(path: Path) -> bool:
    with suppress(OSError):
        return path.is_file()
    return False


def hash_of(path: Path) -> str | None:
    with suppress(WorkbenchError):
        return content_hash(path)
    return None
