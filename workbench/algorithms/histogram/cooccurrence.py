"""The co-occurrence matrix: how often each two grey levels lie a given step apart."""

import math
import threading
from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels
from workbench.algorithms.bands import map_bands
from workbench.algorithms.histogram.kernels import counting
from workbench.algorithms.histogram.kernels.counting import locate_floats, look_up


def step_for(distance: float, angle: float) -> tuple[int, int]:
    """Rows down and columns right. An angle of 0 degrees points right, and 90 down."""
    turn = math.radians(angle)
    down, right = (round(distance * part, 9) for part in (math.sin(turn), math.cos(turn)))
    return int(down + math.copysign(0.5, down)), int(right + math.copysign(0.5, right))


def count_pairs(
    values: Pixels, inside: Mask | None, tops: Floats, step: tuple[int, int]
) -> Integers:
    """Entry (i, j) counts the pixels in bin i that have a pixel in bin j one `step` away.

    Bin i holds the values up to `tops[i]`. Both pixels of a pair must be `inside`.
    """
    down, right = step
    if down < 0:
        return np.ascontiguousarray(count_pairs(values, inside, tops, (-down, -right)).T)
    size, (height, width) = len(tops), values.shape
    if down >= height or abs(right) >= width:
        return np.zeros((size, size), np.int64)
    # Bytes are paired as they are and binned afterwards; anything deeper is binned first.
    side = 256 if values.dtype == np.uint8 else size
    to_codes = _coder(values.dtype, tops)
    by_thread: dict[int, Integers] = {}

    def count(top: int, bottom: int) -> None:
        rows = slice(top, bottom + down)
        counted = np.empty((0, 0), bool) if inside is None else inside[rows]
        table = np.zeros(side * side + 1, np.uint32)
        counting.count_pairs(to_codes(values[rows]), counted, down, right, side, table)
        thread = threading.get_ident()
        by_thread[thread] = np.add(by_thread.get(thread, 0), table[:-1], dtype=np.int64)

    map_bands(count, (height - down, width))
    matrix: Integers = np.sum(list(by_thread.values()), axis=0).reshape(side, side)
    if values.dtype == np.uint8:
        starts = np.append(0, tops[:-1] + 1).astype(int)
        matrix = np.add.reduceat(np.add.reduceat(matrix, starts, axis=0), starts, axis=1)
    return matrix


def _coder(dtype: np.dtype[np.generic], tops: Floats) -> Callable[[Pixels], Pixels]:
    """What turns a band of pixels into the rows and columns that they are counted in."""
    if dtype == np.uint8:
        return np.ascontiguousarray
    if dtype.kind != "f":
        levels = np.arange(1 << 16, dtype=np.uint16).view(dtype)
        bin_of = tops[:-1].searchsorted(levels).astype(np.uint16)

    def to_bins(band: Pixels) -> Pixels:
        bins = np.empty(band.shape, np.uint16)
        if dtype.kind == "f":
            locate_floats(band.ravel(), tops, bins.ravel())
        else:
            look_up(band.ravel().view(np.uint16), bin_of, bins.ravel())
        return bins

    return to_bins


def quadrant_sums(terms: Pixels) -> Floats:
    """The sums over dark-dark, dark-bright, bright-bright and bright-dark pairs at each cut."""
    rows, columns = terms.sum(axis=1), terms.sum(axis=0)
    lower = np.tril(terms)
    left, under = lower.sum(axis=1), lower.sum(axis=0)  # each includes the diagonal
    dark = (left + columns - under).cumsum()[:-1]
    bright = (rows - left + under)[:0:-1].cumsum()[::-1]
    quadrants = dark, rows.cumsum()[:-1] - dark, bright, columns.cumsum()[:-1] - dark
    return np.array(quadrants, np.float64)
