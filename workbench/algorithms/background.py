"""Estimates of what an image would be without its defects. Each is a new float32 image.

A window is one number or (height, width), and should be over twice as wide as any defect.
"""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Pixels, Shape
from workbench.algorithms.parameters import window_sides
from workbench.algorithms.window_extremes import window_extreme
from workbench.algorithms.window_moments import Moments
from workbench.algorithms.window_ranks import window_median
from workbench.algorithms.windows import mirrored, surroundings, tiled

_CELLS_ACROSS = 13


def mean_background(values: Pixels, window: int | Shape) -> Floats:
    """The mean of each window. Strong defects and edges pull it toward themselves."""
    sides = window_sides(window)
    moments = Moments(values, sides)
    return tiled(lambda box: moments.within(box)[0], values.shape, np.float32, sides)


def morphology_background(values: Pixels, window: int | Shape, dark: bool) -> Floats:
    """A closing, which fills dark defects, or an opening, which removes bright ones."""
    height, width = sides = window_sides(window)
    both = 2 * height - 1, 2 * width - 1
    first, second = (np.maximum, np.minimum) if dark else (np.minimum, np.maximum)

    def work(box: Box) -> Pixels:
        spread = window_extreme(surroundings(values, box, both), sides, first)
        return window_extreme(spread, sides, second)

    return tiled(work, values.shape, np.float32, both)


def median_background(values: Pixels, window: int | Shape) -> Floats:
    """A smoothed median, which ignores defects and follows edges.

    The image is averaged in cells, about thirteen across a window. The median of those is taken
    at full depth and interpolated, so the window is right to within a cell. More smoothing than
    that would blur the bead's edges into false defects.
    """
    sides = window_sides(window)
    (tall, down), (wide, across) = _cells(sides[0]), _cells(sides[1])

    def work(box: Box) -> Floats:
        (top, bottom), (left, right) = _covered(box[0], tall, down), _covered(box[1], wide, across)
        block = mirrored(values, top, bottom, left, right)
        cells = _average(_average(block, tall).T, wide).T
        medians = window_median(np.ascontiguousarray(cells), (down, across)).T
        return _enlarge(np.ascontiguousarray(_enlarge(medians, box[1], wide).T), box[0], tall)

    return tiled(work, values.shape, np.float32, sides)


def _cells(side: int) -> tuple[int, int]:
    """A cell's size in pixels, and the odd number of cells that comes nearest to `side`."""
    size = max(1, round(side / _CELLS_ACROSS))
    return size, side // size | 1


def _covered(span: slice, size: int, count: int) -> tuple[int, int]:
    """The pixels of the cells needed: half a window, and one more to interpolate."""
    reach = count // 2 + 1
    return (span.start // size - reach) * size, ((span.stop - 1) // size + 1 + reach) * size


def _average(block: Pixels, size: int) -> Floats:
    total = block[::size].astype(np.float32)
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
