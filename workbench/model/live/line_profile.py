"""The enhanced image and the active method's thresholds along a line."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Point
from workbench.algorithms.measure.profile import line_profile, surface_profile
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe


@dataclass(frozen=True, eq=False)
class Trace:
    method: str
    unit: str
    distances: Floats
    values: Floats
    cuts: tuple[Floats, ...]
    """One for each threshold; NaN where the line is outside that threshold's region."""

    def cut_line(self) -> tuple[Floats, Floats]:
        """All the thresholds as one curve, with a gap between them."""
        gapped = [np.append(cut, np.nan) for cut in self.cuts]
        distances = np.tile(np.append(self.distances, self.distances[-1]), len(gapped))
        return distances, np.concatenate([np.empty(0), *gapped])


def trace(pipeline: Pipeline, recipe: Recipe, start: Point, end: Point, width: float) -> Trace:
    plane = pipeline.enhanced(recipe)
    distances, values = line_profile(plane.values, start, end, width)
    cuts = []
    for method_input, cut in pipeline.cuts(recipe):
        levels: list[Floats] = [np.full(len(distances), level, float) for level in cut.thresholds]
        if cut.surface is not None:
            levels = [surface_profile(cut.surface, plane.shape, start, end, width)[1]]
        inside = np.ones(len(distances), bool)
        if method_input.inside is not None:
            inside = line_profile(method_input.inside.view(np.uint8), start, end)[1] >= 0.5
        cuts += [np.where(inside, level * plane.unit, np.nan) for level in levels]
    spacing = recipe.spacing_for(pipeline.image)
    if spacing is not None:
        across, down = end[0] - start[0], end[1] - start[1]
        distances = (
            distances
            * math.hypot(across * spacing[1], down * spacing[0])
            / math.hypot(across, down)
        )
    return Trace(
        recipe.method, "mm" if spacing else "px", distances, values * plane.unit, tuple(cuts)
    )
