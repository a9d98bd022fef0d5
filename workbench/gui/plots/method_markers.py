"""Where each compared method stands on the histogram."""

import math

from workbench.algorithms.registry import METHODS
from workbench.gui import theme, wording
from workbench.gui.desk import Desk
from workbench.gui.plots.marker_plot import CROWD, Marker, Shade

BEST = "best possible"


def thresholds_of(desk: Desk, method: str) -> dict[str, float]:
    """A method's thresholds, each under the name of the manual parameter that dragging it sets."""
    if method == "manual":
        values = dict(desk.workspace.recipe.parameters("manual"))
        ends = {name: values[name] for name in ("lower", "upper") if values[name] is not None}
        return ends or {name: values[name] for name in ["threshold"] if values[name] is not None}
    found = (desk.live.get("thresholds") or {}).get(method, ())
    return {f"threshold {index}": value for index, value in enumerate(found)}


def markers(desk: Desk) -> list[Marker]:
    inspection, listed = desk.workspace.inspection, []
    crowded = len(inspection.shown) > CROWD
    for method in inspection.shown:
        colour, active = desk.colours[method], method == inspection.recipe.method
        # The ids are shorter than the names, which matters when dozens of labels need room.
        name = method if crowded else METHODS[method].name
        for handle, value in thresholds_of(desk, method).items():
            text = f"{name} {wording.number(value)}"
            listed.append(Marker((method, handle), value, text, colour, active))
        outcome = desk.live.get(("mask", method))
        if outcome is not None and outcome.band is not None and (active or not crowded):
            low, high = outcome.band
            listed.append(Marker((method, "band"), low, name, colour, active, band_to=high))
    split, distribution = desk.live.get("split"), desk.live.get("distribution")
    if split is not None and distribution is not None and split.best_threshold is not None:
        value = split.best_threshold * distribution.unit
        text = f"Best possible {wording.number(value)} (Dice {split.best_dice:.2f})"
        listed.append(Marker((BEST, "threshold"), value, text, theme.TEXT))
    return listed


def defect_side(desk: Desk) -> list[Shade]:
    """The grey levels that the active method marks; for a local one, its band."""
    recipe = desk.workspace.recipe
    colour, cuts = desk.colours[recipe.method], thresholds_of(desk, recipe.method)
    dark = recipe.options.polarity == "dark"
    if not cuts:
        outcome = desk.live.get(("mask", recipe.method))
        return [Shade(outcome.band[0], outcome.band[1], colour)] if outcome and outcome.band else []
    if "lower" in cuts or "upper" in cuts:
        return [Shade(cuts.get("lower", -math.inf), cuts.get("upper", math.inf), colour)]
    edges = [-math.inf, *sorted(cuts.values()), math.inf]
    marked = dict(recipe.parameters()).get("marked") or (1 if dark else len(cuts) + 1,)
    return [Shade(edges[one - 1], edges[one], colour) for one in marked if one < len(edges)]
