"""Kittler and Illingworth's fit of two normal classes, by search and by iteration."""

import math
from functools import partial

import numpy as np

from workbench.algorithms.citations import FIJI, SPARSE, WELD
from workbench.algorithms.histogram.class_statistics import ClassStatistics
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods import valley_constraint
from workbench.algorithms.methods.global_cut import (
    FULL_DEPTH,
    Automatic,
    NoThreshold,
    automatic,
    curve,
    cut_after,
    exact_bins,
    fiji_bins,
    shape_bins,
)
from workbench.algorithms.methods.valley_constraint import VALLEY_RULE
from workbench.algorithms.parameters import parameter
from workbench.algorithms.registry import METHODS, Method

_PAPER = "Kittler and Illingworth, Minimum error thresholding, 1986"
_MOST_STEPS = 10_000


class Kittler(Automatic):
    alpha: float = parameter(
        1.0, "Above 1, moves the threshold toward the defect side and marks less", low=0.5, high=2
    )

    def adjusted(self, threshold: float, given: MethodInput) -> float:
        if self.alpha != 1:
            black = given.plane.black
            grey = threshold - black
            threshold = black + (grey / self.alpha if given.dark else grey * self.alpha)
        return super().adjusted(threshold, given)


@automatic
def kittler(given: MethodInput, options: Kittler) -> Cut:
    """The cut at which two normal distributions fit the histogram best.

    Minimises J = 1 + 2 sum of w (ln s - ln w) over both classes. Dark defects are v <= t, bright
    ones v > t.
    Kittler and Illingworth 1986, doi:10.1016/0031-3203(86)90030-0
    """
    bins = exact_bins(given, options)
    stats = ClassStatistics(bins.centres, bins.counts)
    cost = np.full(len(bins) - 1, 1 + 2 * math.log(stats.scale))
    for count, variance in (
        (stats.dark_count, stats.dark_variance),
        (stats.bright_count, stats.bright_variance),
    ):
        share = count / stats.total
        cost += share * np.log(np.where(variance > 0, variance, np.nan) / (share * share))
    threshold = valley_constraint.best_plausible(given, shape_bins(given), bins.tops, -cost)
    return Cut(thresholds=(threshold,), criterion=partial(curve, bins, "Misfit J", cost))


@automatic
def min_error_iterative(given: MethodInput, options: Automatic) -> Cut:
    """From the mean, move the cut to where the two fitted distributions cross, until it rests.

    The crossing is the root of a t^2 - 2 b t + c, with a, b and c as below. Dark defects are v <=
    t, bright ones v > t.
    Kittler and Illingworth 1986, doi:10.1016/0031-3203(86)90030-0
    """
    bins = fiji_bins(given, options, FULL_DEPTH)
    stats = ClassStatistics(np.arange(len(bins), dtype=float), bins.counts)
    dark, bright = stats.dark_mean * stats.scale, stats.bright_mean * stats.scale
    dark_var, bright_var = (
        variance * stats.scale**2 for variance in (stats.dark_variance, stats.bright_variance)
    )
    odds = stats.bright_count / stats.dark_count
    a = 1 / dark_var - 1 / bright_var
    b = dark / dark_var - bright / bright_var
    c = dark**2 / dark_var - bright**2 / bright_var + np.log10(dark_var / bright_var * odds**2)
    crossings = np.floor((b + np.sqrt(b * b - a * c)) / a)
    index = min(int(stats.mean * stats.scale), len(bins) - 2)
    seen: set[int] = set()
    while index < len(crossings) and index not in seen and not np.isnan(crossings[index]):
        if not 0 <= crossings[index] < len(bins) or len(seen) > _MOST_STEPS:
            raise NoThreshold("The fitted classes do not cross within the histogram.")
        seen.add(index)
        index = int(crossings[index])
    return cut_after(bins, index)


METHODS.add(
    Method(
        id="kittler",
        name="Kittler",
        advice="The first choice for small, sparse defects once the background is flattened.",
        parameters=Kittler,
        function=kittler,
        family="Clustering",
        formula="Minimises J = 1 + 2 sum of w (ln s - ln w) over both classes, at every grey "
        "level. s is the class's own deviation: the weld paper's eq. 2 omits dividing by w. "
        f"Classes without variance are skipped. {VALLEY_RULE} Counted from black, the threshold is "
        "then multiplied by alpha for bright defects and divided by it for dark.",
        source=f"{_PAPER}, as given in {WELD}; alpha is from {SPARSE}",
        levels=("alpha",),
        usual=True,
        searched=True,
    )
)
METHODS.add(
    Method(
        id="min-error-iterative",
        name="Minimum error, iterative",
        advice="Fiji's MinError(I), for matching its results; Kittler is more dependable.",
        parameters=Automatic,
        function=min_error_iterative,
        family="Clustering",
        formula="Starts at the mean, fits a normal distribution to each class, and moves to where "
        "they cross, until the threshold repeats or they do not cross. As in Fiji, the logarithm "
        "in the crossing is to base 10.",
        source=f"{_PAPER}, {FIJI}",
    )
)
