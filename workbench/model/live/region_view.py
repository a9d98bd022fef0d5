"""The region of an image as the window draws it."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.detector.resampling import reduce
from workbench.algorithms.regions.shapes import Polygon
from workbench.algorithms.regions.weld import Weld
from workbench.lazy import lazy_imports
from workbench.model.live.pyramid import MaskPyramid
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.region import fingerprint, kept_by_rule

with lazy_imports():
    import cv2

_MOST_PIXELS = 4_000_000
_CORNER_ERROR = 0.03
"""Of a region's width: how far the polygon that is made of it may stray, to have few corners."""


@dataclass(frozen=True, eq=False)
class RegionView:
    kind: str
    warnings: tuple[str, ...]
    weld: Weld | None
    kept: MaskPyramid | None
    """What the rule keeps; None for all."""
    outlines: list[Floats]
    """Of that, and of its holes: each N x 2 points (x, y)."""
    polygon: Polygon | None
    """Around it, to be corrected by hand for this image alone."""


def view_region(pipeline: Pipeline, recipe: Recipe) -> RegionView:
    region = pipeline.region(recipe)
    placed = any(not one.exclude for one in region.drawn)
    kept = None if region.layout is None else kept_by_rule(region.layout, recipe.options, placed)
    if region.layout is None or kept is None or not kept.any():
        return RegionView(region.kind, region.warnings, region.weld, None, [], None)
    whole = recipe.options.model_copy(update={"no_markers": False})
    solid = kept_by_rule(region.layout, whole, placed)
    corners = None if placed or solid is None else _corners(solid)
    image = pipeline.image
    polygon = corners and Polygon(points=corners, only_on=fingerprint(image))
    outlines = [_simplified(outline, 0.7) for outline in _outlines(kept)]
    return RegionView(
        region.kind, region.warnings, region.weld, MaskPyramid(kept), outlines, polygon or None
    )


def _outlines(mask: Mask) -> list[Floats]:
    small = reduce(mask.view(np.uint8), max(1, (mask.size / _MOST_PIXELS) ** 0.5)) > 0.5
    found = cv2.findContours(small.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    scale = np.divide(mask.shape, small.shape)[::-1]
    return [((outline.reshape(-1, 2) + 0.5) * scale).astype(np.float32) for outline in found]


def _simplified(outline: Floats, error: float) -> Floats:
    return np.asarray(cv2.approxPolyDP(outline, error, True), np.float32).reshape(-1, 2)


def _corners(mask: Mask) -> tuple[tuple[float, float], ...]:
    """Around the one piece, or the hull of several, so that none is lost."""
    outlines = _outlines(mask)
    if not outlines:
        return ()
    largest = max(outlines, key=cv2.contourArea)
    if any(cv2.pointPolygonTest(largest, one[0].tolist(), False) < 0 for one in outlines):
        largest = np.asarray(cv2.convexHull(np.vstack(outlines)))
    width = 2 * cv2.contourArea(largest) / max(cv2.arcLength(largest, True), 1)
    corners = _simplified(largest, _CORNER_ERROR * width).round().tolist()
    return tuple((x, y) for x, y in corners) if len(corners) > 2 else ()
