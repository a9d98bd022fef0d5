"""The size, mean and variance of the dark and the bright class, at every cut of a histogram."""

import math
from functools import cached_property

import numpy as np

from workbench.algorithms.arrays import Floats


class ClassStatistics:
    """Entry `i` describes the cut after level `i`; there is none after the last.

    Grey values are counted from the lowest level in units of `scale`, a power of two, so that
    neither huge nor minute data overflows and whole numbers lose nothing.
    """

    def __init__(self, levels: Floats, counts: Floats) -> None:
        exponent = math.frexp(max(-levels[0], levels[-1]))[1] - 1
        self.scale = 2.0**exponent
        self._scaled = levels / self.scale
        self.levels: Floats = self._scaled - self._scaled[0]
        self.counts = counts
        below = counts.cumsum()
        self.total = float(below[-1])
        self.dark_count: Floats = below[:-1]
        self.bright_count: Floats = self.total - self.dark_count
        sums = (counts * self.levels).cumsum()
        self.mean = float(sums[-1]) / self.total
        self.dark_mean: Floats = sums[:-1] / self.dark_count
        self.bright_mean: Floats = (sums[-1] - sums[:-1]) / self.bright_count

    def grey(self, level: float) -> float:
        """A level or mean of this object, in the image's units."""
        return float((level + self._scaled[0]) * self.scale)

    @property
    def between(self) -> Floats:
        """The between-class variance."""
        apart = (self.bright_mean - self.dark_mean) / self.total
        return self.dark_count * self.bright_count * apart * apart

    @cached_property
    def dark_variance(self) -> Floats:
        return _running_variance(self._scaled, self.counts)

    @cached_property
    def bright_variance(self) -> Floats:
        return _running_variance(self._scaled[::-1], self.counts[::-1])[::-1]


def _running_variance(levels: Floats, counts: Floats) -> Floats:
    """Measured from the class's own end, so that a class of one level has exactly none."""
    offsets, counts = levels[:-1] - levels[0], counts[:-1]
    count, weighted = counts.cumsum(), counts * offsets
    mean = weighted.cumsum() / count
    return np.asarray(np.maximum((weighted * offsets).cumsum() / count - mean * mean, 0))
