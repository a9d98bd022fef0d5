"""The image files that a user means by some files and folders, and their reference masks."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.listing import is_own_export, is_pictureless, list_images
from workbench.formats.reading import is_dicom_directory
from workbench.formats.references.annotation_files import annotated_images
from workbench.model.batch.pairing import masks_among, pair
from workbench.model.batch.sources import Source, folded


def gather_sources(
    inputs: Iterable[Path],
    references: Path | None = None,
    skip: Callable[[Path], bool] = lambda path: False,
    passed_over: Callable[[Source], object] = lambda source: None,
) -> list[Source]:
    """Every image once, subfolders included, with its reference if it has one.

    A reference is never taken for an image. A named file is listed even if it does not exist.
    `passed_over` hears of the files that are neither.
    """
    inputs = list(inputs)
    sources, others = _walk(inputs)
    sources = [source for source in sources if not skip(source.path)]
    if references is not None:
        sources = _with_references(sources, inputs, references, skip)
    exports = _exports_among(sources, {_absolute(path) for path in inputs})
    sources = [source for source in sources if source not in exports]
    if not sources:
        raise WorkbenchError(f"There is no image in {', '.join(map(str, inputs))}.")
    used = {source.reference for source in sources}
    for other in (*others, *sorted(exports, key=lambda export: export.path)):
        if other.path not in used:
            passed_over(other)
    return sources


def _with_references(
    sources: list[Source], inputs: list[Path], references: Path, skip: Callable[[Path], bool]
) -> list[Source]:
    if not references.exists():
        raise WorkbenchError(f"Cannot read {references}: there is no such file or folder.")
    masks, others = _walk([references])
    masks = [mask for mask in masks if not skip(mask.path)]
    if any(path.resolve().is_relative_to(references.resolve()) for path in inputs):
        masks = masks_among(masks)
    taken = {mask.path for mask in masks}
    sources = [source for source in sources if source.path not in taken]
    if references.is_file():
        if len(sources) == len(masks) == 1:
            return [replace(sources[0], reference=masks[0].path)]
        others = masks
    named = {one.path: names for one in others if (names := annotated_images(one.path)) is not None}
    masks += [one for one in others if one.path in named and one.path not in taken]
    return pair(sources, masks, named)


def _exports_among(sources: Sequence[Source], named: set[Path]) -> set[Source]:
    """Our own masks beside their films. Only likely names are opened: an archive may be slow."""
    stems = {(source.path.parent, folded(source.stem)) for source in sources}
    namesakes = len(stems) < len(sources)

    def is_likely(source: Source) -> bool:
        stem = folded(source.stem)
        starts = ((source.path.parent, stem[: gap.start()]) for gap in re.finditer(r"[-_. ]", stem))
        return namesakes or "mask" in stem or not stems.isdisjoint(starts)

    found = (one for one in sources if one.path not in named and is_likely(one))
    exports = {one for one in found if is_own_export(one.path)}
    has_films = exports and not all(is_own_export(one.path) for one in sources)
    return exports if has_films else set()


def _walk(inputs: Sequence[Path]) -> tuple[list[Source], list[Source]]:
    """The images, and the other files."""
    images: dict[Path, Source] = {}
    others: dict[Path, Source] = {}
    for given in inputs:
        if given.is_dir() or is_dicom_directory(given):
            start = given.resolve()
            above = len(start.parts) + given.is_dir()
            rest: list[Path] = []
            for paths, found in ((list_images(start, True, rest.append), images), (rest, others)):
                for path in paths:
                    found.setdefault(path, Source(path, len(path.parts) - above))
        else:
            path = _absolute(given)
            (others if is_pictureless(path) else images).setdefault(path, Source(path))
    return list(images.values()), [one for path, one in others.items() if path not in images]


def _absolute(path: Path) -> Path:
    return path.parent.resolve() / path.name  # a link keeps its own name
