"""Running sums over a moving window. They are whole numbers, so they never drift.

A `grid` is (origin, levels per unit, weight of a square): it turns floating-point values into
whole levels. A `frame` is (rows, columns, left, height, width): the image's rows and columns that
a box and its mirrored margin cover, the box's first column, and the window. The margin is
width // 2 on both sides, so that each mirrored column has its original in the frame.
"""

from typing import Any, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels
from workbench.algorithms.compiling import kernel

Grid: TypeAlias = tuple[float, float, float]
Frame: TypeAlias = tuple[Integers, Integers, int, int, int]


def new_state(values: Pixels, frame: Frame) -> Integers:
    """Rows for each column's sum and sum of squares, and for their totals from the left.

    Where a window's two sums fit 32 bits each, they share one unsigned number, which halves the
    work: the squares lie in the high half, and their own rows stay unused.
    """
    _, columns, _, height, width = frame
    small = values.dtype == np.uint8 and height * width * 255**2 < 2**31
    return np.zeros((4, len(columns) // 8 * 8 + 16), np.uint64 if small else np.int64)


@kernel
def _sums(totals: tuple[Integers, ...], x: int, pixel: Any) -> tuple[float, float]:
    """A window's sum and sum of squares, from the totals on its two sides."""
    before, after, squares_before, squares_after = totals
    total = after[x] - before[x]
    if isinstance(total, np.uint64):
        return float(np.int32(total)), float(np.int32(total >> np.uint64(32)))
    squares = squares_after[x] - squares_before[x]
    if isinstance(pixel, np.uint16):  # several unsigned numbers are converted at once
        return float(np.uint64(total)), float(np.uint64(squares))
    return float(total), float(squares)


@kernel
def _add(sums: Integers, squares: Integers, x: int, level: Any, square: Any) -> None:
    if isinstance(sums[x], np.uint64):
        sums[x] += np.uint64(level + (square << 32))
    else:
        sums[x] += level
        squares[x] += square


@kernel
def _level(value: Any, grid: Grid) -> Any:
    if isinstance(value, (np.float32, np.float64)):
        return np.int64((value - grid[0]) * grid[1])
    return np.int64(value)


@kernel
def _square(value: Any, grid: Grid) -> Any:
    if isinstance(value, (np.float32, np.float64)):
        level = (value - grid[0]) * grid[1]
        return np.int64(level * level * (1 / grid[2]) + 0.5)
    return np.int64(value) * np.int64(value)


@kernel
def _total_up(sums: Integers, totals: Integers) -> None:
    """A total may wrap around; the difference of two is still right."""
    d = totals[0]
    for group in range((len(totals) - 1) // 4):  # stores to one cache line go faster in a row
        x = 4 * group
        a, pair = d + sums[x], sums[x] + sums[x + 1]
        b, c = d + pair, d + pair + sums[x + 2]
        d += pair + (sums[x + 2] + sums[x + 3])
        totals[x + 1], totals[x + 2], totals[x + 3], totals[x + 4] = a, b, c, d


@kernel
def _advance(values: Pixels, frame: Frame, row: int, grid: Grid, state: Integers) -> bool:
    """Move the window's foot to a row of the frame, and say whether the window is now full."""
    rows, columns, left, height, width = frame
    origin = left - width // 2
    start, stop = max(origin, 0), min(origin + len(columns), values.shape[1])
    sums, squares = state[0, start - origin :], state[1, start - origin :]
    entering = values[rows[row], start:stop]
    if row < height:
        for x in range(len(entering)):
            _add(sums, squares, x, _level(entering[x], grid), _square(entering[x], grid))
    else:
        leaving = values[rows[row - height], start:stop]
        for x in range(len(entering)):
            level = _level(entering[x], grid) - _level(leaving[x], grid)
            _add(sums, squares, x, level, _square(entering[x], grid) - _square(leaving[x], grid))
    if row < height - 1:
        return False
    for first, last in ((0, start - origin), (stop - origin, len(columns))):
        for place in range(np.uint64(first), np.uint64(last)):
            source = np.uint64(columns[place] - origin)
            state[0, place], state[1, place] = state[0, source], state[1, source]
    _total_up(state[0], state[2])
    if isinstance(state[0, 0], np.int64):
        _total_up(state[1], state[3])
    return True


@kernel
def measure_windows(
    values: Pixels, frame: Frame, grid: Grid, state: Integers, means: Floats, deviations: Floats
) -> None:
    """The box's means and standard deviations. A flat window's mean is exactly its value."""
    rows, _, left, height, width = frame
    count = float(height * width)
    step, first = 1 / (count * grid[1]), 1 - width % 2
    totals = (
        state[2, first:],
        state[2, first + width :],
        state[3, first:],
        state[3, first + width :],
    )
    for row in range(len(rows)):
        if _advance(values, frame, row, grid, state):
            centres = values[rows[row - height // 2], left:]
            mean, deviation = means[row - height + 1], deviations[row - height + 1]
            for x in range(len(mean)):
                total, squares = _sums(totals, x, centres[x])
                squares *= count * grid[2]
                mean[x] = centres[x] + (total - count * _level(centres[x], grid)) * step
                deviation[x] = np.sqrt(max(squares - total * total, 0.0)) * step


@kernel
def mark_windows(
    values: Pixels,
    frame: Frame,
    grid: Grid,
    state: Integers,
    sign: float,
    terms: tuple[float, ...],
    mask: Mask,
) -> None:
    """In the box, mark where sign x (mean - value) exceeds the `Margin` whose fields are `terms`.

    Both sides are multiplied by the window's area and squared, which saves a division and a root.
    """
    rows, columns, left, height, width = frame
    count = float(height * width)
    offset, per_level, per_deviation, per_both, base, direction, about_base = terms
    offset, per_both = offset * count * grid[1], per_both / (count * grid[1])
    base, first = (base - grid[0]) * grid[1] * count, 1 - width % 2
    totals = (
        state[2, first:],
        state[2, first + width :],
        state[3, first:],
        state[3, first + width :],
    )
    for row in range(len(rows)):
        if _advance(values, frame, row, grid, state):
            y = rows[row - height // 2]
            centres, marks = values[y, left:], mask[y, left:]
            for x in range(len(columns) - width // 2 * 2):
                total, squares = _sums(totals, x, centres[x])
                squares *= count * grid[2]
                level = max(direction * (total - base), 0.0)
                variance = max(squares - total * total, 0.0)
                if about_base:
                    variance += level * level
                excess = sign * (total - count * _level(centres[x], grid))
                excess -= offset + per_level * level
                weight = per_deviation + per_both * level
                marks[x] = excess * abs(excess) > weight * abs(weight) * variance
