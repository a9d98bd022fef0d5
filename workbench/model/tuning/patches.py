"""The parts of the examples on which recipes are tried: all of them, or a fair sample."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask
from workbench.algorithms.regions.shapes import Polygon, Region, rasterise
from workbench.errors import WorkbenchError
from workbench.formats.image import Image
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.region import Finder, cropped
from workbench.model.tuning.labelled_images import LabelledImage, look_alikes, trim_strokes

HITS, DEFECT, FALSE, GUESSED = range(4)
"""The columns of a tally. GUESSED is the share of the unknown pixels that is marked."""
_TILE_SIDE = 720
_SOUND_PER_DEFECT = 10
"""Strokes on sound metal stand for at least this many times the area of those on defects."""


@dataclass(frozen=True, eq=False)
class Patch:
    example: int
    image: Image
    regions: tuple[Region, ...]
    layouts: Finder
    defect: Mask
    sound: Mask | None = None
    """None if all that is not defect is sound."""
    spilt: Mask | None = None
    """Sound pixels under a stroke on a defect."""
    sound_weight: float = 1
    weight: float = 1
    """How many patches like it this one stands for."""
    alike: Mask | None = None
    """Unknown pixels that look like the painted defects. Marking them is no guess."""

    @property
    def size(self) -> int:
        return self.defect.size

    def tally(self, mask: Mask) -> Floats:
        hits, marked = np.count_nonzero(mask & self.defect), np.count_nonzero(mask)
        false, guessed = float(marked - hits), 0.0
        if self.sound is not None:
            on_sound = np.count_nonzero(mask & self.sound)
            spilt, alike = (
                0 if part is None else np.count_nonzero(mask & part)
                for part in (self.spilt, self.alike)
            )
            false, guessed = on_sound * self.sound_weight + spilt, false - on_sound - spilt - alike
        counts: Floats = np.array([hits, np.count_nonzero(self.defect), false, guessed])
        return counts * self.weight


def whole_patches(examples: Sequence[LabelledImage], base: Recipe) -> list[Patch]:
    """One patch for each example, with nothing outside the region counted."""
    patches = []
    for index, example in enumerate(examples):
        image = example.image if isinstance(example.image, Image) else Pipeline(example.image).image
        try:
            patches.append(_whole(index, replace(example, image=image), base))
        except WorkbenchError as error:
            name = image.path.name if image.path else f"LabelledImage {index + 1}"
            raise WorkbenchError(f"{name}: {error}") from None
    if not any(patch.defect.any() for patch in patches):
        where = " inside the region" if base.regions or any(base.options.switches) else ""
        raise WorkbenchError(f"There is nothing to tune by: no example shows a defect{where}.")
    return patches


def _whole(index: int, example: LabelledImage, base: Recipe) -> Patch:
    for mask in (example.defect, example.known):
        if mask is not None and mask.shape != example.image.shape:
            raise WorkbenchError("The reference is not the size of the image.")
    pipeline, placed = Pipeline(example.image), Recipe(options=base.options, regions=base.regions)
    method_input, regions = pipeline.method_input(placed), pipeline.region(placed).drawn
    defect = np.asarray(example.defect, bool)
    if method_input.inside is not None:
        defect = defect & method_input.inside
    if example.known is None:
        return Patch(index, example.image, regions, pipeline.layouts, defect)
    known = example.known if method_input.inside is None else example.known & method_input.inside
    patch = Patch(index, example.image, regions, pipeline.layouts, known & defect, known & ~defect)
    if not example.rough:
        return patch
    painted = patch.defect
    defect, spilt = trim_strokes(painted, method_input.plane)
    sounds = max(int(np.count_nonzero(known & ~painted)), 1)
    weight = max(_SOUND_PER_DEFECT * int(np.count_nonzero(defect)) / sounds, 1)
    alike = look_alikes(painted, defect, method_input.plane) & ~known
    return replace(patch, defect=defect, spilt=spilt, sound_weight=weight, alike=alike)


def sample_patches(whole: list[Patch], most_pixels: float, seed: int) -> list[Patch]:
    """At most about `most_pixels`. Tiles with and without defects are drawn apart, and weighted."""
    if sum(patch.size for patch in whole) <= most_pixels:
        return whole
    random = np.random.default_rng(seed)
    marked: list[tuple[Patch, Box]] = []
    plain: list[tuple[Patch, Box]] = []
    for patch in whole:
        inside = rasterise(patch.regions, patch.image.shape)
        for box in _tiles(patch):
            if patch.defect[box].any():
                marked.append((patch, box))
            elif all(mask is None or mask[box].any() for mask in (patch.sound, inside)):
                plain.append((patch, box))
    size = np.mean([patch.defect[box].size for patch, box in marked + plain])
    count = max(2, int(most_pixels / size))
    fewer = min(len(plain), max(count - len(marked), count // 4, 1))
    chosen = []
    for tiles, wanted in ((marked, min(len(marked), count - fewer)), (plain, fewer)):
        # Evenly spaced, so that every example has its share.
        places = (np.arange(wanted) + random.random()) * len(tiles) / max(wanted, 1)
        drawn = [tiles[int(place)] for place in places]
        for patch, box in drawn:
            among = [sum(other is patch for other, _ in some) for some in (tiles, drawn)]
            chosen.append(_cropped(patch, box, among[0] / among[1]))
    return chosen


def _tiles(patch: Patch) -> Iterator[Box]:
    rows, columns = (
        np.linspace(0, side, math.ceil(side / _TILE_SIDE - 0.4) + 1).astype(int).tolist()
        if side > _TILE_SIDE
        else [0, side]
        for side in patch.image.shape
    )
    for down, across in product(pairwise(rows), pairwise(columns)):
        yield slice(*down), slice(*across)


def _cropped(patch: Patch, box: Box, weight: float) -> Patch:
    if patch.defect[box].size == patch.size:
        return replace(patch, weight=weight)
    # A tile must have the whole image's black and white, whatever values it happens to hold.
    plane = Pipeline(patch.image).original(Recipe())
    scale = patch.image.stated_range or (plane.black * plane.unit, plane.white * plane.unit)
    image = replace(patch.image.cropped(box), stated_range=scale)
    corner = box[1].start, box[0].start
    regions = tuple(
        Polygon(points=(region.outline() - corner).tolist(), exclude=region.exclude)
        for region in patch.regions
    )
    sound, spilt, alike = (
        None if mask is None else mask[box] for mask in (patch.sound, patch.spilt, patch.alike)
    )
    defect, layouts = patch.defect[box].copy(), cropped(patch.layouts, corner, 1, image.shape)
    return Patch(
        patch.example,
        image,
        regions,
        layouts,
        defect,
        sound,
        spilt,
        patch.sound_weight,
        weight,
        alike,
    )
