"""The pictures that exports show: the overlay, the histogram and the comparison sheet."""

from collections.abc import Sequence

import numpy as np

from workbench.algorithms.arrays import Box, Integers, Pixels, Shape
from workbench.algorithms.histogram.counts import Histogram
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.masks.overlay import (
    Colour,
    display_window,
    draw_mask,
    place_labels,
    render,
)
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.registry import METHODS
from workbench.errors import WorkbenchError
from workbench.formats.image import Image
from workbench.formats.writers.comparison_sheet import Tile, draw_sheet, tile_size
from workbench.formats.writers.fonts import picture_font
from workbench.formats.writers.histogram_chart import Chart, Marker
from workbench.formats.writers.report_content import FLAG_COLOUR, MASK_COLOUR, REGION_COLOUR
from workbench.lazy import lazy_imports
from workbench.model.findings.findings import Findings
from workbench.model.recipe.pipeline import Pipeline, Result
from workbench.model.recipe.recipe import Recipe

with lazy_imports():
    import cv2
    from PIL import Image as Pictures
    from PIL import ImageDraw


MOST_NUMBERS = 2000


class Overlay:
    """Draws any part of the image with its indications, the flagged ones in their own colour."""

    def __init__(
        self,
        findings: Findings,
        colour: str = MASK_COLOUR,
        window: tuple[float, float] | None = None,
    ) -> None:
        self._findings, self._colour = findings, rgb(colour)
        plane, inside = findings.survey.original, findings.survey.method_input.inside
        self._window = (
            display_window(plane, inside)
            if window is None
            else (window[0] / plane.unit, window[1] / plane.unit)
        )
        flagged = findings.flagged
        self._flagged = findings.indications.components.paint(flagged) if flagged.any() else None

    def draw(self, box: Box | None = None, size: Shape | None = None) -> Pixels:
        findings, box = self._findings, box or np.s_[:, :]
        picture = render(_shown(findings.survey.original)[box], self._window, size)
        if findings.recipe.regions and (inside := findings.survey.method_input.inside) is not None:
            draw_mask(picture, inside[box], rgb(REGION_COLOUR), tint=0)
        draw_mask(picture, findings.result.mask[box], self._colour)
        if self._flagged is not None:
            draw_mask(picture, self._flagged[box], rgb(FLAG_COLOUR))
        return picture


def by_importance(findings: Findings) -> Integers:
    """The rows: the reviewed and the flagged first, and among equals the largest."""
    reviewed = np.zeros_like(findings.kept)
    reviewed[list(findings.reviews)] = True
    return np.lexsort((-findings.indications.area, ~findings.flagged, ~reviewed))


def number_indications(picture: Pixels, findings: Findings) -> None:
    """Write each indication's number beside it on a full-size overlay, where there is room."""
    rows = by_importance(findings)
    rows = rows[findings.kept[rows]][:MOST_NUMBERS]
    height = max(12, round((picture.shape[0] * picture.shape[1]) ** 0.5 / 80))
    font, cell = picture_font(height, bold=True), height // 6
    widths = [round(font.getlength(str(row + 1))) + 2 * cell for row in rows]
    grid = picture.shape[0] // cell, picture.shape[1] // cell
    sizes = ((width / cell, height / cell) for width in widths)
    placed = [
        (index, np.multiply(corner, cell).clip(0).astype(int), np.multiply(end, cell).astype(int))
        for index, corner, end in place_labels(findings.indications.boxes[rows] / cell, sizes, grid)
    ]
    for index, (x, y), end in placed:
        middle = int(x) + widths[index] // 2, int(y) + height // 2
        cv2.line(picture, middle, end.tolist(), (255, 255, 255), max(1, height // 20), cv2.LINE_AA)
    for index, (x, y), _ in placed:
        paper = FLAG_COLOUR if findings.flagged[rows[index]] else "white"
        tag = Pictures.new("RGB", (widths[index], height), paper)
        ImageDraw.Draw(tag).text((cell, height * 0.85), str(rows[index] + 1), "black", font, "ls")
        room = picture[y : y + height, x : x + widths[index]]
        room[:] = np.asarray(tag)[: room.shape[0], : room.shape[1]]


def result_chart(findings: Findings, colour: str) -> Chart:
    """The histogram on which the active method cut: its own, if it has one."""
    result = findings.result
    scale = result.parts[0][1].scale
    if scale is not None and len(result.parts) == 1:
        handles = [Marker(at, f"{name} {at:.3g}", colour) for name, at in scale.handles.items()]
        return Chart(scale.histogram(), scale.label, handles)
    return _grey_chart(findings.survey.method_input, findings.recipe, _markers(result, colour))


def comparison_sheet(
    pipeline: Pipeline, recipe: Recipe, methods: Sequence[tuple[str, str]]
) -> "Pictures.Image":
    """The image, then each method's mask under the recipe's other settings."""
    plane, method_input = pipeline.original(recipe), pipeline.method_input(recipe)
    down, across = recipe.spacing_for(pipeline.image) or (1, 1)
    size = tile_size(len(methods) + 1, plane.shape[1] * across / (plane.shape[0] * down))
    plain = render(_shown(plane), display_window(plane, method_input.inside), size)
    if recipe.regions and method_input.inside is not None:
        draw_mask(plain, method_input.inside, rgb(REGION_COLOUR), tint=0)
    tiles, markers = [Tile("Image", "", "#ffffff", plain)], []
    for method, colour in methods:
        picture, name = plain.copy(), METHODS[method].name
        try:
            result = pipeline.run(recipe.with_method(method))
        except WorkbenchError as error:
            tiles.append(Tile(name, str(error), colour, picture))
            continue
        draw_mask(picture, result.mask, rgb(colour), tint=0.55)
        cut = f"T {thresholds_text(result)}" if result.thresholds else "local"
        detail = result.reason or f"{cut}   {100 * result.share:.3g} %"
        tiles.append(Tile(name, detail, colour, picture))
        markers += _markers(result, colour)
    steps = [step.id for step in (*recipe.enhance, *recipe.cleanup) if step.enabled]
    facts = f"{plane.shape[1]} × {plane.shape[0]} pixels, {recipe.options.polarity} defects"
    subtitle = f"{facts}; steps: {', '.join(steps)}" if steps else facts
    chart = _grey_chart(method_input, recipe, markers)
    return draw_sheet(image_name(pipeline.image), subtitle, tiles, chart)


def image_name(image: Image) -> str:
    if image.path:
        return image.path.name
    return "Synthetic sample" if image.format == "synthetic" else "Unsaved image"


def thresholds_text(result: Result) -> str:
    return ", ".join(f"{threshold:.6g}" for threshold in result.thresholds)


def rgb(colour: str) -> Colour:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red, green, blue


def _shown(plane: Plane) -> Pixels:
    return plane.values if plane.colour is None else plane.colour


def _markers(result: Result, colour: str) -> list[Marker]:
    name = METHODS[result.method].name
    return [Marker(t, f"{name} {t:.6g}", colour) for t in result.thresholds if np.isfinite(t)]


def _grey_chart(method_input: MethodInput, recipe: Recipe, markers: list[Marker]) -> Chart:
    own = method_input.histogram
    enhanced = any(step.enabled for step in recipe.enhance)
    axis = "Grey level after enhancement" if enhanced else "Grey level"
    return Chart(Histogram(own.levels * method_input.plane.unit, own.counts), axis, markers)
