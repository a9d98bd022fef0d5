"""A count of work that stands in for the clock, so that a seeded search can be repeated."""

from workbench.algorithms.registry import ENHANCEMENTS, METHODS
from workbench.model.recipe.pipeline import enhancement_inputs, threshold_inputs
from workbench.model.recipe.recipe import Recipe

# Roughly the milliseconds that a megapixel takes on two cores. Only the ratios matter much.
_TALLY, _CLEANUP, _THRESHOLD, _ENHANCEMENT, _LOCAL, _MAP = 0.5, 1.2, 2.0, 8, 5, 60
_OVERHEAD_PIXELS = 100_000
"""Starting on a patch takes as long as this many of its pixels."""


def seconds_for(recipe: Recipe, previous: Recipe | None, pixels: int, patches: int) -> float:
    """What trying a recipe costs, when the stages that it shares with the previous are cached."""
    cost = _TALLY + _CLEANUP * len(recipe.cleanup)
    if previous is None or enhancement_inputs(previous) != enhancement_inputs(recipe):
        maps = sum(bool(ENHANCEMENTS[step.id].measures) for step in recipe.steps)
        cost += _ENHANCEMENT * (len(recipe.steps) - maps + 0.5) + _MAP * maps
    if previous is None or threshold_inputs(previous) != threshold_inputs(recipe):
        cost += _THRESHOLD if METHODS[recipe.method].is_global else _LOCAL
    return cost * (pixels + patches * _OVERHEAD_PIXELS) / 1e9
