"""Everything that the window shows of an image, each with the inputs that it is made from."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

from workbench.algorithms.histogram.counts import Histogram
from workbench.algorithms.registry import HISTOGRAM_FAMILIES, METHODS
from workbench.model.findings.findings import assess, survey
from workbench.model.findings.scores import Scores, score, split_by_reference
from workbench.model.inspection.inspection import Inspection, StoredMask
from workbench.model.live.mask_view import MaskView, explain, mask_inputs, summarise
from workbench.model.live.open_image import OpenImage, Picture
from workbench.model.live.pyramid import ExtremePyramid, ImagePyramid, MaskPyramid
from workbench.model.recipe.pipeline import (
    enhancement_inputs,
    histogram_inputs,
    threshold_inputs,
    thresholds_of,
)
from workbench.model.recipe.recipe import Recipe

Name: TypeAlias = str | tuple[str, str]
"""A product's kind, or its kind and a method."""


@dataclass(frozen=True, eq=False)
class Order:
    """How to make one product. `make` runs on the pipeline's thread."""

    name: Name
    key: Hashable
    label: str
    make: Callable[[], Any]


@dataclass(frozen=True, eq=False)
class Distribution:
    histogram: Histogram
    """In the plane's units."""
    unit: int
    whole_numbers: bool
    left_out: int


def reference_of(opened: OpenImage, inspection: Inspection) -> StoredMask | None:
    reference = inspection.entry.markup.reference or opened.true_mask
    return reference if reference and reference.shape == opened.image.shape else None


def has_one_threshold(method: str) -> bool:
    """Whether the method cuts the whole region at the same grey levels."""
    return METHODS[method].family in (*HISTOGRAM_FAMILIES, "Co-occurrence", "Manual")


def orders(
    opened: OpenImage, inspection: Inspection, made: Callable[[Name], Any]
) -> Iterator[Order]:
    """All that is wanted, the most urgent first. `made` gives an earlier one's product."""
    pipeline, recipe, markup = opened.pipeline, inspection.recipe, inspection.entry.markup
    reference = reference_of(opened, inspection)
    others = [method for method in inspection.shown if method != recipe.method]
    recipes = [recipe, *(replace(recipe, method=method) for method in others)]
    automatic = sorted(
        (one for one in recipes if has_one_threshold(one.method) and one.method != "manual"),
        key=lambda one: one.method,
    )
    counted, masked = histogram_inputs(recipe), mask_inputs(recipe)
    polarity = recipe.options.polarity

    def mask_order(one: Recipe) -> Order:
        label = METHODS[one.method].name
        return Order(("mask", one.method), mask_inputs(one), label, partial(_mask, opened, one))

    yield Order("distribution", counted, "Enhancing", partial(_distribution, opened, recipe))
    yield Order(
        "thresholds",
        (counted, *(threshold_inputs(one) for one in automatic)),
        "Finding thresholds",
        lambda: {one.method: thresholds_of(pipeline.cuts(one)) for one in automatic},
    )
    yield mask_order(recipe)
    if edits := markup.edits:
        yield Order(
            "edited",
            (masked, edits),
            "Applying hand edits",
            lambda: summarise(recipe, pipeline.run(recipe, edits)),
        )
    yield Order("enhanced", enhancement_inputs(recipe), "Drawing", partial(_shown, opened, recipe))
    yield Order("workings", threshold_inputs(recipe), "Drawing", partial(explain, pipeline, recipe))
    yield Order(
        "extremes",
        (enhancement_inputs(recipe), polarity),
        "Drawing",
        lambda: ExtremePyramid(pipeline.enhanced(recipe).values, polarity),
    )
    yield from map(mask_order, recipes[1:])
    if reference is not None:
        yield Order("reference", reference, "Drawing", lambda: MaskPyramid(reference.unpack()))
        yield Order(
            "split",
            (counted, polarity, reference),
            "Scoring",
            lambda: split_by_reference(pipeline.method_input(recipe), reference.unpack()),
        )
    surveyed = masked, markup.strokes, recipe.spacing_mm
    yield Order("survey", surveyed, "Measuring", partial(survey, pipeline, recipe, markup))
    yield Order(
        "findings",
        (surveyed, markup.reviews, recipe.limits),
        "Checking limits",
        lambda: (measured := made("survey")) and assess(measured, recipe, markup),
    )
    for one in recipes:
        scoring = partial(_scores, opened, one, reference)
        yield Order(("scores", one.method), (mask_inputs(one), reference), "Scoring", scoring)


def _distribution(opened: OpenImage, recipe: Recipe) -> Distribution:
    method_input = opened.pipeline.method_input(recipe)
    whole_numbers = method_input.plane.values.dtype.kind != "f"
    left_out = opened.pipeline.left_out(recipe)
    return Distribution(method_input.histogram, method_input.plane.unit, whole_numbers, left_out)


def _mask(opened: OpenImage, recipe: Recipe) -> MaskView:
    return summarise(recipe, opened.pipeline.run(recipe))


def _shown(opened: OpenImage, recipe: Recipe) -> Picture:
    plane = opened.pipeline.enhanced(recipe)
    if plane.values is opened.pyramid.levels[0]:
        return opened.picture
    return Picture.of(ImagePyramid(plane.values), plane.unit)


def _scores(opened: OpenImage, recipe: Recipe, reference: StoredMask | None) -> Scores:
    mask = opened.pipeline.run(recipe).mask
    return score(
        opened.pipeline.method_input(recipe), mask, reference.unpack() if reference else None
    )
