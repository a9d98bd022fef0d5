"""A mask's measured indications, with what the operator said of them and the limits they exceed."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.measure.indications import Indications, measure
from workbench.algorithms.measure.limits import Check, check_limits
from workbench.algorithms.method_input import MethodInput
from workbench.formats.image import Image
from workbench.model.findings.reviews import pinned, reviewed, standing_of
from workbench.model.inspection.markup import Markup, Review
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
    basis: Indications
    """Those in which a review that names only a pixel is read."""


class Tally(NamedTuple):
    indications: int
    """Without the false calls."""
    open: int


@dataclass(frozen=True, eq=False)
class Findings:
    survey: Survey = field(repr=False)
    recipe: Recipe
    markup: Markup
    result: Result
    """The final mask: strokes applied, rejected indications dropped."""
    indications: Indications = field(repr=False)
    """False calls stay listed, so that they can be taken back."""
    reviews: dict[int, Review]
    """By row, with the verdict that holds now."""
    reopened: dict[int, str]
    """By row: why a verdict no longer holds, and what it was."""
    lost: tuple[Review, ...]
    kept: Mask = field(repr=False)
    """For each row, whether it was not rejected."""
    check: Check = field(repr=False)

    @property
    def image(self) -> Image:
        return self.survey.image

    @cached_property
    def flagged(self) -> Mask:
        """For each row, whether it exceeds a limit."""
        return np.asarray(np.any([np.zeros_like(self.kept), *self.check.exceeding.values()], 0))

    @cached_property
    def on_weld(self) -> tuple[Floats, Floats]:
        """Each row's place along the weld and across it; NaN if no weld was found."""
        weld, found = self.result.region.weld, self.indications
        if weld is None:
            return np.full(len(found), np.nan), np.full(len(found), np.nan)
        return weld.scaled(found.spacing).place(*found.position)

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

    @cached_property
    def sureness(self) -> Floats | None:
        """Each row's highest point on the map; None if the recipe makes no map."""
        plane = self.survey.method_input.plane
        return (
            self.indications.components.highest(plane.values) * plane.unit
            if self.recipe.measure
            else None
        )

    @property
    def tally(self) -> Tally:
        judged = sum(review.verdict != "open" for review in self.reviews.values())
        return Tally(int(self.kept.sum()), len(self.kept) - judged)

    @property
    def doubts(self) -> tuple[str, ...]:
        """A sentence on verdicts that no longer hold, and one on indications that are gone."""
        reopened = sorted(int(self.indications.numbers[row]) for row in self.reopened)
        lost = [review.number or "?" for review in self.lost]
        return tuple(
            f"{what}: no. {', '.join(map(str, numbers))}."
            for what, numbers in (
                ("Changed since the verdict, and open again", reopened),
                ("Reviewed, but no longer in the mask", lost),
            )
            if numbers
        )

    def reviewed(
        self, rows: Iterable[int], markup: Markup | None = None, **changes: Any
    ) -> tuple[Review, ...]:
        """The reviews, with the `verdict`, `kind` or `note` of some rows changed.

        They are those of `markup`, if the operator has said more since these findings were made.
        """
        reviews = pinned((markup or self.markup).reviews, self.survey.basis)
        return reviewed(reviews, self.indications, rows, **changes)


def find(pipeline: Pipeline, recipe: Recipe, markup: Markup = NO_MARKUP) -> Findings:
    """Run the recipe, retouch the mask, measure it and check the limits."""
    return assess(survey(pipeline, recipe, markup), recipe, markup)


def survey(pipeline: Pipeline, recipe: Recipe, markup: Markup = NO_MARKUP) -> Survey:
    """Measure the mask with the markup's strokes on it."""
    result, original = pipeline.run(recipe, markup.strokes), pipeline.original(recipe)
    basis = indications = measure(result.mask, original, recipe.spacing_for(pipeline.image))
    if markup.basis not in (None, (recipe, markup.strokes)):
        assert markup.basis is not None
        basis = measure(pipeline.run(*markup.basis).mask, original, None)
    given = pipeline.method_input(recipe)
    return Survey(pipeline.image, original, given, result, indications, basis)


def assess(survey: Survey, recipe: Recipe, markup: Markup = NO_MARKUP) -> Findings:
    """Apply the markup's reviews and the recipe's limits, without measuring again."""
    standing = standing_of(pinned(markup.reviews, survey.basis), survey.indications)
    indications, result = replace(survey.indications, numbers=standing.numbers), survey.result
    kept = np.ones(len(indications), bool)
    kept[[row for row, review in standing.by_row.items() if review.verdict == "rejected"]] = False
    if not kept.all():
        result = replace(result, mask=indications.components.paint(kept))
    limits, region = recipe.limits, result.region
    area = region.weld_area() if limits.rules or limits.area_share is not None else None
    kinds = {row: review.kind for row, review in standing.by_row.items()}
    return Findings(
        survey=survey,
        recipe=recipe,
        markup=markup,
        result=result,
        indications=indications,
        reviews=standing.by_row,
        reopened=standing.reopened,
        lost=standing.lost,
        kept=kept,
        check=check_limits(limits, indications, kept, area, region.weld, kinds),
    )


def final_result(pipeline: Pipeline, recipe: Recipe, markup: Markup) -> Result:
    """`find(...).result`, without the cost of measuring where no verdict needs it."""
    if any(review.verdict == "rejected" for review in markup.reviews):
        return find(pipeline, recipe, markup).result
    return pipeline.run(recipe, markup.strokes)
