"""Keeps a method that seeks a valley from cutting a sound part's one peak, or its far rim."""

import math

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.automatic import first_best
from workbench.algorithms.binning import Bins
from workbench.algorithms.peaks import SIGNIFICANT, Outline, natural_sigma, outline
from workbench.algorithms.subject import Subject

LEAST_BACKGROUND = 0.04
"""A peak on the sound side with a smaller share of the pixels is specks, not the part."""
_FOOT = 1e-3
"""The share of its height at which a peak has ended."""
_SLOWER = 0.9
RULE = (
    "Only cuts between two peaks, or on the defect side where the peak's own flank has ended, are "
    "candidates, so a sound part is cut at its rim on the defect side."
)


def best_plausible(subject: Subject, shape: Bins, thresholds: Floats, scores: Floats) -> float:
    """The threshold with the highest score among those that could part defects from the rest."""
    allowed = plausible_cuts(shape.counts, subject.dark)
    if thresholds is shape.tops:
        usable = allowed
    else:  # a threshold stands for every cut up to the next one
        before = np.concatenate([[0], allowed.cumsum()])
        bins = shape.tops[:-1].searchsorted(thresholds).clip(max=len(allowed) - 1)
        usable = before[np.maximum(bins[1:], bins[:-1] + 1)] > before[bins[:-1]]
    candidates = np.where(usable, scores, np.nan)
    if np.isfinite(candidates).any():
        return float(thresholds[first_best(candidates)])
    if allowed.any():
        return float(shape.tops[allowed.nonzero()[0][-1 if subject.dark else 0]])
    levels, step = subject.histogram.levels, subject.histogram.step
    if not subject.dark:
        return float(levels[-1])
    return min(float(levels[0]) - (step or 0), math.nextafter(levels[0], -math.inf))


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
    allowed = np.zeros(len(counts) - 1, bool)
    allowed[peaks[0] : peaks[-1]] = True
    allowed[: peaks[0]] = _past_the_flank(smooth, below, peaks[0])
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


def _unclipped(counts: Floats) -> Floats:
    """The counts without the pile that clipping makes of a peak's tail in an end bin."""
    if len(counts) < 8 or (counts[0] <= counts[1] and counts[-1] <= counts[-2]):
        return counts
    counts, inner = counts.copy(), counts[1:-1]
    tallest = inner.max()
    for end, beside in ((0, inner[:3].mean()), (-1, inner[-3:].mean())):
        tail = beside * inner.sum() / max(tallest, 1)  # at most what the cut-off flank would hold
        if counts[end] > 2 * beside and (counts[end] <= tail or beside > tallest / 4):
            counts[end] = beside
    return counts
