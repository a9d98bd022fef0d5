"""Values along a line, averaged across its width."""

import math
from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Pixels, Point, Shape
from workbench.algorithms.cancellation import checkpoint
from workbench.lazy import lazy_imports

with lazy_imports():
    from scipy.ndimage import map_coordinates


_STRETCH = 256
"""Samples read from one box, so that a diagonal line never asks for the whole image."""


def line_profile(
    values: Pixels, start: Point, end: Point, width: float = 1
) -> tuple[Floats, Floats]:
    """Distances from `start` in pixels, and the mean across the line at each; NaN off the image."""
    shape = values.shape[0], values.shape[1]
    return surface_profile(lambda box: values[box], shape, start, end, width)


def surface_profile(
    surface: Callable[[Box], Floats], shape: Shape, start: Point, end: Point, width: float = 1
) -> tuple[Floats, Floats]:
    """As `line_profile`, for values that are computed a box at a time."""
    length = math.dist(start, end)
    distances = np.linspace(0, length, math.ceil(length - 1e-9) + 1)
    dx, dy = ((end[0] - start[0]) / length, (end[1] - start[1]) / length) if length else (1, 0)
    lanes = max(1, round(width))
    across = np.arange(lanes) - (lanes - 1) / 2
    means = np.full(len(distances), np.nan)
    for first in range(0, len(distances), _STRETCH):
        checkpoint()
        along = distances[first : first + _STRETCH, None]
        x, y = start[0] + along * dx - across * dy, start[1] + along * dy + across * dx
        on_image = (x >= 0) & (x <= shape[1]) & (y >= 0) & (y <= shape[0])
        if on_image.any():
            samples = np.full(x.shape, np.nan)
            samples[on_image] = _interpolate(surface, shape, x[on_image], y[on_image])
            usable = np.isfinite(samples)
            with np.errstate(invalid="ignore"):
                means[first : first + _STRETCH] = samples.sum(1, where=usable) / usable.sum(1)
    return distances, means


def _interpolate(surface: Callable[[Box], Floats], shape: Shape, x: Floats, y: Floats) -> Floats:
    rows, columns = (y - 0.5).clip(0, shape[0] - 1), (x - 0.5).clip(0, shape[1] - 1)
    top, left = int(rows.min()), int(columns.min())
    box = slice(top, math.ceil(rows.max()) + 1), slice(left, math.ceil(columns.max()) + 1)
    values = np.asarray(surface(box), float)
    return np.asarray(
        map_coordinates(values, (rows - top, columns - left), order=1, mode="nearest")
    )
