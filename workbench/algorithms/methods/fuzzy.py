"""Methods that let a pixel belong to its class by degrees: Huang and Shanbhag."""

from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Floats, Integers
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.citations import FIJI
from workbench.algorithms.histogram.class_statistics import ClassStatistics
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.global_cut import (
    Automatic,
    automatic,
    cut_after,
    fiji_bins,
    first_best,
)
from workbench.algorithms.registry import METHODS, Method

_CUTS_AT_ONCE = 32


@automatic
def huang(given: MethodInput, options: Automatic) -> Cut:
    """The cut that leaves the least doubt about which class the pixels belong to.

    Minimises the mean of -u ln u - (1 - u) ln(1 - u), where u = 1 / (1 + |v - class mean| / range).
    Dark defects are v <= t, bright ones v > t.
    Huang and Wang 1995, doi:10.1016/0031-3203(94)E0043-K
    """
    bins = fiji_bins(given, options)
    places = np.arange(len(bins), dtype=float)
    stats = ClassStatistics(places, bins.counts)
    dark_mean, bright_mean = stats.dark_mean * stats.scale, stats.bright_mean * stats.scale

    def fuzziness(cuts: Integers) -> Floats:
        own_mean = np.where(places <= cuts, dark_mean[cuts], bright_mean[cuts])
        # With membership 1 / (1 + d), Shannon's function is ln(1 + d) - d ln(d) / (1 + d).
        apart = abs(places - own_mean) / places[-1]
        doubt = np.log1p(apart) - apart * np.log(apart + 1e-300) / (1 + apart)
        return np.asarray((doubt * bins.counts).sum(axis=1) / stats.total)

    values = _at_every_cut(fuzziness, len(bins))
    return cut_after(bins, first_best(-values), "Fuzziness", values)


@automatic
def shanbhag(given: MethodInput, options: Automatic) -> Cut:
    """The cut at which the two classes hold the most nearly equal information.

    A class's information is its mean of -ln(membership). Dark defects are v <= t, bright ones v >
    t.
    Shanbhag 1994, doi:10.1006/cgip.1994.1037
    """
    bins = fiji_bins(given, options)
    places, counts = np.arange(len(bins)), bins.counts
    up_to = counts.cumsum()
    darker, brighter = up_to - counts, up_to[-1] - up_to

    def imbalance(cuts: Integers) -> Floats:
        dark = places <= cuts
        size = np.where(dark, up_to[cuts], brighter[cuts])
        membership = 1 - np.where(dark, darker, brighter) / (2 * size)
        information = counts / size * np.log(membership)
        return np.asarray(abs(np.where(dark, information, -information).sum(axis=1)))

    values = _at_every_cut(imbalance, len(bins))
    return cut_after(bins, first_best(-values), "Difference in information", values)


def _at_every_cut(criterion: Callable[[Integers], Floats], size: int) -> Floats:
    """Give `criterion` a column of a few cuts at a time, since each costs a row of all bins."""
    values = []
    for first in range(0, size - 1, _CUTS_AT_ONCE):
        checkpoint()
        values.append(criterion(np.arange(first, min(first + _CUTS_AT_ONCE, size - 1))[:, None]))
    return np.concatenate(values)


METHODS.add(
    Method(
        id="huang",
        name="Huang",
        advice="For large objects with soft edges.",
        parameters=Automatic,
        function=huang,
        family="Entropy",
        formula="A pixel's membership of its class is u = 1 / (1 + |v - class mean| / range). "
        "Minimises the mean of -u ln u - (1 - u) ln(1 - u).",
        source="Huang and Wang, Image thresholding by minimizing the measures of fuzziness, 1995, "
        f"{FIJI}",
    )
)
METHODS.add(
    Method(
        id="shanbhag",
        name="Shanbhag",
        advice="For broad histograms without a valley; erratic on narrow ones.",
        parameters=Automatic,
        function=shanbhag,
        family="Entropy",
        formula="A level's membership of its class is 1 minus half the share of the class that "
        "lies farther from the threshold. Minimises the difference between the two classes' "
        "means of -ln(membership).",
        source="Shanbhag, Utilization of information measure as a means of image thresholding, "
        f"1994, {FIJI}",
    )
)
