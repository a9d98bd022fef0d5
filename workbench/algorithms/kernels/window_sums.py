"""Running sums over a moving window. They are whole numbers, so they never drift.

A `grid` is (origin, levels per unit, weight of a square): it turns floating-point values into
whole levels. A block has the window's margin around the pixels that are answered for.
"""

from typing import Any, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels
from workbench.algorithms.kernels import kernel

Grid: TypeAlias = tuple[float, float, float]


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
def _advance(block: Pixels, row: int, height: int, grid: Grid, state: Integers) -> bool:
    """Move the window's foot to `row`, and say whether it is now wholly in the block.

    `state` holds each column's sum and sum of squares, and then their totals from the left.
    """
    sums, squares, entering = state[0], state[1], block[row]
    if row < height:
        for x in range(len(entering)):
            sums[x] += _level(entering[x], grid)
            squares[x] += _square(entering[x], grid)
    else:
        leaving = block[row - height]
        for x in range(len(entering)):
            sums[x] += _level(entering[x], grid) - _level(leaving[x], grid)
            squares[x] += _square(entering[x], grid) - _square(leaving[x], grid)
    if row < height - 1:
        return False
    totals, square_totals = state[2, 1:], state[3, 1:]
    total = square_total = 0
    for x in range(len(entering)):  # a total may wrap around; the difference of two is still right
        total += sums[x]
        square_total += squares[x]
        totals[x], square_totals[x] = total, square_total
    return True


@kernel
def measure_windows(block: Pixels, grid: Grid, means: Floats, deviations: Floats) -> None:
    """Each window's mean and standard deviation. A flat window's mean is exactly its value."""
    height, width = len(block) - len(means) + 1, block.shape[1] - means.shape[1] + 1
    count, state = float(height * width), np.zeros((4, block.shape[1] + 1), np.int64)
    step = 1 / (count * grid[1])
    for row in range(len(block)):
        if _advance(block, row, height, grid, state):
            centres = block[row - height // 2, (width - 1) // 2 :]
            mean, deviation = means[row - height + 1], deviations[row - height + 1]
            before, after = state[2], state[2, width:]
            squares_before, squares_after = state[3], state[3, width:]
            for x in range(len(mean)):
                total = float(after[x] - before[x])
                squares = float(squares_after[x] - squares_before[x]) * grid[2]
                mean[x] = centres[x] + (total - count * _level(centres[x], grid)) * step
                deviation[x] = np.sqrt(max(count * squares - total * total, 0.0)) * step


@kernel
def mark_windows(
    block: Pixels, grid: Grid, sign: float, terms: tuple[float, ...], mask: Mask
) -> None:
    """Mark where sign x (mean - value) exceeds the `Margin` whose fields are `terms`.

    Both sides are multiplied by the window's area and squared, which saves a division and a root.
    """
    height, width = len(block) - len(mask) + 1, block.shape[1] - mask.shape[1] + 1
    count, state = float(height * width), np.zeros((4, block.shape[1] + 1), np.int64)
    offset, per_level, per_deviation, per_both, base, direction, level_in_deviation = terms
    offset, per_both = offset * count * grid[1], per_both / (count * grid[1])
    base = (base - grid[0]) * grid[1] * count
    for row in range(len(block)):
        if _advance(block, row, height, grid, state):
            centres, marks = block[row - height // 2, (width - 1) // 2 :], mask[row - height + 1]
            before, after = state[2], state[2, width:]
            squares_before, squares_after = state[3], state[3, width:]
            for x in range(len(marks)):
                total = float(after[x] - before[x])
                squares = float(squares_after[x] - squares_before[x]) * grid[2]
                level = max(direction * (total - base), 0.0)
                variance = max(count * squares - total * total, 0.0)
                variance += level_in_deviation * level * level
                excess = sign * (total - count * _level(centres[x], grid))
                excess -= offset + per_level * level
                weight = per_deviation + per_both * level
                marks[x] = excess * abs(excess) > weight * abs(weight) * variance
