"""Repeated smoothing of a histogram."""

from workbench.algorithms.arrays import Floats
from workbench.algorithms.compiling import kernel


@kernel
def smooth_to_two_peaks(heights: Floats, most_rounds: int) -> bool:
    """Take three-bin means, in place, until exactly two inner bins top both their neighbours."""
    for _ in range(most_rounds):
        peaks = 0
        for index in range(heights.size - 2):
            middle = heights[index + 1]
            peaks += (heights[index] < middle) & (heights[index + 2] < middle)
        if peaks == 2:
            return True
        before = 0.0
        for index in range(heights.size):
            own = heights[index]
            after = heights[index + 1] if index + 1 < heights.size else 0.0
            heights[index] = (before + own + after) / 3
            before = own
    return False
