"""Where each compared method stands on the histogram."""

import math

from workbench.algorithms.registry import METHODS
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.plots.marker_plot import CROWD, Marker, Shade

BEST = "best possible"


def thresholds_of(context: WindowContext, method: str) -> dict[str, float]:
    """A method's thresholds, each under the name of the manual parameter that dragging it sets."""
    if method == "manual":
        values = dict(context.workspace.recipe.parameters("manual"))
        ends = {name: values[name] for name in ("lower", "upper") if values[name] is not None}
        return ends or {name: values[name] for name in ["threshold"] if values[name] is not None}
    found = (context.live.get("thresholds") or {}).get(method, ())
    return {f"threshold {index}": value for index, value in enumerate(found)}


def markers(context: WindowContext) -> list[Marker]:
    inspection, listed = context.workspace.inspection, []
    crowded = len(inspection.shown) > CROWD
    for method in inspection.shown:
        colour, active = context.colours[method], method == inspection.recipe.method
        # The ids are shorter than the names, which matters when dozens of labels need room.
        name = method if crowded else METHODS[method].name
        for handle, value in thresholds_of(context, method).items():
            text = f"{name} {wording.number(value)}"
            listed.append(Marker((method, handle), value, text, colour, active))
        mask_view = context.live.get(("mask", method))
        if mask_view is not None and mask_view.band is not None and (active or not crowded):
            low, high = mask_view.band
            listed.append(Marker((method, "band"), low, name, colour, active, band_to=high))
    split, distribution = context.live.get("split"), context.live.get("distribution")
    if split is not None and distribution is not None and split.best_threshold is not None:
        value = split.best_threshold * distribution.unit
        text = f"Best possible {wording.number(value)} (Dice {split.best_dice:.2f})"
        listed.append(Marker((BEST, "threshold"), value, text, theme.TEXT))
    return listed


def defect_side(context: WindowContext) -> list[Shade]:
    """The grey levels that the active method marks; for a local one, its band."""
    recipe = context.workspace.recipe
    colour, cuts = context.colours[recipe.method], thresholds_of(context, recipe.method)
    dark = recipe.options.polarity == "dark"
    if not cuts:
        mask_view = context.live.get(("mask", recipe.method))
        return (
            [Shade(mask_view.band[0], mask_view.band[1], colour)]
            if mask_view and mask_view.band
            else []
        )
    if "lower" in cuts or "upper" in cuts:
        return [Shade(cuts.get("lower", -math.inf), cuts.get("upper", math.inf), colour)]
    edges = [-math.inf, *sorted(cuts.values()), math.inf]
    marked = dict(recipe.parameters()).get("marked") or (1 if dark else len(cuts) + 1,)
    return [Shade(edges[one - 1], edges[one], colour) for one in marked if one < len(edges)]
