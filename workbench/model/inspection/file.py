"""An inspection as one versioned JSON file."""

import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import NonNegativeInt, ValidationError

from workbench.algorithms.registry import METHODS
from workbench.errors import WorkbenchError
from workbench.formats.raw import RawLayout
from workbench.formats.reading import opened
from workbench.formats.text import decode_text
from workbench.formats.writers.atomic import atomic_write
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.comparison_tables import ComparisonTable, comparison_to_dict
from workbench.model.inspection.inspection import Entry, Inspection, Placement
from workbench.model.inspection.locating import absolute_path, folder_of, hash_of, relative_path
from workbench.model.inspection.markup import Basis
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
            path=absolute_path(self.path, folder) if self.path else None,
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

    def inspection(self, entries: tuple[Entry, ...]) -> Inspection:
        """All its images had the one recipe. Those that were judged now keep it."""
        recipe = recipe_from_dict(self.recipe)

        def migrated(index: int, entry: Entry) -> Entry:
            place = entry.placement
            own = (
                replace(recipe, regions=place.regions, spacing_mm=place.spacing_mm)
                if place
                else recipe
            )
            markups = []
            for frame, markup in entry.markups:
                shown = (index, frame) == (self.current, entry.frame)
                kept = own if markup.judged and not shown else None
                basis = Basis(own, markup.strokes) if markup.reviews else None
                markups.append((frame, replace(markup, recipe=kept, basis=basis)))
            return replace(entry, markups=tuple(markups))

        comparison = Comparison.of(recipe, (METHODS[id].id for id in self.compared))
        entries = tuple(migrated(*pair) for pair in enumerate(entries))
        return Inspection(comparison, entries, self.current, self.inspector)


class _Version2(_Inspection):
    comparison: ComparisonTable
    parked: ComparisonTable | None = None

    def inspection(self, entries: tuple[Entry, ...]) -> Inspection:
        parked = self.parked.comparison() if self.parked else None
        return Inspection(
            self.comparison.comparison(), entries, self.current, self.inspector, parked
        )


def is_inspection(path: Path | str) -> bool:
    """By content. A damaged one with the suffix counts too, so that loading it names the cause."""
    with suppress(WorkbenchError), opened(path) as source:
        head = decode_text(source.head(4096))
        if head.lstrip().startswith("{") and f'"{_FORMAT}"' in head:
            return True
    return Path(path).suffix.lower() == SUFFIX and not Path(path).is_dir()


def save_inspection(inspection: Inspection, path: Path | str) -> None:
    text = dump(inspection_to_dict(inspection, folder_of(path)))
    with atomic_write(path, [entry.path for entry in inspection.entries if entry.path]) as file:
        file.write(text)


def load_inspection(path: Path | str) -> Inspection:
    """The images are not looked at: see `check_entry`."""
    with opened(path) as source:
        text = decode_text(source.head())
    try:
        return inspection_from_dict(json.loads(text), folder_of(path))
    except (ValueError, RecursionError) as error:
        cause = f"It is cut off, damaged or not an inspection ({error})."
    except WorkbenchError as error:
        cause = str(error)
    raise WorkbenchError(f"Cannot open the inspection {path}. {cause}")


def inspection_to_dict(inspection: Inspection, folder: Path) -> dict[str, Any]:
    """Paths are relative to `folder`."""
    return {
        "format": _FORMAT,
        "version": VERSION,
        "inspector": inspection.inspector,
        "current": inspection.current,
        "comparison": comparison_to_dict(inspection.comparison),
        **({"parked": comparison_to_dict(inspection.parked)} if inspection.parked else {}),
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
        inspection = checked.inspection(tuple(image.entry(folder) for image in checked.images))
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        raise WorkbenchError(f"It is damaged at {place}: {fault['msg'].lower()}.") from None
    except (ValueError, zlib.error) as error:
        raise WorkbenchError(f"It is damaged: {error}.") from None
    if checked.current >= max(len(checked.images), 1):
        raise WorkbenchError(f"It is damaged: there is no image {checked.current} to show.")
    return inspection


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
        "path": entry.path and relative_path(entry.path, folder),
        "sample": entry.sample,
        "sha256": hash_of(unhashed) if unhashed else entry.sha256,
        "raw": entry.raw and dict(entry.raw),
        "frame": entry.frame,
        "placement": placement and _placement_to_dict(placement),
        "markups": [markup_to_dict(frame, markup) for frame, markup in entry.markups],
    }
    return {key: value for key, value in table.items() if value}


def _placement_to_dict(placement: Placement) -> dict[str, Any]:
    regions = [region_to_dict(region) for region in placement.regions]
    return {"region": regions, "spacing_mm": placement.spacing_mm}
