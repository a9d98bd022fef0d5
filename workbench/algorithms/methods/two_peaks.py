"""Methods that smooth the histogram down to two peaks: intermodes, minimum and curvature."""

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.citations import FIJI, SPARSE
from workbench.algorithms.histogram.binning import Bins
from workbench.algorithms.histogram.kernels.smoothing import smooth_to_two_peaks
from workbench.algorithms.histogram.peaks import natural_sigma, outline
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.global_cut import (
    Automatic,
    NoThreshold,
    automatic,
    cut_after,
    fiji_bins,
    first_best,
    shape_bins,
)
from workbench.algorithms.methods.valley_constraint import LEAST_BACKGROUND
from workbench.algorithms.parameters import parameter
from workbench.algorithms.registry import METHODS, Method

_MOST_ROUNDS = 10_000
_SMOOTHED = "Smoothed histogram"
_PREWITT = f"Prewitt and Mendelsohn, The analysis of cell images, 1966, {FIJI}"


class Curvature(Automatic):
    support: int = parameter(
        5, "Bins on each side over which slope and curvature are taken", low=1, high=64, unit="bins"
    )


@automatic
def intermodes(given: MethodInput, options: Automatic) -> Cut:
    """Midway between the two peaks.

    t = (j + k) / 2, once running means of three bins leave only the peaks j and k. Dark defects are
    v <= t, bright ones v > t.
    Prewitt and Mendelsohn 1966, doi:10.1111/j.1749-6632.1965.tb11715.x
    """
    bins, heights = _two_peaked(given, options)
    inner = heights[1:-1]
    peaks = np.flatnonzero((inner > heights[:-2]) & (inner > heights[2:])) + 1
    return cut_after(bins, int(peaks.sum()) // 2, _SMOOTHED, heights)


@automatic
def minimum(given: MethodInput, options: Automatic) -> Cut:
    """The first valley.

    The lowest t with h(t - 1) > h(t) <= h(t + 1), once smoothing leaves two peaks. Dark defects are
    v <= t, bright ones v > t.
    Prewitt and Mendelsohn 1966, doi:10.1111/j.1749-6632.1965.tb11715.x
    """
    bins, heights = _two_peaked(given, options)
    inner = heights[1:-1]
    valleys = (inner < heights[:-2]) & (inner <= heights[2:])
    return cut_after(bins, int(valleys.argmax()) + 1, _SMOOTHED, heights)


@automatic
def curvature(given: MethodInput, options: Curvature) -> Cut:
    """The valley between two peaks, or else the sharpest bend on the defect side of the one.

    The bend K(t) is the mean rise of the slope over `support` bins on each side. Dark defects are v
    <= t, bright ones v > t.
    D.-M. Tsai 1995.
    """
    bins = shape_bins(given, options)
    counts = bins.counts if given.dark else bins.counts[::-1]
    (heights, peaks), label = _one_valley_at_most(counts), _SMOOTHED
    between = heights[peaks[0] : peaks[-1] + 1]
    (floor,) = (between == between.min()).nonzero()
    index = peaks[0] + int(floor[(len(floor) - 1) // 2])
    if len(peaks) == 1 or counts[index + 1 :].sum() < LEAST_BACKGROUND * counts.sum():
        if peaks[0] == 0:
            raise NoThreshold(f"The histogram has one peak and no {given.polarity} tail.")
        heights, label = _bend(heights, options.support), "Curvature"
        index = first_best(heights[: peaks[0]])
    if given.dark:
        return cut_after(bins, index, label, heights[:-1])
    return cut_after(bins, len(bins) - 2 - index, label, heights[-2::-1])


def _one_valley_at_most(counts: Floats) -> tuple[Floats, list[int]]:
    """The least smoothed histogram with no lesser peak between its outer ones, and those."""
    sigma = max(1.0, natural_sigma(counts))
    while True:
        checkpoint()
        smooth = outline(counts, sigma)
        peaks = smooth.peaks()
        rising = np.diff(smooth.heights[peaks[0] : peaks[-1] + 1]) > 0
        if not (rising[:-1] & ~rising[1:]).any():
            return smooth.heights, peaks
        sigma *= 1.1


def _two_peaked(given: MethodInput, options: Automatic) -> tuple[Bins, Floats]:
    bins = fiji_bins(given, options)

    def smooth() -> Floats | None:
        heights = bins.counts.copy()
        return heights if smooth_to_two_peaks(heights, _MOST_ROUNDS) else None

    heights = given.memo.get("two peaks", options.bins, smooth)
    if heights is None:
        raise NoThreshold("The histogram has no second peak.")
    return bins, heights


def _bend(heights: Floats, support: int) -> Floats:
    """How much the slope rises across each bin, averaged over `support` bins on each side."""
    offsets = np.arange(-support, support + 1.0)
    slope_window = np.divide(0.5, offsets, out=np.zeros_like(offsets), where=offsets != 0)
    slopes = np.correlate(np.pad(heights, 2 * support), slope_window / support, "valid")
    return np.correlate(slopes, np.sign(offsets) / support, "valid")


METHODS.add(
    Method(
        id="intermodes",
        name="Intermodes",
        advice="For two clear peaks of similar width.",
        parameters=Automatic,
        function=intermodes,
        family="Histogram shape",
        formula="Takes running means of three bins until exactly two peaks remain, at most 10,000 "
        "times, and cuts midway between them.",
        source=_PREWITT,
    )
)
METHODS.add(
    Method(
        id="minimum",
        name="Minimum",
        advice="For two clear peaks with a narrow valley between them.",
        parameters=Automatic,
        function=minimum,
        family="Histogram shape",
        formula="Smooths as intermodes does, and cuts at the first valley.",
        source=_PREWITT,
    )
)
METHODS.add(
    Method(
        id="curvature",
        name="Curvature",
        advice="Finds the valley if there are two peaks, and the foot of the peak if there is one.",
        parameters=Curvature,
        function=curvature,
        family="Histogram shape",
        formula="Smooths with a growing Gaussian until one valley remains between peaks that "
        "stand out of the counting noise, and cuts there. "
        "With one peak it cuts on the defect side at the "
        "greatest K(t), the mean of psi(t + j) - psi(t - j) for j from 1 to `support`, where "
        "psi(t) is the mean of (h(t + j) - h(t - j)) / 2j. The text takes absolute differences, "
        "which are greatest on top of the peak; we keep the sign, and so find its foot.",
        source="D.-M. Tsai, A fast thresholding selection procedure for multimodal and unimodal "
        f"histograms, 1995, as given in {SPARSE}",
    )
)
