"""Draws the mask of an interval of grey values."""

import math
from typing import Any

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels
from workbench.algorithms.bands import map_bands


def mark_interval(values: Pixels, above: float | None, up_to: float | None) -> Mask:
    """Where `above < v <= up_to`, exactly, whatever the pixels' type. None leaves an end open."""
    low: Any = None if above is None else _rounded_down(above, values.dtype)
    high: Any = None if up_to is None else _rounded_down(up_to, values.dtype)
    if low is None and high is None:
        return np.ones(values.shape, bool)
    mask = np.empty(values.shape, bool)

    def mark(top: int, bottom: int) -> None:
        band, marked = values[top:bottom], mask[top:bottom]
        if low is None:
            np.less_equal(band, high, out=marked)
        else:
            np.greater(band, low, out=marked)
            if high is not None:
                marked &= band <= high

    map_bands(mark, values.shape)
    return mask


def _rounded_down(bound: float, dtype: np.dtype[Any]) -> Any:
    """A bound that cuts at the same place, and needs no widening of the pixels to compare."""
    if dtype.kind != "f":
        limits = np.iinfo(dtype)
        return math.floor(min(max(bound, limits.min - 1), limits.max))
    with np.errstate(over="ignore"):
        nearest = dtype.type(bound)
        return nearest if float(nearest) <= bound else np.nextafter(nearest, dtype.type(-np.inf))
