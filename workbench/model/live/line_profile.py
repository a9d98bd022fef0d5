"""The enhanced image and the active method's thresholds along a line."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Point
from workbench.algorithms.detector.contrast_map import ContrastMap
from workbench.algorithms.measure.profile import line_profile, surface_profile
from workbench.algorithms.windows.tiles import shape_of
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe


@dataclass(frozen=True, eq=False)
class Trace:
    measure: str
    """What the values are."""
    unit: str
    """Of the distances."""
    distances: Floats
    values: Floats
    cuts: tuple[Floats, ...]
    """One for each threshold; NaN where the line is outside that threshold's region."""

    def cut_line(self) -> tuple[Floats, Floats]:
        """All the thresholds as one curve, with a gap between them."""
        gapped = [np.append(cut, np.nan) for cut in self.cuts]
        distances = np.tile(np.append(self.distances, self.distances[-1]), len(gapped))
        return distances, np.concatenate([np.empty(0), *gapped])


def trace(
    pipeline: Pipeline, recipe: Recipe, start: Point, end: Point, width: float, on_film: bool
) -> Trace:
    """With `on_film`, a contrast map's cuts are given as the greys of the film that meet them."""
    plane = pipeline.enhanced(recipe)
    mapped = plane if on_film and isinstance(plane, ContrastMap) else None
    shown = mapped.film if mapped else plane
    distances, values = line_profile(shown.values, start, end, width)

    def along(surface: Callable[[Box], Floats]) -> Floats:
        def levels(box: Box) -> Floats:
            return mapped.grey_at(surface(box), box) if mapped else surface(box)

        return surface_profile(levels, plane.shape, start, end, width)[1]

    cuts = []
    for method_input, cut in pipeline.cuts(recipe):
        flat = [partial(_flat, level) for level in cut.thresholds]
        inside = np.ones(len(distances), bool)
        if method_input.inside is not None:
            inside = line_profile(method_input.inside.view(np.uint8), start, end)[1] >= 0.5
        for surface in [cut.surface] if cut.surface else flat:
            cuts.append(np.where(inside, along(surface) * shown.unit, np.nan))
    spacing = recipe.spacing_for(pipeline.image)
    if spacing is not None:
        across, down = end[0] - start[0], end[1] - start[1]
        distances = (
            distances
            * math.hypot(across * spacing[1], down * spacing[0])
            / math.hypot(across, down)
        )
    measure = "Grey level" if mapped or not recipe.measure else recipe.measure
    return Trace(measure, "mm" if spacing else "px", distances, values * shown.unit, tuple(cuts))


def _flat(level: float, box: Box) -> Floats:
    return np.full(shape_of(box), level, float)
