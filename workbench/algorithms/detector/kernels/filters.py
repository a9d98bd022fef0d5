"""Filters on float32 that finish each row before the next, and so work in the nearest cache."""

from typing import Any

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Pixels
from workbench.algorithms.compiling import kernel

TAPS = 3
"""The weights of a blur or an average are filled up with zeros to a multiple of this."""
LINE_TAPS = 7


@kernel
def _scale(target: Floats, source: Pixels, weight: float) -> None:
    for x in range(len(target)):
        target[x] = np.float32(weight) * np.float32(source[x])


@kernel
def blur(values: Floats, weights: tuple[float, ...], line: Floats, blurred: Floats) -> None:
    """`weights` go from the middle outward. `line` has room for a row and its repeated ends.

    There is code for each number of weights, so that the loops over them are unrolled.
    """
    (height, width), reach = values.shape, len(weights) - 1
    for y in range(height):
        for x in range(width):
            total = weights[0] * values[np.uint64(y), x]
            for far in range(1, len(weights)):
                above, below = np.uint64(max(y - far, 0)), np.uint64(min(y + far, height - 1))
                total += weights[far] * (values[above, x] + values[below, x])
            line[np.uint64(reach + x)] = total
        for x in range(reach):
            line[x], line[reach + width + x] = line[reach], line[reach + width - 1]
        for x in range(width):
            total = weights[0] * line[np.uint64(reach + x)]
            for far in range(1, len(weights)):
                left, right = np.uint64(reach + x - far), np.uint64(reach + x + far)
                total += weights[far] * (line[left] + line[right])
            blurred[np.uint64(y), x] = total


@kernel
def _raise(target: Floats, one: Floats, other: Floats, sign: Any) -> None:
    for x in range(len(target)):
        target[x] = max(target[x], sign * one[x], sign * other[x])


@kernel
def dilate(values: Floats, reaches: Integers, sign: Any, lines: Floats, found: Floats) -> None:
    """The highest under a disc, or with a `sign` of -1 the lowest.

    `reaches[d]` is how far the disc goes up and down, `d` columns from its middle. The two `lines`
    have room for a row and the disc's ends, and hold minus infinity.
    """
    (height, width), radius = values.shape, len(reaches) - 1
    padded, column, best = (
        lines[0],
        lines[0, radius : radius + width],
        lines[1, radius : radius + width],
    )
    for y in range(height):
        _scale(column, values[y], sign)
        _scale(best, values[y], sign)
        reached = 0
        for aside in range(radius, -1, -1):
            while reached < reaches[aside]:
                reached += 1
                _raise(
                    column, values[max(y - reached, 0)], values[min(y + reached, height - 1)], sign
                )
            _raise(best, padded[radius - aside :], padded[radius + aside :], np.float32(1))
        _scale(found[y], best, sign)


@kernel
def average(
    values: Pixels,
    down: tuple[Integers, Floats],
    across: tuple[Integers, Floats],
    line: Floats,
    means: Floats,
) -> None:
    """Each axis has the first pixel of every mean, and the weights from there on.

    `line` holds zeros, and is longer than a row by the number of weights.
    """
    (tops, row_weights), (lefts, weights), columns = down, across, line[: values.shape[1]]
    for y in range(len(means)):
        _scale(columns, values[tops[y]], row_weights[y, 0])
        for tap in range(1, row_weights.shape[1]):
            weight = row_weights[y, tap]
            if weight:
                source = values[tops[y] + tap]
                for x in range(len(columns)):
                    columns[x] += weight * np.float32(source[x])
        row = means[y]
        row[:] = 0
        for tap in range(0, weights.shape[1], TAPS):
            a, b, c, own = line[tap:], line[tap + 1 :], line[tap + 2 :], np.uint64(tap)
            for x in range(len(row)):
                at, one = np.uint64(lefts[x]), np.uint64(1)
                row[x] += (
                    weights[x, own] * a[at]
                    + weights[x, own + one] * b[at]
                    + weights[x, own + one + one] * c[at]
                )


@kernel
def _sum_at(flat: Floats, offsets: Integers, total: Floats) -> None:
    total[:] = 0
    for first in range(0, len(offsets), LINE_TAPS):
        at = offsets[first:]
        a, b, c, d = flat[at[0] :], flat[at[1] :], flat[at[2] :], flat[at[3] :]
        e, f, g = flat[at[4] :], flat[at[5] :], flat[at[6] :]
        for x in range(len(total)):
            total[x] += (a[x] + b[x]) + (c[x] + d[x]) + (e[x] + f[x] + g[x])


@kernel
def best_line(flat: Floats, stride: int, offsets: Integers, sums: Floats, best: Floats) -> None:
    """The `best` of the means along each line, less what is positive of that across it.

    `offsets` are pairs of crossing lines in the `flat` padded image. `sums` has room for four rows.
    """
    one, other, share = sums[0], sums[1], np.float32(1 / offsets.shape[2])
    for y in range(len(best)):
        sums[2] = 0
        for pair in range(len(offsets)):
            before, highest = sums[2 + pair % 2], sums[3 - pair % 2]
            _sum_at(flat[y * stride :], offsets[pair, 0], one)
            _sum_at(flat[y * stride :], offsets[pair, 1], other)
            for x in range(len(one)):
                across = max(min(one[x], other[x]), np.float32(0))
                highest[x] = max(share * (max(one[x], other[x]) - across), before[x])
        _scale(best[y], sums[2 + len(offsets) % 2], 1.0)
