"""Estimates of what an image would be without its defects. Each is a new float32 image.

A window is one number or (height, width), and should be over twice as wide as any defect.
"""

from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Pixels, Shape
from workbench.algorithms.parameters import window_sides
from workbench.algorithms.windows.extremes import window_extreme
from workbench.algorithms.windows.moments import Moments
from workbench.algorithms.windows.ranks import window_median
from workbench.algorithms.windows.smoothing import real_type
from workbench.algorithms.windows.tiles import map_tiles, mirrored, surroundings, tiled

BackgroundKind: TypeAlias = Literal["median", "mean", "morphology"]

_CELLS_ACROSS = 13


def median_background(values: Pixels, window: int | Shape) -> Floats:
    """A smoothed median, which ignores defects and follows edges.

    The image is averaged in cells, about thirteen across a window. The median of those is taken
    at full depth and interpolated, so the window is right to within a cell. More smoothing than
    that would blur the bead's edges into false defects.
    """
    sides = window_sides(window)
    return tiled(partial(_median_within, values, sides), values.shape, np.float32, sides)


def mean_background(values: Pixels, window: int | Shape) -> Floats:
    """The mean of each window. Strong defects and edges pull it toward themselves."""
    sides = window_sides(window)
    return tiled(partial(_mean_within, Moments(values, sides)), values.shape, np.float32, sides)


def morphology_background(values: Pixels, window: int | Shape, dark: bool) -> Floats:
    """A closing, which fills dark defects, or an opening, which removes bright ones."""
    sides = window_sides(window)
    return tiled(partial(_envelope_within, values, sides, dark), values.shape, np.float32, sides)


def level_background(
    values: Pixels, window: int | Shape, kind: BackgroundKind, dark: bool, level: float
) -> Floats:
    """The image with its background brought to one `level`. The background is never held whole."""
    sides = window_sides(window)
    if kind == "median":
        background = partial(_median_within, values, sides)
    elif kind == "mean":
        background = partial(_mean_within, Moments(values, sides))
    else:
        background = partial(_envelope_within, values, sides, dark)
    levelled = np.empty(values.shape, np.float32)

    def work(box: Box) -> None:
        detail = np.asarray(background(box), real_type(values))
        np.subtract(values[box], detail, out=detail)
        np.add(detail, level, out=levelled[box])

    map_tiles(work, values.shape, sides)
    return levelled


def _mean_within(moments: Moments, box: Box) -> Pixels:
    return moments.within(box)[0]


def _envelope_within(values: Pixels, sides: Shape, dark: bool, box: Box) -> Pixels:
    first, second = (np.maximum, np.minimum) if dark else (np.minimum, np.maximum)
    block = surroundings(values, box, (2 * sides[0] - 1, 2 * sides[1] - 1))
    return window_extreme(window_extreme(block, sides, first), sides, second)


def _median_within(values: Pixels, sides: Shape, box: Box) -> Pixels:
    (tall, down), (wide, across) = _cells(sides[0]), _cells(sides[1])
    block = mirrored(values, *_covered(box[0], tall, down), *_covered(box[1], wide, across))
    cells = np.ascontiguousarray(_average(_average(block, tall).T, wide).T)
    medians = np.ascontiguousarray(window_median(cells, (down, across)).T)
    return _enlarge(np.ascontiguousarray(_enlarge(medians, box[1], wide).T), box[0], tall)


def _cells(side: int) -> tuple[int, int]:
    """A cell's size in pixels, and the odd number of cells that comes nearest to `side`."""
    size = max(1, round(side / _CELLS_ACROSS))
    return size, side // size | 1


def _covered(span: slice, size: int, count: int) -> tuple[int, int]:
    """The pixels of the cells needed: half a window, and one more to interpolate."""
    reach = count // 2 + 1
    return (span.start // size - reach) * size, ((span.stop - 1) // size + 1 + reach) * size


def _average(block: Pixels, size: int) -> Floats:
    total = block[::size].astype(real_type(block))
    for row in range(1, size):
        total += block[row::size]
    total /= size
    return total


def _enlarge(cells: Floats, span: slice, size: int) -> Floats:
    """Interpolate the rows of `span` between the cells' centres. Equal cells stay exactly equal."""
    shares = (np.arange(size, dtype=np.float32) + (0 if size % 2 else 0.5)) / size
    rows = np.diff(cells, axis=0)[:, None] * shares[:, None]
    rows += cells[:-1, None]
    first = span.start % size + size - size // 2
    return rows.reshape(-1, cells.shape[1])[first : first + span.stop - span.start]
