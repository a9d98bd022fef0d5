"""The least and greatest value in a moving window, in a time that does not depend on its size.

After van Herk, "A fast algorithm for local minimum and maximum filters on rectangular and
octagonal kernels".
"""

import numpy as np

from workbench.algorithms.arrays import Pixels, Shape
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


def window_extreme(block: Pixels, window: Shape, choose: np.ufunc) -> Pixels:
    """`np.minimum` or `np.maximum` over every window that lies wholly in the block."""
    turned = cv2.transpose(_down_columns(block, window[0], choose))
    return cv2.transpose(_down_columns(turned, window[1], choose))


def _down_columns(block: Pixels, size: int, choose: np.ufunc) -> Pixels:
    """Any `size` rows are the end of one group of `size` and the start of the next."""
    count = len(block) - size + 1
    starts, ends = block.copy(), block[: len(block) // size * size].copy()
    for row in range(1, size):
        later, earlier = starts[row::size], ends[size - 1 - row :: size]
        choose(later, starts[row - 1 :: size][: len(later)], out=later)
        choose(earlier, ends[size - row :: size], out=earlier)
    return np.asarray(choose(ends[:count], starts[size - 1 :], out=ends[:count]))
