"""The peaks of a histogram that are more than counting noise."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats

SIGNIFICANT = 3.0
"""Standard deviations of counting noise by which a feature must stand out."""
_LEAST_DIP = 0.9


@dataclass(frozen=True, eq=False)
class Outline:
    """A smoothed histogram."""

    heights: Floats
    noise: Floats
    """The standard deviation of each height, from counting alone."""

    def peaks(self) -> list[int]:
        """The bins of the peaks, ascending. There is at least one."""
        heights = self.heights
        rising = np.concatenate([[True], heights[1:] > heights[:-1], [False]])
        (turns,) = (rising[:-1] != rising[1:]).nonzero()  # peak, valley, peak, ..., peak
        tall, noise = heights[turns].tolist(), self.noise[turns].tolist()
        tallest = max(tall)

        def parted(peak: int, valley: int) -> bool:
            high, low = tall[peak], tall[valley]
            if low < 0.05 * high and high > 0.1 * tallest:
                return True  # plain to see, however few the pixels
            beyond_noise = high - low > SIGNIFICANT * math.hypot(noise[peak], noise[valley])
            return bool(beyond_noise and low < _LEAST_DIP * high)

        found, valley = [0], 1
        for turn in range(2, len(turns), 2):
            if tall[turn - 1] < tall[valley]:
                valley = turn - 1
            if parted(found[-1], valley) and parted(turn, valley):
                found.append(turn)
                valley = turn + 1
            elif tall[turn] > tall[found[-1]]:
                found[-1] = turn
                valley = turn + 1
        return [int(turns[turn]) for turn in found]


def outline(counts: Floats, sigma: float) -> Outline:
    """The counts under a Gaussian of `sigma` bins."""
    window = gaussian_window(sigma, math.ceil(4 * sigma))
    window /= window.sum()
    heights, share = spread(counts, window), float(window @ window)
    return Outline(heights, np.sqrt(share * (heights + share)))


def natural_sigma(counts: Floats) -> float:
    """Half of Silverman's bandwidth, in bins: it calms the counts and merges no real peaks."""
    below = counts.cumsum()
    total = float(below[-1])
    first, third = below.searchsorted((total / 4, 3 * total / 4)).tolist()
    narrowing = min(total**-0.2, 0.3)  # the rule would blur a handful of pixels into one peak
    return float(max(0.3, 0.45 * (third - first) / 1.34 * narrowing))


def gaussian_window(sigma: float, reach: int) -> Floats:
    """A Gaussian of height 1, from `reach` bins before its middle to as many after."""
    return np.exp(np.arange(-reach, reach + 1.0) ** 2 / (-2 * sigma * sigma))


def spread(counts: Floats, window: Floats) -> Floats:
    """The sum of the counts under a symmetric window at each bin; there are none past the ends."""
    reach = len(window) // 2
    return np.correlate(counts, window, "full")[reach : reach + len(counts)]
