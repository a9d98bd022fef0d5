"""Improves recipes a change at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.algorithms.masks.components import find_components
from workbench.algorithms.registry import METHODS
from workbench.model.recipe.recipe import Recipe
from workbench.model.tuning import moves
from workbench.model.tuning.judge import Judge
from workbench.model.tuning.patches import FALSE, HITS
from workbench.model.tuning.sweep import Target

_WORTH_A_MOVE = 5e-4
_STRIDES = 8
_SHARES = np.linspace(0.02, 0.98, 49)


class Climber:
    """Every recipe is tried through `merit`, which may end the climb by raising."""

    def __init__(self, judge: Judge, merit: Callable[[Recipe], float], seed: int) -> None:
        self._judge, self._merit = judge, merit
        self._random = np.random.default_rng(seed)
        areas = np.concatenate([find_components(patch.defect).areas for patch in judge.patches])
        areas.sort()
        # The size below which a tenth of the defects' area lies, so that specks do not set it.
        self._usual_area = float(areas[np.searchsorted(np.cumsum(areas), areas.sum() / 10)])

    def best(self, recipes: Iterable[Recipe]) -> Recipe:
        return max(recipes, key=self._merit)

    def levelled(self, recipe: Recipe, stride: float = 1.3, *, each: bool = False) -> Recipe:
        """The recipe marking about as much as it should. `each` also moves the levels apart."""
        if METHODS[recipe.method].is_manual:
            return self._thresholded(recipe, round(20 * (stride - 1)))
        levels = moves.levels(recipe)
        for targets in [levels, *([one] for one in levels if each and len(levels) > 1)]:
            recipe = self._walk(recipe, partial(moves.scaled, targets=targets), stride)
        return recipe

    def cleaned(self, recipe: Recipe) -> Recipe:
        """With the best change of clean-up. Dropping specks lets the level fall, so both move."""
        others = sorted(moves.other_cleanups(recipe, self._usual_area), key=self._merit)
        looser = self._looser(recipe)
        filters = [
            other
            for other in moves.other_cleanups(looser, self._usual_area)
            if {step.id for step in other.cleanup} - {step.id for step in recipe.cleanup}
            <= {"area", "length", "open", "erode"}
        ]
        hopeful = [*others[-2:], *sorted(filters, key=self._merit)[-1:]]
        return self._better(recipe, self.best(self.levelled(one, 1.15) for one in hopeful))

    def improve(self, recipe: Recipe, stride: float) -> Iterator[Recipe]:
        """One pass over everything that can change, giving the best so far after each part."""
        recipe = self.levelled(recipe, stride**0.5, each=True)
        yield (recipe := self.cleaned(recipe))
        for target in moves.sizes(recipe):

            def resized(now: Recipe, factor: float, own: Target = target) -> Recipe:
                changed = moves.scaled(now, factor, [own])
                return changed if own.stage == "cleanup" else self.levelled(changed, 1.15)

            yield (recipe := self._walk(recipe, resized, stride))
        others = list(moves.other_enhancements(recipe))
        start = recipe
        for index in self._random.permutation(len(others)):
            other = replace(recipe, enhance=others[index].enhance)
            if other != start:
                yield (recipe := self._better(recipe, self.levelled(other, 1.2)))
        yield self.cleaned(self.levelled(recipe, stride**0.25, each=True))

    def _walk(
        self, recipe: Recipe, step: Callable[[Recipe, float], Recipe], stride: float
    ) -> Recipe:
        """Go down while that helps, or while nothing is found at all; or else up."""
        for factor in (1 / stride, stride):
            start = recipe
            for _ in range(_STRIDES):
                blind = factor < 1 and self._marks_nothing(recipe)
                further = step(recipe, factor)
                if not blind and self._better(recipe, further) is recipe:
                    break
                recipe = further
            if recipe is not start:
                break
        return recipe

    def _thresholded(self, recipe: Recipe, stride: int) -> Recipe:
        """A manual threshold, sought among the levels of the defects' own pixels."""
        levels = self._judge.defect_levels(recipe, _SHARES)
        digits = max(0, 2 - int(np.log10(float(np.ptp(levels)) or 1)))
        # Dark defects include their threshold and bright ones do not.
        levels = levels.round(digits) - (recipe.side == "bright") * 10.0**-digits
        options = [recipe.with_values({"threshold": round(float(t), digits)}) for t in levels]
        index = len(options) // 2
        for step in sorted({12, 6, min(max(stride, 1), 6)}, reverse=True):
            nearby = (index, max(index - step, 0), min(index + step, len(options) - 1))
            index = max(nearby, key=lambda n: self._merit(options[n]))
        return options[index]

    def _looser(self, recipe: Recipe) -> Recipe:
        if not METHODS[recipe.method].is_manual:
            return moves.scaled(recipe, 0.75, moves.levels(recipe))
        dark = recipe.side == "dark"
        level = self._judge.defect_levels(recipe, np.array([0.8 if dark else 0.2]))[0]
        return recipe.with_values({"threshold": float(f"{level:.5g}")})

    def _better(self, recipe: Recipe, other: Recipe) -> Recipe:
        return other if self._merit(recipe) + _WORTH_A_MOVE < self._merit(other) else recipe

    def _marks_nothing(self, recipe: Recipe) -> bool:
        self._merit(recipe)
        return not self._judge.tallies[recipe][:, [HITS, FALSE]].any()
