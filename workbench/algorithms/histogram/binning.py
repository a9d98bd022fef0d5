"""Histograms in a few hundred bins, for the methods that read their shape."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Integers
from workbench.algorithms.histogram.counts import Histogram

USUAL_BINS = 256
_WELL_FILLED = 20
"""Between two levels with this many pixels, no level stays empty by chance."""
_FARTHEST = 1e100
"""Grey values are held within this, so that their squares can be summed."""


@dataclass(frozen=True, eq=False)
class Bins:
    """Ascending bins. The first and the last are occupied."""

    centres: Floats
    counts: Floats
    tops: Floats
    """The threshold that cuts just after each bin."""

    def __len__(self) -> int:
        return len(self.counts)

    def occupied(self) -> "Bins":
        kept = self.counts > 0
        return Bins(self.centres[kept], self.counts[kept], self.tops[kept])


def each_level(histogram: Histogram) -> Bins:
    """One bin for each occupied level."""
    return Bins(histogram.levels, histogram.counts.astype(np.float64), histogram.levels)


def bin_levels(histogram: Histogram, most: int, keep_gaps: bool = False) -> Bins:
    """At most `most` bins over the occupied range, each spanning equally many levels.

    Levels that stretched or shifted data cannot take get no bin, unless `keep_gaps` is set and
    there is room for all. Wild outliers share an end bin, so that they do not squeeze the rest.
    """
    exact, step = histogram.levels, histogram.step
    fits = step is not None and exact[-1] - exact[0] < (most - 0.5) * step
    levels = exact if fits else _fenced(histogram, most)
    comb = None if fits and keep_gaps else _comb(levels, histogram.counts, step, most)
    if fits and comb is None and step == 1:
        whole = np.arange(exact[-1] - exact[0] + 1) + exact[0]
        counts = np.zeros(len(whole))
        counts[(exact - exact[0]).astype(int)] = histogram.counts
        return Bins(whole, counts, whole)
    if comb is not None:
        rungs = comb
    elif step is not None:
        rungs = np.rint((levels - levels[0]) / step).astype(np.int64)
    else:
        share = (levels - levels[0]) / ((levels[-1] - levels[0]) or 1)
        rungs = (share * (most * 64 - 1)).astype(np.int64)
    width = int(rungs[-1]) // most + 1
    index = rungs // width
    counts = np.asarray(np.bincount(index, histogram.counts), np.float64)
    starts = np.arange(len(counts)) * float(width)
    centres = np.interp(starts + (width - 1) / 2, rungs, levels)
    tops = np.interp(starts + width - 1, rungs, levels)
    if step == 1:
        tops = np.floor(tops + 1e-6)
    # Rounding and fencing must not move a pixel across a cut.
    last = np.searchsorted(index, np.arange(len(counts)), "right") - 1
    following = exact[np.minimum(last + 1, len(exact) - 1)]
    tops = np.where((tops >= exact[last]) & (tops < following), tops, exact[last])
    return Bins(centres, counts, np.maximum.accumulate(tops))


def _fenced(histogram: Histogram, most: int) -> Floats:
    """The levels, with those far beyond the bulk moved in to a short way past the others."""
    levels = histogram.levels.clip(-_FARTHEST, _FARTHEST)
    below = histogram.counts.cumsum()
    stray = max(1, below[-1] // 1000)
    low, high = levels[below.searchsorted([stray + 1, below[-1] - stray])]
    if high <= low:
        return levels
    reach = max(8 * (high - low), most * (histogram.step or 0))
    near = levels[levels.searchsorted(low - reach) : levels.searchsorted(high + reach, "right")]
    gap = max((near[-1] - near[0]) / 4, 8 * (histogram.step or 0))
    return np.asarray(levels.clip(near[0] - gap, near[-1] + gap))


def _comb(levels: Floats, counts: Integers, step: float | None, most: int) -> Integers | None:
    """Each level's number among those that coarsely quantised data can take, if it is such."""
    # A handful of levels is a drawing, whose gaps are real, unless it has the shape of noise.
    bell = len(levels) >= 5 and 10 * max(counts[0], counts[-1]) < counts.max()
    if len(levels) > 16 * most or not (len(levels) >= 16 or bell):
        return None
    gaps = levels[1:] - levels[:-1]
    sure = gaps[np.minimum(counts[1:], counts[:-1]) >= _WELL_FILLED]
    if len(sure) < 2:
        sure = gaps.min(keepdims=True)
    sure.sort()
    sure = sure[: sure.searchsorted(2.01 * sure[len(sure) // 2], "right")]
    widest = float(sure[-1])
    if widest <= 1.5 * (step or 0) or levels[-1] - levels[0] >= 64 * most * widest:
        return None
    strides = np.where(gaps <= 1.01 * widest, gaps > 0, np.rint(gaps / sure.mean()))
    return np.concatenate([[0], strides.cumsum()]).astype(np.int64)
