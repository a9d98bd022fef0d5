"""A histogram with labelled thresholds, drawn for the report and the comparison sheet."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.histogram.counts import Histogram
from workbench.formats.writers.fonts import picture_font
from workbench.lazy import lazy_imports

with lazy_imports():
    from PIL import Image, ImageDraw


_BARS = 256


class Marker(NamedTuple):
    level: float
    label: str
    colour: str


class Chart(NamedTuple):
    histogram: Histogram
    axis: str
    markers: Sequence[Marker]


def draw_chart(chart: Chart, width: int, height: int, text_size: int, dark: bool) -> "Image.Image":
    """Counts are on a log scale, or the few pixels of a defect would not show."""
    paper, ink, bars, rules = (
        ("#16181c", "#d5d8de", "#7b828e", "#2c3038")
        if dark
        else ("#ffffff", "#30343a", "#a4acb8", "#e4e7eb")
    )
    font, line = picture_font(text_size), max(1, text_size // 9)
    edges, counts = _bars(chart.histogram)
    levels = [edges[0], edges[-1], *(marker.level for marker in chart.markers)]
    low, high = min(levels), max(levels)
    left, right = 4.4 * text_size, width - 1.5 * text_size

    def x_of(level: float) -> float:
        return left + (level - low) / (high - low) * (right - left)

    tags, row_ends = [], list[float]()
    for marker in sorted(chart.markers):
        extent = font.getlength(marker.label) + text_size
        start = min(x_of(marker.level), width - extent)
        row = next((n for n, end in enumerate(row_ends) if end < start), len(row_ends))
        row_ends[row : row + 1] = [start + extent]
        tags.append((marker, start, row * 1.4 * text_size))
    top = (len(row_ends) * 1.4 + 0.8) * text_size
    height = max(height, round(top + 10 * text_size))
    floor = height - 3 * text_size
    decades = math.log10(max(counts.max(initial=1), 10)) + 0.3

    def y_of(count: float) -> float:
        return floor - (math.log10(count) + 0.3) / decades * (floor - top)

    picture = Image.new("RGB", (width, height), paper)
    pen = ImageDraw.Draw(picture)
    for power in range(0, int(decades - 0.3) + 1, 1 + int(decades > 7)):
        y, name = y_of(10**power), f"{10 ** (power % 3)}{('', ' k', ' M', ' G')[power // 3]}"
        pen.line((left, y, right, y), rules, line)
        pen.text((left - text_size / 2, y), name, ink, font, "rm")
    for index in np.flatnonzero(counts):
        pen.rectangle(
            (x_of(edges[index]), y_of(counts[index]), x_of(edges[index + 1]), floor), bars
        )
    pen.line((left, floor, right, floor), ink, line)
    for level in _ticks(low, high):
        pen.line((x_of(level), floor, x_of(level), floor + text_size / 3), ink, line)
        pen.text((x_of(level), floor + text_size / 2), f"{level + 0:.8g}", ink, font, "mt")
    pen.text(((left + right) / 2, height), chart.axis, ink, font, "md")
    for marker, _, y in tags:
        pen.line((x_of(marker.level), y, x_of(marker.level), floor), marker.colour, line)
    for marker, start, y in tags:
        corner = start + text_size / 2, y
        pen.rectangle(pen.textbbox(corner, marker.label, font), paper)
        pen.text(corner, marker.label, marker.colour, font)
    return picture


def _bars(histogram: Histogram) -> tuple[Floats, Floats]:
    """Edges and counts. Each bar spans a whole number of the data's steps, so none is a comb."""
    levels = np.asarray(histogram.levels, float)
    if len(levels) < 2:
        return np.array([-0.5, 0.5]) + levels.sum(), np.array([histogram.counts.sum()], float)
    extent = levels[-1] - levels[0]
    step = max(np.diff(levels).min(), extent * 1e-9)
    size = step * math.ceil(extent / step / _BARS)
    counts = np.bincount(((levels - levels[0] + step / 2) // size).astype(int), histogram.counts)
    return levels[0] - step / 2 + size * np.arange(len(counts) + 1), counts.astype(float)


def _ticks(low: float, high: float) -> Floats:
    rough = (high - low) / 9
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
