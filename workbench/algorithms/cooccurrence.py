"""The co-occurrence matrix: how often each two grey levels lie a given step apart."""

import math
import threading

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels
from workbench.algorithms.bands import map_bands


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
    from workbench.algorithms.kernels import counting

    down, right = step
    if down < 0:
        return np.ascontiguousarray(count_pairs(values, inside, tops, (-down, -right)).T)
    size, (height, width) = len(tops), values.shape
    if down >= height or abs(right) >= width:
        return np.zeros((size, size), np.int64)
    floating = values.dtype.kind == "f"
    if floating:
        bin_of = np.arange(size, dtype=np.uint16)
    else:
        levels = np.arange(256**values.itemsize, dtype=f"u{values.itemsize}").view(values.dtype)
        bin_of = tops[:-1].searchsorted(levels).astype(np.uint16)
    by_thread: dict[int, Integers] = {}

    def count(top: int, bottom: int) -> None:
        rows = slice(top, bottom + down)
        band = np.ascontiguousarray(values[rows])
        if floating:
            codes = np.empty(band.shape, np.uint16)
            counting.locate_floats(band.ravel(), tops, codes.ravel())
        else:
            codes = band.view(f"u{values.itemsize}")
        counted = np.empty((0, 0), bool) if inside is None else inside[rows]
        matrix = np.zeros((size, size), np.uint32)
        counting.count_pairs(codes, counted, down, right, bin_of, matrix)
        thread = threading.get_ident()
        by_thread[thread] = np.add(by_thread.get(thread, 0), matrix, dtype=np.int64)

    map_bands(count, (height - down, width))
    return np.asarray(np.sum(list(by_thread.values()), axis=0))


def quadrant_sums(terms: Pixels) -> Floats:
    """The sums over dark-dark, dark-bright, bright-bright and bright-dark pairs at each cut."""

    def from_corner(cells: Pixels) -> Floats:
        return np.asarray(cells.cumsum(axis=1, dtype=np.float64).cumsum(axis=0)[:-1, :-1])

    return np.stack(
        [
            from_corner(terms).diagonal(),
            from_corner(terms[:, ::-1])[:, ::-1].diagonal(),
            from_corner(terms[::-1, ::-1]).diagonal()[::-1],
            from_corner(terms[::-1])[::-1].diagonal(),
        ]
    )
