"""The histogram and the comparison sheet, as exports show them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from workbench.algorithms.histogram.counts import Histogram
from workbench.algorithms.masks.overlay import display_window, draw_mask
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.registry import METHODS
from workbench.errors import WorkbenchError
from workbench.formats.writers.comparison_sheet import Tile, draw_sheet, tile_size
from workbench.formats.writers.histogram_chart import Chart, Marker
from workbench.formats.writers.report_content import REGION_COLOUR
from workbench.model.export.pictures import draw_plane, image_name, rgb, thresholds_text
from workbench.model.findings.findings import Findings
from workbench.model.recipe.markers import OwnCuts, markers
from workbench.model.recipe.pipeline import Pipeline, Result, histogram_inputs
from workbench.model.recipe.recipe import Recipe

if TYPE_CHECKING:
    from PIL.Image import Image as Picture


class Shown(NamedTuple):
    """One tile of a comparison sheet."""

    title: str
    recipe: Recipe
    colour: str
    """As "#rrggbb"."""


def result_chart(findings: Findings, colour: str) -> Chart:
    """The histogram on which the active method cut."""
    recipe = findings.recipe
    marks = _markers(Shown(METHODS[recipe.method].name, recipe, colour), findings.result)
    return _chart(findings.survey.method_input, recipe, marks)


def comparison_sheet(pipeline: Pipeline, active: Recipe, variants: Sequence[Shown]) -> "Picture":
    """The image, each variant's mask, and the active one's histogram with all that cut on it."""
    plane, method_input = pipeline.original(active), pipeline.method_input(active)
    down, across = active.spacing_for(pipeline.image) or (1, 1)
    size = tile_size(len(variants) + 1, plane.shape[1] * across / (plane.shape[0] * down))
    plain = draw_plane(plane, display_window(plane, method_input.inside), size)
    if pipeline.region(active).limited and method_input.inside is not None:
        draw_mask(plain, method_input.inside, rgb(REGION_COLOUR), tint=0)
    tiles, marks = [Tile("Image", "", "#ffffff", plain)], []
    for one in variants:
        picture = plain.copy()
        try:
            result = pipeline.run(one.recipe)
        except WorkbenchError as error:
            tiles.append(Tile(one.title, str(error), one.colour, picture))
            continue
        draw_mask(picture, result.mask, rgb(one.colour), tint=0.55)
        cut = f"T {thresholds_text(result)}" if result.thresholds else "local"
        detail = result.reason or f"{cut}   {100 * result.share:.3g} %"
        tiles.append(Tile(one.title, detail, one.colour, picture))
        if histogram_inputs(one.recipe) == histogram_inputs(active):
            marks += _markers(one, result)
    steps = [step.id for step in (*active.enhance, *active.cleanup) if step.enabled]
    facts = f"{plane.shape[1]} × {plane.shape[0]} pixels, {active.options.polarity} defects"
    subtitle = f"{facts}; steps: {', '.join(steps)}" if steps else facts
    chart = _chart(method_input, active, marks)
    return draw_sheet(image_name(pipeline.image), subtitle, tiles, chart)


def _markers(variant: Shown, result: Result) -> list[Marker]:
    title, recipe, colour = variant
    if result.thresholds:
        return [Marker(t, f"{title} {t:.6g}", colour) for t in result.thresholds if np.isfinite(t)]
    levels = markers(recipe, OwnCuts.of(result.parts))
    return [Marker(one.position, f"{one.name} {one.value:.3g}", colour) for one in levels]


def _chart(method_input: MethodInput, recipe: Recipe, marks: list[Marker]) -> Chart:
    own = method_input.histogram
    axis = recipe.measure or ("Grey level after enhancement" if recipe.steps else "Grey level")
    return Chart(Histogram(own.levels * method_input.plane.unit, own.counts), axis, marks)
