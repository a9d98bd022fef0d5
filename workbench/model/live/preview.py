"""Quick stand-ins for masks that are still being made. Nothing is exported or scored from them."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from workbench.algorithms.arrays import Box, Pixels
from workbench.algorithms.parameters import AREA, PIXELS, Parameters
from workbench.algorithms.regions.shapes import Polygon, Region, rasterise
from workbench.errors import WorkbenchError
from workbench.formats.image import Image
from workbench.model.live.mask_view import MaskView
from workbench.model.live.open_image import OpenImage, Picture
from workbench.model.live.pyramid import (
    Drawable,
    ExtremePyramid,
    Grid,
    ImagePyramid,
    MaskPyramid,
    Patch,
)
from workbench.model.recipe.pipeline import Pipeline, Result, mask_inputs
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.region import cropped, regions_on
from workbench.model.recipe.stages import Step

_MOST_PIXELS = 700_000
_MARGIN = 32


@dataclass(frozen=True, eq=False)
class ThresholdedView:
    """A cut made on the screen's pixels alone, so that it keeps up with the hand."""

    extremes: ExtremePyramid
    threshold: float
    dark: bool
    regions: tuple[Region, ...]
    kept: MaskPyramid | None = None
    """What the rule keeps."""

    def sample(self, grid: Grid) -> Pixels:
        values, threshold = self.extremes.sample(grid), np.float64(self.threshold)
        mask = values <= threshold if self.dark else values > threshold
        origin = grid.left + grid.step / 2 - 0.5, grid.top + grid.step / 2 - 0.5
        inside = rasterise(self.regions, grid.shape, origin, grid.step)
        if self.kept is not None:
            mask = mask & (self.kept.sample(grid) > 0)
        return np.asarray(mask if inside is None else mask & inside).view(np.uint8)


class Preview:
    """Runs recipes on the visible part of an image, at about the size that it is shown."""

    def __init__(self, opened: OpenImage, visible: Box) -> None:
        rows, columns = visible
        area = (rows.stop - rows.start) * (columns.stop - columns.start)
        levels = opened.pyramid.levels
        level = next((n for n in range(len(levels)) if area >> 2 * n <= _MOST_PIXELS), 0)
        top, left = (max(0, (side.start >> level) - _MARGIN) for side in visible)
        bottom, right = ((side.stop >> level) + _MARGIN for side in visible)
        pixels = np.ascontiguousarray(levels[level][top:bottom, left:right])
        self._unit = unit = opened.picture.unit
        if unit > 1:
            pixels = pixels * (float(unit) if pixels.dtype.kind == "f" else np.uint16(unit))
        scale = opened.scale[0] * unit, opened.scale[1] * unit
        self._left, self._top, self._stride = left << level, top << level, 1 << level
        self._whole, image = opened.image, Image(pixels, opened.image.bits, stated_range=scale)
        if opened.finite is not None:
            grid = Grid(self._left, self._top, self._stride, image.shape)
            image = replace(image, blank=opened.finite.sample(grid) == 0)
        corner = self._left, self._top
        layouts = cropped(opened.pipeline.layouts, corner, self._stride, image.shape)
        self._pipeline = Pipeline(image, layouts=layouts)

    @classmethod
    def of(cls, opened: OpenImage, visible: Box | None = None) -> "Preview":
        """By default of the whole image. The latest is kept, with all that it has made."""
        height, width = opened.image.shape
        box = visible or (slice(0, height), slice(0, width))
        corners = tuple((side.start, side.stop) for side in box)
        return opened.previews.get("preview", corners, lambda: cls(opened, box))

    @staticmethod
    def is_smaller(opened: OpenImage) -> bool:
        """Whether a preview would be much less work than the image itself."""
        return opened.image.shape[0] * opened.image.shape[1] > 2 * _MOST_PIXELS

    def picture(self, recipe: Recipe) -> Picture:
        """The enhanced image."""
        plane = self._pipeline.enhanced(self._reduced(recipe))
        widened = 1 if recipe.measure else self._unit
        picture = Picture.of(
            ImagePyramid(np.divide(plane.values, float(widened))), plane.unit * widened
        )
        return replace(picture, pixels=replace(self._patch(picture.pixels), fill=picture.extent[0]))

    def result(self, recipe: Recipe) -> Result:
        return self._pipeline.run(self._reduced(recipe))

    def mask_view(self, recipe: Recipe) -> MaskView:
        mask = self._patch(MaskPyramid(self.result(recipe).mask))
        return MaskView(mask_inputs(recipe), mask, preview=True)

    def _patch(self, content: Drawable) -> Patch:
        return Patch(content, self._left, self._top, self._stride, self._pipeline.image.shape)

    def _reduced(self, recipe: Recipe) -> Recipe:
        def shrunk(parameters: Parameters) -> Parameters:
            lengths = parameters.scaled(PIXELS, divisor=self._stride)
            return lengths.scaled(AREA, divisor=self._stride**2)

        def steps(listed: tuple[Step, ...]) -> tuple[Step, ...]:
            return tuple(replace(step, parameters=shrunk(step.parameters)) for step in listed)

        def moved(region: Region) -> Region:
            points = (region.outline() - (self._left, self._top)) / self._stride
            return Polygon(points=points.tolist(), exclude=region.exclude)

        return replace(
            recipe,
            regions=tuple(moved(region) for region in regions_on(self._whole, recipe.regions)),
            enhance=steps(recipe.enhance),
            tuned=((recipe.method, shrunk(recipe.parameters())),),
            cleanup=steps(recipe.cleanup),
        )


def prepare_preview(opened: OpenImage, recipe: Recipe) -> None:
    """So that a large image is never shown bare. If the recipe fails, its exact run says why."""
    if opened.is_large:
        with suppress(WorkbenchError):
            Preview.of(opened).result(recipe)
