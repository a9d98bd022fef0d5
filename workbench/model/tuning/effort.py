"""A count of work that stands in for the clock, so that a seeded search can be repeated."""

from workbench.model.recipe.pipeline import enhancement_inputs, threshold_inputs
from workbench.model.recipe.recipe import Recipe
from workbench.model.tuning.moves import LEVELS, LOCAL_METHODS

# Roughly the milliseconds that a megapixel takes on two cores. Only the ratios matter much.
_TALLY, _CLEANUP, _THRESHOLD, _ENHANCEMENT, _LOCAL, _DETECTOR = 0.5, 1.2, 2.0, 8, 5, 60
_OVERHEAD_PIXELS = 100_000
"""Starting on a patch takes as long as this many of its pixels."""


def seconds_for(recipe: Recipe, previous: Recipe | None, pixels: int, patches: int) -> float:
    """What trying a recipe costs, when the stages that it shares with the previous are cached."""
    cost = _TALLY + _CLEANUP * len(recipe.cleanup)
    enhanced = previous is not None and enhancement_inputs(previous) == enhancement_inputs(recipe)
    if not enhanced:
        cost += _ENHANCEMENT * (len(recipe.enhance) + 0.5)
    if previous is None or threshold_inputs(previous) != threshold_inputs(recipe):
        cost += _LOCAL if recipe.method in LOCAL_METHODS else _THRESHOLD
    if recipe.method == "noise-hysteresis":
        measured = enhanced and previous is not None and _shape(previous) == _shape(recipe)
        cost += _LOCAL if measured else _DETECTOR
    return cost * (pixels + patches * _OVERHEAD_PIXELS) / 1e9


def _shape(recipe: Recipe) -> object:
    levels = LEVELS.get(recipe.method, ())
    settings = [item for item in recipe.parameters() if item[0] not in levels]
    return recipe.method, recipe.options, settings
