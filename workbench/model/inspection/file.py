"""An inspection as one versioned JSON file, and the images that it points to."""

import json
import os
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import NonNegativeInt, ValidationError

from workbench.algorithms.registry import METHODS
from workbench.errors import WorkbenchError
from workbench.formats.folders import content_hash
from workbench.formats.raw import RawLayout
from workbench.formats.reading import opened
from workbench.formats.text import decode_text
from workbench.formats.writers.atomic import atomic_write
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.comparison_tables import ComparisonTable, comparison_to_dict
from workbench.model.inspection.inspection import Entry, Inspection, Placement
from workbench.model.inspection.markup_tables import MarkupTable, Table, markup_to_dict
from workbench.model.recipe.tables import (
    check_version,
    recipe_from_dict,
    region_from_dict,
    region_to_dict,
    spacing_from,
)

SUFFIX = ".inspection"
VERSION = 2
_FORMAT = "threshold-workbench inspection"


class _Placement(Table):
    region: tuple[dict[str, Any], ...] = ()
    spacing_mm: tuple[float, float] | None = None

    def placement(self) -> Placement:
        return Placement(tuple(map(region_from_dict, self.region)), spacing_from(self.spacing_mm))


class _Entry(Table):
    path: str | None = None
    sample: str | None = None
    sha256: str | None = None
    raw: dict[str, Any] | None = None
    frame: NonNegativeInt = 0
    markups: tuple[MarkupTable, ...] = ()
    placement: _Placement | None = None

    def entry(self, folder: Path) -> Entry:
        if not (self.path or self.sample) or "\0" in (self.path or ""):
            raise ValueError("an image has no usable path")
        markups = {table.frame: table.markup() for table in self.markups}
        return Entry(
            path=_absolute(self.path, folder) if self.path else None,
            sample=self.sample,
            sha256=self.sha256,
            raw=None if self.raw is None else RawLayout.parse(self.raw, "raw"),
            frame=self.frame,
            markups=tuple(sorted(markups.items())),
            placement=self.placement.placement() if self.placement else None,
        )


class _Inspection(Table):
    format: str
    version: int
    inspector: str = ""
    current: NonNegativeInt = 0
    images: tuple[_Entry, ...]


class _Version1(_Inspection):
    compared: tuple[str, ...]
    recipe: dict[str, Any]

    def variants(self) -> Comparison:
        return Comparison.of(recipe_from_dict(self.recipe), (METHODS[m].id for m in self.compared))


class _Version2(_Inspection):
    comparison: ComparisonTable

    def variants(self) -> Comparison:
        return self.comparison.comparison()


def is_inspection(path: Path | str) -> bool:
    """By content. A damaged one with the suffix counts too, so that loading it names the cause."""
    with suppress(WorkbenchError), opened(path) as source:
        head = decode_text(source.head(4096))
        if head.lstrip().startswith("{") and f'"{_FORMAT}"' in head:
            return True
    return Path(path).suffix.lower() == SUFFIX and not Path(path).is_dir()


def save_inspection(inspection: Inspection, path: Path | str) -> None:
    text = dump(inspection_to_dict(inspection, _folder_of(path)))
    with atomic_write(path, [entry.path for entry in inspection.entries if entry.path]) as file:
        file.write(text)


def load_inspection(path: Path | str) -> Inspection:
    """The images are not looked at: see `check_entry`."""
    with opened(path) as source:
        text = decode_text(source.head())
    try:
        return inspection_from_dict(json.loads(text), _folder_of(path))
    except (ValueError, RecursionError) as error:
        cause = f"It is cut off, damaged or not an inspection ({error})."
    except WorkbenchError as error:
        cause = str(error)
    raise WorkbenchError(f"Cannot open the inspection {path}. {cause}")


def check_entry(entry: Entry) -> Literal["same", "missing", "changed"]:
    """Whether an image is still the one that the work was done on. It reads the whole file."""
    if entry.path is None:
        return "same"
    if not _is_there(entry.path):
        return "missing"
    if entry.sha256 is None:
        return "same"
    found = _hash_of(entry.path)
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
        for relative in (_relative(entry.path, old_folder), entry.path.name):
            moved = replace(entry, path=_absolute(relative, new_path.parent))
            if check_entry(moved) == "same":
                entries[other] = moved
                break
    return replace(inspection, entries=tuple(entries))


def inspection_to_dict(inspection: Inspection, folder: Path) -> dict[str, Any]:
    """Paths are relative to `folder`."""
    return {
        "format": _FORMAT,
        "version": VERSION,
        "inspector": inspection.inspector,
        "current": inspection.current,
        "comparison": comparison_to_dict(inspection.comparison),
        "images": [_entry_to_dict(entry, folder) for entry in inspection.entries],
    }


def inspection_from_dict(tables: object, folder: Path) -> Inspection:
    if not isinstance(tables, dict) or tables.get("format") != _FORMAT:
        raise WorkbenchError("It is not an inspection.")
    version = check_version(tables.get("version"), VERSION, "inspection")
    try:
        checked = (
            _Version1.model_validate(tables) if version == 1 else _Version2.model_validate(tables)
        )
        comparison = checked.variants()
        entries = tuple(image.entry(folder) for image in checked.images)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        raise WorkbenchError(f"It is damaged at {place}: {fault['msg'].lower()}.") from None
    except (ValueError, zlib.error) as error:
        raise WorkbenchError(f"It is damaged: {error}.") from None
    if checked.current >= max(len(entries), 1):
        raise WorkbenchError(f"It is damaged: there is no image {checked.current} to show.")
    return Inspection(
        comparison=comparison,
        entries=entries,
        current=checked.current,
        inspector=checked.inspector,
    )


def dump(tables: dict[str, Any]) -> bytes:
    """JSON with a line for each key and each image, which reads and compares well."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, default=np.generic.item)

    def lines(values: Iterable[str], indent: str) -> str:
        return ",".join(f"\n{indent}{value}" for value in values)

    texts = {key: line(value) for key, value in tables.items() if key != "images"}
    texts["images"] = f"[{lines(map(line, tables['images']), '    ')}\n  ]"
    body = lines((f'"{key}": {text}' for key, text in texts.items()), "  ")
    # A file name that is not Unicode holds lone surrogates, which this writes as JSON escapes.
    return f"{{{body}\n}}\n".encode(errors="backslashreplace")


def _entry_to_dict(entry: Entry, folder: Path) -> dict[str, Any]:
    unhashed = entry.path if entry.markups and entry.sha256 is None else None
    placement = entry.placement
    table = {
        "path": entry.path and _relative(entry.path, folder),
        "sample": entry.sample,
        "sha256": _hash_of(unhashed) if unhashed else entry.sha256,
        "raw": entry.raw and dict(entry.raw),
        "frame": entry.frame,
        "placement": placement and _placement_to_dict(placement),
        "markups": [markup_to_dict(frame, markup) for frame, markup in entry.markups],
    }
    return {key: value for key, value in table.items() if value}


def _placement_to_dict(placement: Placement) -> dict[str, Any]:
    regions = [region_to_dict(region) for region in placement.regions]
    return {"region": regions, "spacing_mm": placement.spacing_mm}


def _folder_of(path: Path | str) -> Path:
    path = Path(path)
    return (path.resolve() if path.is_symlink() else path.absolute()).parent


def _relative(path: Path, folder: Path) -> str:
    """Steps upward go from the real folder, so they hold whichever link leads to it."""
    if path.is_relative_to(folder):
        return path.relative_to(folder).as_posix()
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # another drive
        return path.as_posix()


def _absolute(stored: str, folder: Path) -> Path:
    if stored.startswith("../"):
        return Path(os.path.normpath(folder.resolve() / stored))
    return folder / stored


def _is_there(path: Path) -> bool:
    with suppress(OSError):
        return path.is_file()
    return False


def _hash_of(path: Path) -> str | None:
    with suppress(WorkbenchError):
        return content_hash(path)
    return None
