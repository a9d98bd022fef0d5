"""Scores recipes on the examples, and remembers every answer."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.cancellation import cancellable, checkpoint
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.tuning.moves import complexity
from workbench.model.tuning.patches import DEFECT, FALSE, GUESSED, HITS, Patch

_PRICE_OF_A_STEP = 0.003
"""What one more step must add to the score to be worth having."""
_PRICE_FROM_STROKES = 0.015
"""Higher, because a few strokes are easy to fit by chance."""
_PICTURE_BYTES_PER_PIXEL, _MASK_BYTES_PER_PIXEL = 16, 6


class Judge:
    def __init__(
        self,
        patches: Sequence[Patch],
        pool: Executor,
        stopped: Callable[[], bool],
        keep: bool = True,
    ) -> None:
        """Without `keep`, no stage is cached between recipes, which bounds the memory."""
        self.patches, self._pool, self._stopped = patches, pool, stopped
        self.pixels = sum(patch.size for patch in patches)
        self.tallies: dict[Recipe, Floats] = {}
        """For each recipe tried, one row for each example."""
        self.merits: dict[Recipe, float] = {}
        """The score, less the price of the recipe's steps."""
        self._pipelines = [
            Pipeline(
                patch.image,
                _PICTURE_BYTES_PER_PIXEL * patch.size,
                _MASK_BYTES_PER_PIXEL * patch.size,
                patch.layouts,
            )
            if keep
            else None
            for patch in patches
        ]
        rough = any(patch.spilt is not None for patch in patches)
        self._price = _PRICE_FROM_STROKES if rough else _PRICE_OF_A_STEP
        owners = [patch.example for patch in patches]
        self._rows = np.unique(owners, return_inverse=True)[1]
        self._areas = np.bincount(self._rows, [patch.size * patch.weight for patch in patches])

    def merit(self, recipe: Recipe) -> float:
        """Try the recipe if it is new. Raises `Cancelled` once the work is stopped."""
        if recipe not in self.merits:
            parts = self._each(
                recipe, lambda patch, pipeline, own: patch.tally(pipeline.run(own).mask)
            )
            tally = np.zeros((len(self._areas), 4))
            np.add.at(tally, self._rows, parts)
            tally[:, GUESSED] /= self._areas
            self.tallies[recipe] = tally
            self.merits[recipe] = float(score(tally)) - self._price * complexity(recipe)
        return self.merits[recipe]

    def defect_levels(self, recipe: Recipe, shares: Floats) -> Floats:
        """The enhanced grey levels below which those shares of the defects' pixels lie."""

        def read(patch: Patch, pipeline: Pipeline, own: Recipe) -> Floats:
            plane = pipeline.enhanced(own)
            values = plane.values[patch.defect]
            return np.asarray(values[:: len(values) // 2000 + 1] * float(plane.unit), float)

        return np.asarray(np.quantile(np.concatenate(self._each(recipe, read)), shares))

    def cross_validated(self) -> float | None:
        """Each example scored by the recipe that the others would have chosen of those tried."""
        tallies = np.array(list(self.tallies.values()))
        if np.count_nonzero(tallies[0, :, DEFECT]) < 2:
            return None
        prices = self._price * np.array([complexity(recipe) for recipe in self.tallies])
        held_out = [
            tallies[np.argmax(score(np.delete(tallies, row, axis=1)) - prices), row]
            for row in range(tallies.shape[1])
        ]
        return float(score(np.array(held_out)))

    def _each(
        self, recipe: Recipe, work: Callable[[Patch, Pipeline, Recipe], Floats]
    ) -> list[Floats]:
        def one(patch: Patch, kept: Pipeline | None) -> Floats:
            with cancellable(self._stopped):
                checkpoint()
                pipeline = kept or Pipeline(patch.image, layouts=patch.layouts)
                return work(patch, pipeline, replace(recipe, regions=patch.regions))

        checkpoint()
        return list(self._pool.map(one, self.patches, self._pipelines))


def score(tally: Floats) -> Floats:
    """From 0 to 1: the mean Dice of the examples with defects, cut by marks on the clean ones.

    A clean example loses half its share for any mark at all, and the rest as the marks grow.
    Marks on unknown pixels are not errors, but of two recipes the more sparing is the better.
    """
    hits, defect, false, guessed = (tally[..., column] for column in (HITS, DEFECT, FALSE, GUESSED))
    count = np.count_nonzero(defect, axis=-1, keepdims=True)
    dice = 2 * hits / np.maximum(hits + defect + false, 1) * (1 - guessed)
    usual = defect.sum(axis=-1, keepdims=True) / count
    spoilt = (defect == 0) * ((false > 0) + false / (false + usual / 4)) / 2
    return np.asarray((dice / count).sum(axis=-1) * (1 - spoilt.mean(axis=-1)))
