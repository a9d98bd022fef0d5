"""Dynamic programming over the cuts of a histogram."""

import numpy as np

from workbench.algorithms.arrays import Floats, Integers
from workbench.algorithms.compiling import kernel


@kernel
def prepend_class(
    shares: Floats, sums: Floats, rest: Floats, stop: int, best: Floats, ends: Integers
) -> None:
    """For a class from each level before `stop`, the end that makes its gain plus `rest` greatest.

    `shares` and `sums` are cumulative, and a class ends at `stop` at the latest. The best end never
    falls as the start rises, so each start is sought only between those of two solved neighbours.
    """
    stride = 1
    while 2 * stride <= stop:
        stride *= 2
    while stride:
        for start in range(stride - 1, stop, 2 * stride):
            first = max(start + 1, ends[start - stride]) if start >= stride else start + 1
            last = ends[start + stride] if start + stride < stop else stop
            highest, where = -np.inf, first
            for end in range(first, last + 1):
                moment = sums[end] - sums[start]
                gain = moment * moment / (shares[end] - shares[start]) + rest[end]
                if gain > highest:
                    highest, where = gain, end
            best[start], ends[start] = highest, where
        stride //= 2
