"""Keeps a method that seeks a valley from cutting a sound part's one peak, or its far rim."""

import math
import sys
from contextlib import suppress
from itertools import pairwise

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.histogram.binning import Bins
from workbench.algorithms.histogram.peaks import SIGNIFICANT, Outline, natural_sigma, outline
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.methods.global_cut import NoThreshold, first_best

LEAST_BACKGROUND = 0.04
"""A peak on the sound side with a smaller share of the pixels is specks, not the part."""
_FOOT = 1e-3
"""The share of its height at which a peak has ended."""
_SLOWER = 0.9
_SHOULDER = 0.05
"""The least share of its peak's height that a shoulder has."""
_FLATTER = 0.8
_CLEAR = 0.7
"""A valley below this share of the lesser peak is more than a dent in an uneven part's peak."""
_VALLEY = 2
"""Between peaks, a bin this many times as high as the lesser one is on the greater one's flank."""
VALLEY_RULE = (
    "The cut must lie between two peaks, or else past the one peak's flank on the defect side, so "
    "a sound part is not marked."
)


def best_plausible(given: MethodInput, shape: Bins, thresholds: Floats, scores: Floats) -> float:
    """The threshold with the highest score among those that could part defects from the rest."""
    allowed = plausible_cuts(shape.counts, given.dark)
    if (noise := given.plane.noise) is not None:
        allowed = shape.tops[:-1] >= noise.valley
    if thresholds is shape.tops:
        usable = allowed
    else:  # a threshold stands for every cut up to the next one
        before = np.concatenate([[0], allowed.cumsum()])
        bins = shape.tops[:-1].searchsorted(thresholds).clip(max=len(allowed) - 1)
        usable = before[np.maximum(bins[1:], bins[:-1] + 1)] > before[bins[:-1]]
    with suppress(NoThreshold):
        return float(thresholds[first_best(np.where(usable, scores, np.nan))])
    if allowed.any():
        return float(shape.tops[allowed.nonzero()[0][-1 if given.dark else 0]])
    levels, step = given.histogram.levels, given.histogram.step
    if not given.dark:
        return float(levels[-1])
    below = levels[0] - (step or shape.centres[1] - shape.centres[0])
    return max(min(float(below), math.nextafter(levels[0], -math.inf)), -sys.float_info.max)


def plausible_cuts(counts: Floats, dark: bool) -> Mask:
    """For the cut after each bin but the last, whether defects could lie on its defect side."""
    if not dark:
        return plausible_cuts(counts[::-1], True)[::-1]
    counts = _unclipped(counts)
    smooth, below = outline(counts, natural_sigma(counts)), counts.cumsum()
    peaks = smooth.peaks()
    while len(peaks) > 1:
        valley = peaks[-2] + smooth.heights[peaks[-2] : peaks[-1]].argmin()
        if below[valley] <= (1 - LEAST_BACKGROUND) * below[-1]:
            break
        peaks.pop()
    allowed, heights = np.zeros(len(counts) - 1, bool), smooth.heights
    tall = [heights.item(peak) for peak in peaks]
    main = peaks[tall.index(max(tall))]
    allowed[:main] = _past_the_flank(smooth, below, main)
    clear_valley = False
    for index in range(1, len(peaks)):
        lesser = min(max(tall[:index]), max(tall[index:]))
        between = slice(peaks[index - 1], peaks[index])
        allowed[between] |= heights[between] <= _VALLEY * lesser
        clear_valley |= heights[between].min() <= _CLEAR * lesser
    first = peaks[0]
    if clear_valley:
        allowed[:first] = False  # the rim beyond a second peak would miss its defects
    else:
        if first != main:
            allowed[:first] = _past_the_flank(smooth, below, first)
        allowed[: _shoulder(below, first)] = True
    return allowed


def _past_the_flank(smooth: Outline, below: Floats, peak: int) -> Mask:
    """Where, on the dark side of a peak, its own pixels no longer explain the histogram.

    Noise, skewed or not, thins out ever faster: each bin takes a growing share of the pixels that
    remain. Where that share drops, something else has begun.
    """
    heights, remaining = smooth.heights[:peak], below[:peak]
    doubt = SIGNIFICANT * smooth.noise[:peak]
    fastest = np.maximum.accumulate(((heights - doubt) / remaining)[::-1])[::-1]
    slower = heights + doubt < _SLOWER * fastest * remaining
    ended = slower | (heights <= _FOOT * smooth.heights[peak])
    return np.logical_or.accumulate(ended[::-1])[::-1]


def _shoulder(below: Floats, peak: int) -> int:
    """The bin before which many defects, too near for a peak of their own, flatten the dark flank.

    The logarithm of noise only ever steepens away from its peak. 0 if there is no shoulder.
    """
    first, third = below.searchsorted((below[-1] / 4, 3 * below[-1] / 4)).tolist()
    width = max(1, (third - first) // 3)
    edges = below[peak::-width].tolist()
    blocks = [near - far for near, far in pairwise(edges)]
    steepest, start = 0.0, 0
    for index, (near, far) in enumerate(pairwise(blocks), 1):
        if min(near, far) <= _SHOULDER * blocks[0]:
            break
        fall, doubt = math.log(near / far), SIGNIFICANT * math.sqrt(1 / near + 1 / far)
        if fall - doubt > steepest:
            steepest, start = fall - doubt, peak - index * width + 1
        elif fall + doubt < _FLATTER * steepest:
            return start
    return 0


def _unclipped(counts: Floats) -> Floats:
    """The counts without the pile that clipping makes of a peak's tail in an end bin."""
    if len(counts) < 8:
        return counts
    inner = counts[1:-1]
    for end, beside in ((0, min(inner[:3].tolist())), (-1, min(inner[-3:].tolist()))):
        if counts[end] > beside > 0:
            tail = beside * inner.sum() / inner.max()  # at most what the cut-off flank would hold
            if counts[end] <= tail or beside > inner.max() / 4:
                counts = counts.copy()
                counts[end] = beside
    return counts
