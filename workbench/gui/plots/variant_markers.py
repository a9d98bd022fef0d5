"""Where each variant that cuts the shown picture stands on its histogram."""

import math

from workbench.algorithms.registry import METHODS
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.plots.marker_plot import CROWD, Marker, Shade
from workbench.model.inspection.comparison import Variant
from workbench.model.live import products
from workbench.model.live.orders import on_histogram

BEST = "best possible"
_LONGEST_TITLE = 34


def markers(context: WindowContext) -> list[Marker]:
    """Each one's id is its variant's and its own, or else `BEST`."""
    comparison, live, listed = context.workspace.comparison, context.live, []
    sharing, mapped = on_histogram(comparison), bool(comparison.active.recipe.measure)
    crowded = len(sharing) > CROWD
    for variant in sharing:
        colour, active = context.colours[variant.id], variant is comparison.active
        # The ids are shorter than the names, which matters when dozens of labels need room.
        title = variant.recipe.method if crowded else comparison.titles[variant.id]
        title = title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE - 1]}…"
        for one in live.markers(variant):
            if one.width is not None and crowded and not active:
                continue
            own_name = one.name and not METHODS[variant.recipe.method].is_manual
            value = "" if one.width is not None else f" {wording.thresholds([one.value], mapped)}"
            name = wording.title(one.name) if own_name else title
            text = f"{name}{value}{wording.shift([one.shift])}"
            end = None if one.width is None else one.position + one.width
            home = one.position + (one.width or 0) / 2 - one.shift if one.shift else None
            listed.append(
                Marker((variant.id, one.id), one.position, text, colour, active, end, home)
            )
    split, distribution = live.get(products.SPLIT), live.get(products.DISTRIBUTION)
    if split is not None and distribution is not None and split.best_threshold is not None:
        best = split.best_threshold * distribution.unit
        text = f"Best possible {wording.thresholds([best], mapped)} (Dice {split.best_dice:.2f})"
        listed.append(Marker(BEST, best, text, theme.TEXT))
    return listed


def defect_side(context: WindowContext, variant: Variant) -> list[Shade]:
    """The levels that a variant marks; for a local method, its band."""
    recipe, colour, cuts = (
        variant.recipe,
        context.colours[variant.id],
        context.live.markers(variant),
    )
    named = {one.name: one.position for one in cuts if one.name}
    if not cuts:
        return []
    if cuts[0].width is not None:
        return [Shade(cuts[0].position, cuts[0].position + cuts[0].width, colour)]
    if "lower" in named or "upper" in named:
        return [Shade(named.get("lower", -math.inf), named.get("upper", math.inf), colour)]
    dark = recipe.side == "dark"
    if named:
        return [
            Shade(*((-math.inf, at) if dark else (at, math.inf)), colour) for at in named.values()
        ]
    edges = [-math.inf, *sorted(one.position for one in cuts), math.inf]
    marked = dict(recipe.parameters()).get("marked") or (1 if dark else len(cuts) + 1,)
    return [Shade(edges[one - 1], edges[one], colour) for one in marked if one < len(edges)]
