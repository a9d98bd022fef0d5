"""A mask's measured indications, with what the operator said of them and the limits they exceed."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from workbench.algorithms.arrays import Mask
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.masks.retouching import Edits
from workbench.algorithms.measure.indications import Indications, measure
from workbench.algorithms.measure.limits import Check, check_limits
from workbench.algorithms.method_input import MethodInput
from workbench.formats.image import Image
from workbench.model.inspection.inspection import Markup, Review
from workbench.model.recipe.pipeline import Pipeline, Result
from workbench.model.recipe.recipe import Recipe

NO_MARKUP = Markup()


@dataclass(frozen=True, eq=False)
class Survey:
    """The costly part of the findings. Reviews and limits do not change it."""

    image: Image
    original: Plane
    method_input: MethodInput
    """The enhanced plane and the pixels of it that count."""
    result: Result
    """With the strokes on it, and nothing rejected."""
    indications: Indications


@dataclass(frozen=True, eq=False)
class Findings:
    survey: Survey = field(repr=False)
    recipe: Recipe
    markup: Markup
    result: Result
    """The final mask: strokes applied, rejected indications dropped."""
    reviews: dict[int, Review]
    """By row."""
    kept: Mask = field(repr=False)
    """For each row, whether it was not rejected."""
    check: Check = field(repr=False)

    @property
    def image(self) -> Image:
        return self.survey.image

    @property
    def indications(self) -> Indications:
        """Rejected ones stay listed, so that numbers hold and a rejection can be taken back."""
        return self.survey.indications

    @cached_property
    def flagged(self) -> Mask:
        """For each row, whether it exceeds a limit."""
        return np.asarray(np.any([np.zeros_like(self.kept), *self.check.exceeding.values()], 0))

    def flags(self, row: int) -> str:
        """The names of the limits that a row exceeds."""
        return ", ".join(name for name, over in self.check.exceeding.items() if over[row])

    @property
    def breaches(self) -> tuple[str, ...]:
        """A sentence for each limit that is exceeded."""
        return tuple(self.check.breaches.values())

    @property
    def edited(self) -> bool:
        """Whether the mask was retouched by hand."""
        return bool(self.markup.strokes) or not self.kept.all()

    def reviewed(self, rows: Iterable[int], **changes: Any) -> tuple[Review, ...]:
        """The markup's reviews, with the `verdict`, `kind` or `note` of some rows changed."""
        chosen, indications = dict.fromkeys(map(int, rows)), self.indications
        reviews = [r for r in self.markup.reviews if indications.index_at(*r.pixel) not in chosen]
        for row in chosen:
            review = replace(self.reviews.get(row) or Review(self._heart(row)), **changes)
            if review != Review(review.pixel):
                reviews.append(review)
        return tuple(reviews)

    def _heart(self, row: int) -> tuple[int, int]:
        """The pixel that stays marked longest as the threshold tightens, to pin a review to."""
        top, left, bottom, right = map(int, self.indications.boxes[row])
        own, method_input = self.indications.mask_of(row), self.survey.method_input
        values = method_input.plane.values[top:bottom, left:right]
        extreme = values[own].min() if method_input.dark else values[own].max()
        hearts = np.flatnonzero(own & (values == extreme))
        down, across = divmod(int(hearts[len(hearts) // 2]), right - left)
        return top + down, left + across


def find(pipeline: Pipeline, recipe: Recipe, markup: Markup = NO_MARKUP) -> Findings:
    """Run the recipe, retouch the mask, measure it and check the limits."""
    return assess(survey(pipeline, recipe, markup), recipe, markup)


def survey(pipeline: Pipeline, recipe: Recipe, markup: Markup = NO_MARKUP) -> Survey:
    """Measure the mask with the markup's strokes on it."""
    result, original = pipeline.run(recipe, Edits(markup.strokes)), pipeline.original(recipe)
    indications = measure(result.mask, original, recipe.spacing_for(pipeline.image))
    return Survey(pipeline.image, original, pipeline.method_input(recipe), result, indications)


def assess(survey: Survey, recipe: Recipe, markup: Markup = NO_MARKUP) -> Findings:
    """Apply the markup's reviews and the recipe's limits, without measuring again."""
    indications, result = survey.indications, survey.result
    reviews: dict[int, Review] = {}
    kept = np.ones(len(indications), bool)
    for review in markup.reviews:
        row = indications.index_at(*review.pixel)
        if row is not None and kept[row]:  # where indications have merged, a rejection holds
            reviews[row], kept[row] = review, review.verdict != "rejected"
    if not kept.all():
        result = replace(result, mask=indications.components.paint(kept))
    check = check_limits(recipe.limits, indications, kept, survey.method_input.inside)
    return Findings(survey, recipe, markup, result, reviews, kept, check)
