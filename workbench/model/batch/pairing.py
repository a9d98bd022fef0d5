"""Which reference goes with which image."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from workbench.errors import WorkbenchError
from workbench.formats.reading import read_image
from workbench.formats.references.annotation_files import ANNOTATION_SUFFIXES
from workbench.model.batch.sources import Source, folded

_REFERENCE_ENDING = re.compile(r"[-_. ](mask|gt|label|labels|ref|reference|rois|roiset|coco)$")
_FLAT_SHARE = 0.8


def masks_among(pictures: Sequence[Source]) -> list[Source]:
    """Those that are references by their name, or by their look beside a namesake."""
    namesakes = defaultdict(list)
    masks = []
    for one in pictures:
        if _REFERENCE_ENDING.search(folded(one.stem)):
            masks.append(one)
        else:
            namesakes[one.path.parent, folded(one.stem)].append(one)
    for group in namesakes.values():
        if len(group) > 1:
            levels = [_levels_if_flat(one.path) for one in group]
            if levels.count(fewest := min(levels)) == 1 and fewest < np.inf:
                masks.append(group[levels.index(fewest)])
    return masks


def _levels_if_flat(path: Path) -> float:
    """How many levels a picture of flat patches has; infinity for a photograph."""
    try:
        pixels = read_image(path).pixels
    except WorkbenchError:
        return np.inf
    rows = pixels[:: len(pixels) // 256 + 1]
    flat = np.count_nonzero(rows[:, 1:] == rows[:, :-1]) >= _FLAT_SHARE * rows[:, 1:].size
    return len(np.unique(rows)) if flat else np.inf


def pair(
    sources: Sequence[Source], masks: Sequence[Source], named: dict[Path, list[str]]
) -> list[Source]:
    """By subfolder and stem; or by stem alone, where just one image and one mask have it.

    `named` has the images that a file of annotations names, which count if nothing else does.
    """
    stems = Counter(folded(source.stem) for source in sources)
    by_stem: dict[str, dict[str, list[Path]]] = defaultdict(lambda: defaultdict(list))
    for mask in masks:
        stem = folded(mask.stem)
        stem = stem if stem in stems else _REFERENCE_ENDING.sub("", stem)
        by_stem[stem][folded("/".join(mask.subfolders))].append(mask.path)
    naming = defaultdict(set)
    for path, names in named.items():
        for name in names:
            naming[folded(PurePosixPath(name).stem)].add(path)

    def partner(source: Source) -> Path | None:
        stem, above = folded(source.stem), source.path.parts[1:-1]
        by_folder = by_stem.get(stem) or by_stem.get(folded(source.path.name), {})
        tails = (folded("/".join(above[start:])) for start in range(len(above) - source.depth + 1))
        paths = next((by_folder[tail] for tail in tails if tail in by_folder), None)
        if paths is None and len(by_folder) == stems[stem] == 1:
            (paths,) = by_folder.values()
        paths = paths or sorted(naming[stem])
        if len(paths) > 1:  # labelling tools save their file beside a copy of the image
            drawn = [path for path in paths if path.suffix.lower() in ANNOTATION_SUFFIXES]
            drawn.sort(key=lambda path: ANNOTATION_SUFFIXES.index(path.suffix.lower()))
            suffix = drawn[0].suffix if drawn else source.path.suffix
            paths = [path for path in paths if path.suffix == suffix]
        if len(paths) > 1:
            paths = [path for path in paths if path.parent == source.path.parent]
        return paths[0] if len(paths) == 1 else None

    return [replace(source, reference=partner(source)) for source in sources]
