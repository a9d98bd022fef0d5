"""A histogram's counts in as many bars as there is room for."""

import math

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.histogram.counts import Histogram


class Bars:
    """Levels are multiplied by `unit`, so that the axis is in the image's own values."""

    def __init__(self, histogram: Histogram, unit: float = 1) -> None:
        self._levels = histogram.levels * unit
        self._below = np.concatenate([[0], np.cumsum(histogram.counts)])
        steps = np.diff(self._levels)
        self._quantum = float(steps.min()) if steps.size else float(unit)
        low, high = self._levels[[0, -1]].tolist() if self._levels.size else (0.0, 1.0)
        margin = max(self._quantum, (high - low) / 60)
        self.extent: tuple[float, float] = low - margin, high + margin

    def edges(self, low: float, high: float, most: int) -> Floats:
        """Each bar holds the same number of possible levels, so quantised data shows no comb."""
        width = math.ceil((high - low) / most / self._quantum) * self._quantum
        origin = (self._levels[0] if self._levels.size else 0) - self._quantum / 2
        first, last = math.floor((low - origin) / width), math.ceil((high - origin) / width)
        return np.asarray(origin + np.arange(first, last + 1) * width)

    def counts(self, edges: Floats) -> Floats:
        return np.diff(self._below[np.searchsorted(self._levels, edges)]).astype(float)
