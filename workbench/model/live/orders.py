"""How each product is made, from which inputs, and which comes first."""

from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Generic, Protocol

from workbench.algorithms.registry import METHODS
from workbench.model.findings.findings import assess, survey
from workbench.model.findings.scores import Scores, score, split_by_reference
from workbench.model.inspection.comparison import Comparison, Variant
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.markup import StoredMask
from workbench.model.live import products
from workbench.model.live.gallery import Gallery, Trial, arrange, try_method, try_roughly
from workbench.model.live.inspected_area import InspectedArea
from workbench.model.live.mask_view import MaskView, explain, summarise
from workbench.model.live.open_image import OpenImage, Picture
from workbench.model.live.products import Distribution, Made, Product
from workbench.model.live.pyramid import ExtremePyramid, ImagePyramid, MaskPyramid
from workbench.model.live.region_view import view_region
from workbench.model.recipe.markers import own_cuts, unshifted
from workbench.model.recipe.pipeline import (
    enhancement_inputs,
    histogram_inputs,
    mask_inputs,
    threshold_inputs,
)
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.region import region_inputs


@dataclass(frozen=True, eq=False)
class Order(Generic[Made]):
    """How to make one product. `make` runs on the pipeline's thread."""

    product: Product[Made]
    key: Hashable
    label: str
    make: Callable[[], Made]


class Earlier(Protocol):
    def __call__(self, product: Product[Made], /) -> Made | None:
        """What an earlier order made."""


def reference_of(opened: OpenImage, inspection: Inspection) -> StoredMask | None:
    reference = inspection.entry.markup.reference or opened.true_mask
    return reference if reference and reference.shape == opened.image.shape else None


def on_histogram(comparison: Comparison) -> list[Variant]:
    """The variants that cut the same picture as the active one."""
    shown = histogram_inputs(comparison.active.recipe)
    return [one for one in comparison if histogram_inputs(one.recipe) == shown]


def orders(opened: OpenImage, inspection: Inspection, made: Earlier) -> Iterator[Order[Any]]:
    """All that is wanted, the most urgent first."""
    pipeline, comparison, markup = opened.pipeline, inspection.comparison, inspection.entry.markup
    active, recipe, reference = (
        comparison.active,
        inspection.recipe,
        reference_of(opened, inspection),
    )
    sharing = on_histogram(comparison)
    # Those on one picture follow each other, so that each picture is made once.
    others = sorted(
        (one for one in comparison if one is not active), key=lambda one: one not in sharing
    )
    counted, masked = histogram_inputs(recipe), mask_inputs(recipe)

    def mask_order(one: Variant) -> Order[MaskView]:
        label, make = METHODS[one.recipe.method].name, partial(_mask, opened, one.recipe)
        return Order(products.MASK.of(one.id), mask_inputs(one.recipe), label, make)

    yield Order(products.DISTRIBUTION, counted, "Enhancing", partial(_distribution, opened, recipe))
    yield Order(
        products.OWN_CUTS,
        tuple((one.id, threshold_inputs(unshifted(one.recipe))) for one in sharing),
        "Finding thresholds",
        lambda: {one.id: own_cuts(pipeline, one.recipe) for one in sharing},
    )
    outlining = partial(view_region, pipeline, recipe)
    yield Order(products.REGION, region_inputs(recipe), "Finding the region", outlining)
    yield mask_order(active)
    yield Order(
        products.AREA,
        counted,
        "Drawing",
        lambda: InspectedArea.of(pipeline.method_input(recipe).inside),
    )
    surveyed = masked, markup.strokes, markup.basis, recipe.spacing_mm
    measuring: list[Order[Any]] = [
        Order(products.SURVEY, surveyed, "Measuring", partial(survey, pipeline, recipe, markup)),
        Order(
            products.FINDINGS,
            (surveyed, markup.reviews, recipe.limits),
            "Checking limits",
            lambda: (measured := made(products.SURVEY)) and assess(measured, recipe, markup),
        ),
    ]
    if markup.reviews:  # which verdicts hold decides the mask that is shown
        yield from measuring

    def edited() -> MaskView:
        findings = made(products.FINDINGS) if markup.reviews else None
        result = findings.result if findings else pipeline.run(recipe, markup.strokes)
        return summarise(recipe, result)

    if markup.edited:
        yield Order(products.EDITED, (surveyed, markup.reviews), "Applying hand edits", edited)
    enhanced, drawn = enhancement_inputs(recipe), threshold_inputs(recipe)
    yield Order(products.ENHANCED, enhanced, "Drawing", partial(_shown, opened, recipe))
    yield Order(products.WORKINGS, drawn, "Drawing", partial(explain, pipeline, recipe))
    yield Order(
        products.EXTREMES,
        (enhanced, recipe.side),
        "Drawing",
        lambda: ExtremePyramid(pipeline.enhanced(recipe).values, recipe.side),
    )
    yield from map(mask_order, others)
    if reference is not None:
        unpack = reference.unpack
        yield Order(products.REFERENCE, reference, "Drawing", lambda: MaskPyramid(unpack()))
        yield Order(
            products.SPLIT,
            (counted, recipe.side, reference),
            "Scoring",
            lambda: split_by_reference(pipeline.method_input(recipe), unpack()),
        )
    scoring = [
        Order(
            products.SCORES.of(one.id),
            (mask_inputs(one.recipe), reference),
            "Scoring",
            partial(_scores, opened, one.recipe, reference),
        )
        for one in (active, *others)
    ]
    remaining = [] if markup.reviews else measuring
    # A survey holds a full-size mask, and scoring would unpack another beside it.
    yield from (*scoring, *remaining) if opened.is_large else (*remaining, *scoring)


def gallery_orders(
    opened: OpenImage, inspection: Inspection, made: Earlier, looked_at: Collection[str]
) -> Iterator[Order[Any]]:
    """Every automatic method in the active variant's recipe. What is quick is ranked first.

    That is all but the local methods; or on a large image, a rough trial of each.
    """
    reference = reference_of(opened, inspection)
    unpacked = cache(lambda: reference.unpack() if reference else None)

    def trials(product: Product[Trial], make: Callable[..., Trial]) -> list[Order[Trial]]:
        return [
            Order(
                product.of(entry.id),
                (mask_inputs(recipe := inspection.recipe.with_method(entry.id)), reference),
                f"Trying {entry.name}",
                partial(lambda own: make(opened, own, unpacked()), recipe),
            )
            for entry in METHODS
            if entry.is_automatic
        ]

    def ranking(product: Product[Gallery], tried: list[Order[Trial]]) -> Order[Gallery]:
        def rank() -> Gallery:
            return arrange([trial for order in tried if (trial := made(order.product))])

        return Order(product, tuple(order.key for order in tried), "Ranking", rank)

    exact = trials(products.TRIAL, try_method)
    if opened.is_large:
        quick = trials(products.ROUGH_TRIAL, try_roughly)
    else:
        quick = [one for one in exact if METHODS[str(one.product.owner)].family != "Local"]
    yield from quick
    yield ranking(products.FIRST_GALLERY, quick)
    yield from sorted(exact, key=lambda one: one.product.owner not in looked_at)
    yield ranking(products.GALLERY, exact)


def _distribution(opened: OpenImage, recipe: Recipe) -> Distribution:
    given, left_out = opened.pipeline.method_input(recipe), opened.pipeline.left_out(recipe)
    whole_numbers = given.plane.values.dtype.kind != "f" and not recipe.measure
    return Distribution(given.histogram, given.plane.unit, whole_numbers, left_out, recipe.measure)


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
