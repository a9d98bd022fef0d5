"""The overlay that exports show: the image with its numbered indications."""

import numpy as np

from workbench.algorithms.arrays import Box, Integers, Pixels, Shape
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.masks.overlay import (
    Colour,
    display_window,
    draw_mask,
    place_labels,
    render,
)
from workbench.formats.image import Image
from workbench.formats.writers.fonts import picture_font
from workbench.formats.writers.report_content import FLAG_COLOUR, MASK_COLOUR, REGION_COLOUR
from workbench.lazy import lazy_imports
from workbench.model.export.marks import draw_marks
from workbench.model.findings.findings import Findings
from workbench.model.recipe.pipeline import Result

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
        picture = draw_plane(findings.survey.original, self._window, size, box)
        if findings.result.region.limited and (inside := findings.result.region.inside) is not None:
            draw_mask(picture, inside[box], rgb(REGION_COLOUR), tint=0)
        draw_mask(picture, findings.result.mask[box], self._colour)
        if self._flagged is not None:
            draw_mask(picture, self._flagged[box], rgb(FLAG_COLOUR))
        self._frame_stretches(picture, box)
        draw_marks(picture, findings, box)
        return picture

    def _frame_stretches(self, picture: Pixels, box: Box) -> None:
        """Where each broken rule is worst."""
        (top, bottom, _), (left, right, _) = map(slice.indices, box, self._findings.image.shape)
        scale = np.divide(picture.shape[1::-1], (right - left, bottom - top))
        weight = max(1, max(picture.shape) // 900)
        for stretch in self._findings.check.stretches.values():
            corners = (np.reshape(stretch, (2, 2))[:, ::-1] - (left, top)) * scale
            corners += np.array([[-5], [5]]) * weight
            first, last = corners.round().astype(int).tolist()
            cv2.rectangle(picture, first, last, rgb(FLAG_COLOUR), weight)


def by_importance(findings: Findings) -> Integers:
    """The rows: the reviewed and the flagged first, and among equals the largest."""
    reviewed = np.zeros_like(findings.kept)
    reviewed[list(findings.reviews)] = True
    return np.lexsort((-findings.indications.area, ~findings.flagged, ~reviewed))


def number_indications(picture: Pixels, findings: Findings) -> None:
    """Write each indication's number beside it on a full-size overlay, where there is room."""
    rows, numbers = by_importance(findings), findings.indications.numbers
    rows = rows[findings.kept[rows]][:MOST_NUMBERS]
    height = max(12, round((picture.shape[0] * picture.shape[1]) ** 0.5 / 80))
    font, cell = picture_font(height, bold=True), height // 6
    widths = [round(font.getlength(str(numbers[row]))) + 2 * cell for row in rows]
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
        ImageDraw.Draw(tag).text(
            (cell, height * 0.85), str(numbers[rows[index]]), "black", font, "ls"
        )
        room = picture[y : y + height, x : x + widths[index]]
        room[:] = np.asarray(tag)[: room.shape[0], : room.shape[1]]


def image_name(image: Image) -> str:
    if image.path:
        return image.path.name
    return "Synthetic sample" if image.format == "synthetic" else "Unsaved image"


def thresholds_text(result: Result) -> str:
    return ", ".join(f"{threshold:.6g}" for threshold in result.thresholds)


def rgb(colour: str) -> Colour:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red, green, blue


def draw_plane(
    plane: Plane, window: tuple[float, float], size: Shape | None, box: Box = np.s_[:, :]
) -> Pixels:
    """A part of the image as it was read, with its blanks hatched."""
    values = plane.values if plane.colour is None else plane.colour
    return render(values[box], window, size, None if plane.finite is None else plane.finite[box])
