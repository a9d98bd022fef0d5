"""What the window shows of one variant: small enough to keep for every method at once."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Box, Floats
from workbench.algorithms.histogram.counts import Histogram, count_levels
from workbench.algorithms.image.colour import space_planes
from workbench.algorithms.method_input import Curve, Matrix, MethodInput
from workbench.algorithms.methods.global_cut import Classes
from workbench.algorithms.methods.local_cut import Windowed
from workbench.algorithms.registry import METHODS
from workbench.model.live.pyramid import Drawable, MaskPyramid
from workbench.model.recipe.pipeline import Pipeline, Result, mask_inputs
from workbench.model.recipe.recipe import Recipe

_PROBES = 12
_PROBE_SIDE = 24


@dataclass(frozen=True, eq=False)
class MaskView:
    key: Hashable
    """The inputs that it was made from, by `mask_inputs`."""
    mask: Drawable
    thresholds: tuple[float, ...] = ()
    share: float | None = None
    reason: str | None = None
    preview: bool = False
    classes: tuple[Drawable, ...] = ()
    """With more than two classes: for each, the pixels of that class or a brighter one."""
    band: tuple[float, float] | None = None
    """The 5th and 95th percentile of a local method's own thresholds, before any shift."""


@dataclass(frozen=True, eq=False)
class Workings:
    """Why the active method cut where it did, in the plane's units."""

    method: str
    criterion: Curve | None = None
    matrix: Matrix | None = None
    colour_planes: tuple[Histogram, ...] = ()


def summarise(recipe: Recipe, result: Result) -> MaskView:
    (method_input, cut), parameters = result.parts[0], recipe.parameters()
    classes: tuple[Drawable, ...] = ()
    if len(cut.thresholds) > 1 and cut.draw and isinstance(parameters, Classes):
        image = result.classes
        assert image is not None
        classes = tuple(MaskPyramid(image > below) for below in range(len(cut.thresholds) + 1))
    band = None
    if cut.surface is not None and isinstance(parameters, Windowed):
        band = _spread(method_input, cut.surface, parameters.shift_of(0))
    mask, key = MaskPyramid(result.mask), mask_inputs(recipe)
    return MaskView(key, mask, result.thresholds, result.share, result.reason, False, classes, band)


def explain(pipeline: Pipeline, recipe: Recipe) -> Workings:
    method_input, cut = pipeline.cuts(recipe)[0]
    criterion = cut.criterion() if cut.criterion else None
    planes = _colour_planes(method_input, recipe) if METHODS[recipe.method].reads_colour else ()
    return Workings(recipe.method, criterion, cut.matrix, planes)


def _colour_planes(method_input: MethodInput, recipe: Recipe) -> tuple[Histogram, ...]:
    plane, space = method_input.plane, dict(recipe.parameters())["space"]

    def count() -> tuple[Histogram, ...]:
        colour = np.dstack([plane.values] * 3) if plane.colour is None else plane.colour
        planes = space_planes(colour, space, plane.white)
        return tuple(count_levels(np.ascontiguousarray(one), method_input.inside) for one in planes)

    return method_input.memo.get("colour histograms", space, count)


def _spread(
    method_input: MethodInput, surface: Callable[[Box], Floats], shift: float
) -> tuple[float, float] | None:
    """Estimated from small boxes spread over the region, since the whole surface is large."""
    height, width = method_input.plane.shape
    generator = np.random.default_rng(0)
    rows, columns = generator.integers(height, size=20_000), generator.integers(width, size=20_000)
    if method_input.inside is not None:
        counted = method_input.inside[rows, columns]
        rows, columns = rows[counted], columns[counted]
    found = []
    for row, column in zip(rows[:_PROBES].tolist(), columns[:_PROBES].tolist(), strict=True):
        bottom, right = min(row + _PROBE_SIDE, height), min(column + _PROBE_SIDE, width)
        box = slice(row, bottom), slice(column, right)
        values = surface(box)
        found.append(
            values.ravel() if method_input.inside is None else values[method_input.inside[box]]
        )
    thresholds = np.concatenate(found) if found else np.empty(0)
    thresholds = thresholds[np.isfinite(thresholds)]
    if not thresholds.size:
        return None
    low, high = np.percentile(thresholds, [5, 95]) * method_input.plane.unit - shift
    return float(low), float(high)
