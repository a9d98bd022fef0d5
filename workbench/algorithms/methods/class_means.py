"""Methods that keep each class close to its mean: Otsu, clustering and metric."""

import math
from functools import partial
from itertools import pairwise

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.citations import NG_2006, NI
from workbench.algorithms.histogram.binning import Bins
from workbench.algorithms.histogram.class_statistics import ClassStatistics
from workbench.algorithms.histogram.multilevel_search import MultilevelSearch
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.global_cut import (
    Automatic,
    Classes,
    NoThreshold,
    automatic,
    curve,
    cut_after,
    exact_bins,
    first_best,
)
from workbench.algorithms.registry import METHODS, Method


@automatic
def otsu(given: MethodInput, options: Classes) -> Cut:
    """The cuts with the greatest between-class variance.

    Maximises the sum of w (mean - overall mean)^2 over the classes. Dark defects are v <= t, bright
    ones v > t.
    Otsu 1979, doi:10.1109/TSMC.1979.4310076
    """
    bins = exact_bins(given, options)
    stats = ClassStatistics(bins.centres, bins.counts)
    if options.classes == 2:
        between = stats.between
        shown = between * stats.scale * stats.scale
        return cut_after(bins, first_best(between), "Between-class variance", shown)
    return Cut(thresholds=tuple(bins.tops[start - 1] for start in _divide(stats, options.classes)))


@automatic
def clustering(given: MethodInput, options: Classes) -> Cut:
    """Cuts midway between the class means. Of all such, the tightest classes are Otsu's.

    t = (m1 + m2) / 2 of the neighbouring class means. Dark defects are v <= t, bright ones v > t.
    NI Vision 2019 Help.
    """
    bins = exact_bins(given, options)
    stats = ClassStatistics(bins.centres, bins.counts)
    division = _divide(stats, options.classes)
    means = [
        np.average(bins.centres[start:end] / stats.scale, weights=bins.counts[start:end])
        for start, end in pairwise((0, *division, len(bins)))
    ]
    midway = [float(dark + bright) / 2 * stats.scale for dark, bright in pairwise(means)]
    if given.histogram.step == 1:
        midway = [math.floor(level + 1e-9) for level in midway]
    if options.classes > 2:
        return Cut(thresholds=tuple(midway))
    miss = abs((stats.dark_mean + stats.bright_mean) / 2 - stats.levels[:-1]) * stats.scale
    label = "Distance from midway between the means"
    return Cut(thresholds=tuple(midway), criterion=partial(curve, bins, label, miss))


@automatic
def metric(given: MethodInput, options: Automatic) -> Cut:
    """The cut with the least summed absolute distance of the pixels from their class means.

    Minimises the sum of h(i) |i - class mean|. Dark defects are v <= t, bright ones v > t.
    NI Vision 2019 Help.
    """
    bins = exact_bins(given, options)
    distance = _distance_from_means(bins)
    return cut_after(bins, first_best(-distance), "Mean distance from the class mean", distance)


def _divide(stats: ClassStatistics, classes: int) -> tuple[int, ...]:
    if len(stats.counts) < classes:
        raise NoThreshold(f"{len(stats.counts)} occupied bins cannot make {classes} classes.")
    if classes == 2:
        return (first_best(stats.between) + 1,)
    return MultilevelSearch(stats, classes).greatest_variance()


def _distance_from_means(bins: Bins) -> Floats:
    """Distances above and below a mean balance, so one side of each class gives the sum."""
    stats = ClassStatistics(bins.centres, bins.counts)
    count = np.concatenate([[0], bins.counts.cumsum()])
    moment = np.concatenate([[0], (bins.counts * stats.levels).cumsum()])
    under = stats.levels.searchsorted(stats.dark_mean)
    dark = stats.dark_mean * count[under] - moment[under]
    over = stats.levels.searchsorted(stats.bright_mean, "right")
    bright = moment[-1] - moment[over] - stats.bright_mean * (count[-1] - count[over])
    return np.asarray(2 * (dark + bright) / stats.total * stats.scale)


METHODS.add(
    Method(
        id="otsu",
        name="Otsu",
        advice="For two or more classes of comparable size; it splits the background when "
        "defects are under about 5 %.",
        parameters=Classes,
        function=otsu,
        family="Clustering",
        formula="Maximises the between-class variance, the sum of w (mean - overall mean)^2 over "
        "the classes, by exact search over every grey level. The bright class's mean is summed "
        "from t + 1, which Ng's eq. 3 misprints. NI calls it inter variance.",
        source=f"Otsu, A threshold selection method from gray-level histograms, 1979; {NG_2006}",
        searched=True,
    )
)
METHODS.add(
    Method(
        id="clustering",
        name="Clustering",
        advice="Sorts the grey levels into two to five phases of comparable size.",
        parameters=Classes,
        function=clustering,
        family="Clustering",
        formula="Each threshold lies midway between the means of the classes beside it. Iterating "
        "the means can settle in several places; exact search finds the one with the tightest "
        "classes. Those are Otsu's classes, with the thresholds in the middle of any gap.",
        source=NI,
    )
)
METHODS.add(
    Method(
        id="metric",
        name="Metric",
        advice="Like Otsu, for classes of comparable size, but less swayed by outlying pixels.",
        parameters=Automatic,
        function=metric,
        family="Clustering",
        formula="Minimises the sum of h(i) |i - mean| over both classes, over every grey level.",
        source=NI,
    )
)
