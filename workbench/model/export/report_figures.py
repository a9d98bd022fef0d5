"""The report's pictures: the whole image, and the inspected part cut into numbered sections."""

import math
from itertools import pairwise

import numpy as np

from workbench.algorithms.arrays import Box, Integers
from workbench.formats.writers.report_content import TEXT_WIDTH, Figure
from workbench.model.export.pictures import Overlay
from workbench.model.findings.findings import Findings

_DOTS_PER_MM = 10
_OVERVIEW_HEIGHT, _PAGE_HEIGHT = 45, 236
_CAPTION, _GUTTER = 5.5, 3


def overview(findings: Findings, overlay: Overlay) -> Figure:
    height, width = findings.image.shape
    down, across = _pixel_size(findings)
    zoom = min(TEXT_WIDTH / (width * across), _OVERVIEW_HEIGHT / (height * down))
    box = slice(0, height), slice(0, width)
    return _figure(findings, overlay, box, zoom, "Whole image", np.empty(0, int))


def sections(findings: Findings, overlay: Overlay, rows: Integers) -> list[Figure]:
    """The region cut across its length into as many parts as show it largest on one page."""
    whole = _inspected(findings)
    down, across = _pixel_size(findings)
    height: float = (whole[0].stop - whole[0].start) * down
    width: float = (whole[1].stop - whole[1].start) * across
    wide = width >= height

    def zoom(count: int) -> float:
        if wide:
            return min(TEXT_WIDTH * count / width, (_PAGE_HEIGHT / count - _CAPTION) / height)
        room = (TEXT_WIDTH + _GUTTER) / count - _GUTTER
        return min(room / width, (_PAGE_HEIGHT - _CAPTION) * count / height)

    side = whole[wide]
    count = max(range(1, min(8, side.stop - side.start) + 1), key=lambda n: zoom(n) * 0.93**n)
    centres = (findings.indications.x if wide else findings.indications.y)[rows]
    figures = []
    for start, stop in pairwise(np.linspace(side.start, side.stop, count + 1).round().astype(int)):
        box = (whole[0], slice(start, stop)) if wide else (slice(start, stop), whole[1])
        caption = f"{'x' if wide else 'y'} from {start} to {stop} px"
        if findings.indications.spacing:
            pitch = across if wide else down
            caption += f", {start * pitch:.1f} to {stop * pitch:.1f} mm"
        own = rows[(centres >= start) & (centres < stop)]
        figures.append(_figure(findings, overlay, box, zoom(count), caption, own))
    return figures


def _figure(
    findings: Findings, overlay: Overlay, box: Box, zoom: float, caption: str, rows: Integers
) -> Figure:
    """`zoom` is the millimetres of paper to one unit of the indications' sizes."""
    scale = np.multiply(_pixel_size(findings), zoom)
    origin = box[0].start, box[1].start
    height, width = (np.subtract((box[0].stop, box[1].stop), origin) * scale).tolist()
    size = math.ceil(height * _DOTS_PER_MM), math.ceil(width * _DOTS_PER_MM)
    boxes = (findings.indications.boxes[rows] - np.tile(origin, 2)) * np.tile(scale, 2)
    return Figure(
        picture=overlay.draw(box, size),
        size=(width, height),
        caption=caption,
        scale_bar=_scale_bar(width, zoom, findings.indications.unit),
        labels=[str(findings.indications.numbers[row]) for row in rows],
        flagged=findings.flagged[rows].tolist(),
        boxes=boxes.clip(0, (height, width, height, width)),
    )


def _scale_bar(width: float, zoom: float, unit: str) -> tuple[float, str]:
    longest = width / 5 / zoom
    power = 10.0 ** math.floor(math.log10(longest))
    length = power * max(factor for factor in (1, 2, 5) if factor == 1 or power * factor <= longest)
    return length * zoom, f"{length:g} {unit}"


def _inspected(findings: Findings) -> Box:
    """The box around the region and the marks, with a margin in which numbers can stand."""
    height, width = findings.image.shape
    inside = findings.survey.method_input.inside
    if inside is None or not inside.any():
        return slice(0, height), slice(0, width)
    top, bottom = np.flatnonzero(inside.any(axis=1))[[0, -1]].tolist()
    left, right = np.flatnonzero(inside.any(axis=0))[[0, -1]].tolist()
    for mark in findings.markup.marks:
        for x, y in (mark.start, mark.end):
            top, bottom = min(top, int(y)), max(bottom, int(y))
            left, right = min(left, int(x)), max(right, int(x))
    margin = min(bottom - top, right - left) // 8 + 1
    return (
        slice(max(top - margin, 0), min(bottom + margin, height)),
        slice(max(left - margin, 0), min(right + margin, width)),
    )


def _pixel_size(findings: Findings) -> tuple[float, float]:
    return findings.indications.spacing or (1.0, 1.0)
