"""Which stand-ins are worth making or showing while the exact results are on their way."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from workbench.algorithms.arrays import Box
from workbench.algorithms.registry import METHODS
from workbench.model.inspection.comparison import Comparison, Variant
from workbench.model.live.mask_view import MaskView
from workbench.model.live.orders import Order, on_histogram
from workbench.model.live.preview import Preview, ThresholdedView
from workbench.model.live.products import (
    DISTRIBUTION,
    ENHANCED,
    ENHANCED_PREVIEW,
    EXTREMES,
    MASK,
    PREVIEW,
    REGION,
    Product,
)
from workbench.model.live.shelf import Shelf
from workbench.model.recipe.markers import Marker
from workbench.model.recipe.recipe import Recipe

_SLOW_SECONDS = 0.3
_MOST_PREVIEWS = 8


def preview_orders(shelf: Shelf, comparison: Comparison, visible: Box) -> Iterator[Order[Any]]:
    """On a large image, or where the last exact answer was slow."""
    active, opened = comparison.active, shelf.opened
    waited_for: tuple[Product[Any], ...] = (DISTRIBUTION, MASK.of(active.id))
    stale = [
        shelf.made[one] for one in waited_for if one in shelf.made and not shelf.is_current(one)
    ]
    slow = sum(made.seconds for made in stale) > _SLOW_SECONDS
    if opened is None or not (opened.is_large or (slow and Preview.is_smaller(opened))):
        return
    enhancing, preview = not shelf.is_current(ENHANCED), partial(Preview.of, opened, visible)

    def mask_view(recipe: Recipe) -> MaskView:
        return preview().mask_view(recipe)

    if enhancing:
        key = shelf.wanted[ENHANCED].key
        yield Order(ENHANCED_PREVIEW, key, "Previewing", lambda: preview().picture(active.recipe))
    quick = [] if enhancing else on_histogram(comparison)
    for one in sorted(comparison, key=lambda one: one is not active)[:_MOST_PREVIEWS]:
        exact = shelf.wanted[MASK.of(one.id)]
        entry = METHODS[one.recipe.method]
        soon = one in quick and (entry.is_global or entry.cuts is not None)
        if not (soon or shelf.is_current(exact.product)):
            yield Order(PREVIEW.of(one.id), exact.key, "Previewing", partial(mask_view, one.recipe))


def moved_cut(shelf: Shelf, variant: Variant, cuts: list[Marker]) -> MaskView | None:
    """For a single cut that has moved on the histogram that is shown."""
    extremes, shown = shelf.get(EXTREMES), shelf.get(DISTRIBUTION)
    if not (extremes and shown and shelf.is_current(EXTREMES) and shelf.is_current(DISTRIBUTION)):
        return None
    last, recipe, region = shelf.get(MASK.of(variant.id)), variant.recipe, shelf.get(REGION)
    plain = [one.name for one in cuts] in ([""], ["threshold"]) and cuts[0].width is None
    if not plain or (last and last.thresholds == (cuts[0].position,)):
        return None
    level, dark, kept = cuts[0].position, recipe.side == "dark", region.kept if region else None
    view = ThresholdedView(extremes, level / shown.unit, dark, recipe.regions, kept)
    return MaskView(None, view, (level,), preview=True)
