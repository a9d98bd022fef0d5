"""Methods that compute a threshold outright: mean, percentile and moments."""

import math

import numpy as np

from workbench.algorithms.citations import FIJI, NI, WELD
from workbench.algorithms.histogram.class_statistics import ClassStatistics
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.global_cut import (
    Automatic,
    automatic,
    cut_after,
    exact_bins,
    first_best,
)
from workbench.algorithms.parameters import parameter
from workbench.algorithms.registry import METHODS, Method


class Percentile(Automatic):
    percent: float = parameter(
        50.0, "Share of the pixels in the dark class", low=0, high=100, unit="%"
    )


@automatic
def mean(given: MethodInput, options: Automatic) -> Cut:
    """The mean grey value, rounded down if the levels are whole.

    t = sum of i p(i). Dark defects are v <= t, bright ones v > t.
    Glasbey 1993, doi:10.1006/cgip.1993.1040
    """
    bins = exact_bins(given, options)
    stats = ClassStatistics(bins.centres, bins.counts)
    grey = stats.grey(stats.mean)
    return Cut(thresholds=(math.floor(grey) if given.histogram.step == 1 else grey,))


@automatic
def percentile(given: MethodInput, options: Percentile) -> Cut:
    """The cut whose dark class is nearest to the wanted share.

    Minimises |100 w(t) - percent|. Dark defects are v <= t, bright ones v > t.
    Doyle 1962, doi:10.1145/321119.321123
    """
    bins = exact_bins(given, options)
    below = bins.counts.cumsum()
    miss = abs(100 * below[:-1] - options.percent * below[-1]) / below[-1]
    return cut_after(bins, first_best(-miss), "Distance from the wanted share, %", miss)


@automatic
def moments(given: MethodInput, options: Automatic) -> Cut:
    """The cut whose two-level image can keep the first three moments.

    The dark share is (1 + g / sqrt(g^2 + 4)) / 2, where g is the skewness. Dark defects are v <= t,
    bright ones v > t.
    Tsai 1985, doi:10.1016/0734-189X(85)90133-1
    """
    bins = exact_bins(given, options)
    stats = ClassStatistics(bins.centres, bins.counts)
    offsets = stats.levels - stats.mean
    squares = bins.counts * offsets * offsets / stats.total
    skew = (squares * offsets).sum() / squares.sum() ** 1.5
    # Tsai's equations, solved about the mean, where they lose no digits.
    dark_count = (1 + skew / np.sqrt(skew * skew + 4)) / 2 * stats.total
    index = min(int(stats.dark_count.searchsorted(dark_count, "right")), len(bins) - 2)
    miss = abs(stats.dark_count - dark_count) * (100 / stats.total)
    return cut_after(bins, index, "Distance from the preserving share, %", miss)


METHODS.add(
    Method(
        id="mean",
        name="Mean",
        advice="A first guess when object and background cover about the same area.",
        parameters=Automatic,
        function=mean,
        family="Statistics",
        formula="The mean grey value, rounded down where the levels are whole numbers.",
        source=f"Glasbey, An analysis of histogram-based thresholding algorithms, 1993, {FIJI}",
    )
)
METHODS.add(
    Method(
        id="percentile",
        name="Percentile",
        advice="For when you know what share of the region is dark.",
        parameters=Percentile,
        function=percentile,
        family="Statistics",
        formula="The level at which the dark class is nearest to `percent` of the pixels.",
        source="Doyle, Operations useful for similarity-invariant pattern recognition, 1962, "
        f"{FIJI}",
    )
)
METHODS.add(
    Method(
        id="moments",
        name="Moments",
        advice="For poor contrast: it treats the image as a blurred two-level one.",
        parameters=Automatic,
        function=moments,
        family="Statistics",
        formula="Finds the two-level image with the same first three moments, and cuts at the "
        "first level where the dark class exceeds that image's dark share. The weld paper's "
        "eq. 19 prints m2 where m1 belongs.",
        source="W.-H. Tsai, Moment-preserving thresholding: a new approach, 1985, as given in "
        f"{WELD}; {NI}",
    )
)
