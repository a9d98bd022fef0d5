"""Valley emphasis: Otsu's criterion, weighted toward thresholds that few pixels lie near."""

import math
from functools import partial

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.citations import NG_2006, NG_2013
from workbench.algorithms.histogram.binning import Bins
from workbench.algorithms.histogram.class_statistics import ClassStatistics
from workbench.algorithms.histogram.multilevel_search import MultilevelSearch
from workbench.algorithms.histogram.peaks import gaussian_window, spread
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods import valley_constraint
from workbench.algorithms.methods.global_cut import (
    Automatic,
    Classes,
    NoThreshold,
    automatic,
    curve,
    shape_bins,
)
from workbench.algorithms.methods.valley_constraint import VALLEY_RULE
from workbench.algorithms.parameters import parameter
from workbench.algorithms.registry import METHODS, Method


class Neighborhood(Automatic):
    length: int = parameter(
        11, "Bins around the threshold that count against it", low=1, high=255, unit="bins"
    )


class Gaussian(Classes):
    sigma: float = parameter(
        6.0, "Width of the Gaussian around the threshold", low=0.1, high=100, unit="bins"
    )


@automatic
def valley(given: MethodInput, options: Classes) -> Cut:
    """Otsu's criterion, weighted toward a level that few pixels have.

    Maximises (1 - p(t)) times the sum of w mean^2 over the classes. Dark defects are v <= t, bright
    ones v > t.
    Ng 2006, doi:10.1016/j.patrec.2006.03.009
    """
    bins = shape_bins(given, options)
    return _emphasise(given, bins, bins.counts, options.classes)


@automatic
def valley_neighborhood(given: MethodInput, options: Neighborhood) -> Cut:
    """Valley emphasis that looks at the bins near the cut.

    The weight is 1 minus the sum of p over `length` bins around t. Dark defects are v <= t, bright
    ones v > t.
    Fan and Lei 2012.
    """
    bins, window = shape_bins(given, options), np.ones(options.length | 1)
    if options.length % 2 == 0:
        window[[0, -1]] = 0.5
    return _emphasise(given, bins, spread(bins.counts, window), 2)


@automatic
def valley_gaussian(given: MethodInput, options: Gaussian) -> Cut:
    """Valley emphasis that weighs the bins near the cut by a Gaussian.

    The weight is 1 minus the sum of p(x) exp(-(x - t)^2 / 2 sigma^2). Dark defects are v <= t,
    bright ones v > t.
    Ng, Jargalsaikhan, Tsai and Lin 2013.
    """
    bins = shape_bins(given, options)
    window = gaussian_window(options.sigma, min(math.ceil(9 * options.sigma), len(bins)))
    return _emphasise(given, bins, spread(bins.counts, window), options.classes)


def _emphasise(given: MethodInput, bins: Bins, nearby: Floats, classes: int) -> Cut:
    """`nearby` is the number of pixels that count against a cut after each bin."""
    if classes > 2:
        return Cut(thresholds=_several_cuts(given, bins, nearby, classes))
    stats = ClassStatistics(bins.centres, bins.counts)
    scores = (1 - nearby[:-1] / stats.total) * (_offset(given, stats) + stats.between)
    threshold = valley_constraint.best_plausible(given, bins, bins.tops, scores)
    shown = scores * stats.scale * stats.scale
    return Cut(thresholds=(threshold,), criterion=partial(curve, bins, "Weighted moment", shown))


def _offset(given: MethodInput, stats: ClassStatistics) -> float:
    """What the sum of w mean^2, with grey counted from black, adds to the variance."""
    mean = (stats.grey(stats.mean) - given.plane.black) / stats.scale
    return min(mean * mean, 1e30)


def _several_cuts(
    given: MethodInput, bins: Bins, nearby: Floats, classes: int
) -> tuple[float, ...]:
    (filled,) = bins.counts.nonzero()
    if len(filled) < classes:
        raise NoThreshold(f"{len(filled)} occupied bins cannot make {classes} classes.")
    # All cuts in one gap make the same classes, so only the cheapest can win.
    gap = (bins.counts[:-1] > 0).cumsum() - 1
    cheapest = np.lexsort((nearby[:-1], gap))[filled[:-1]]
    stats = ClassStatistics(bins.centres[filled], bins.counts[filled])
    losses = np.tile(np.pad(nearby[cheapest] / stats.total, 1), (classes - 1, 1))
    search, offset = MultilevelSearch(stats, classes), _offset(given, stats)
    division = search.greatest_product(offset, losses)
    outermost = 0 if given.dark else -1
    share = (stats.dark_count if given.dark else stats.bright_count) / stats.total
    if division and share[division[outermost] - 1] > 1 - valley_constraint.LEAST_BACKGROUND:
        # Every cut took the far rim, and the whole part would be marked.
        losses[outermost, 1:-1][share > 0.5] = 1
        division = search.greatest_product(offset, losses)
    if division is None:
        raise NoThreshold(f"The histogram has too few valleys for {classes} classes.")
    return tuple(bins.tops[cheapest[start - 1]] for start in division)


METHODS.add(
    Method(
        id="valley",
        name="Valley emphasis",
        advice="For anything from no defect to large ones, on an even background.",
        parameters=Classes,
        function=valley,
        family="Valley emphasis",
        formula="Maximises (1 - p(t)) times the sum of w mean^2 over the classes, with grey "
        f"levels counted from black. {VALLEY_RULE} With more classes the weight is 1 minus the sum "
        "of p at every threshold, and the search is exact.",
        source=NG_2006,
        usual=True,
        searched=True,
    )
)
METHODS.add(
    Method(
        id="valley-neighborhood",
        name="Valley emphasis, neighbourhood",
        advice="Valley emphasis for ragged histograms, or classes of very different spread.",
        parameters=Neighborhood,
        function=valley_neighborhood,
        family="Valley emphasis",
        formula="Valley emphasis with the weight 1 minus the sum of p over `length` bins around "
        f"t. An even length takes half of each end bin. {VALLEY_RULE}",
        source="Fan and Lei, A modified valley-emphasis method for automatic thresholding, 2012, "
        f"as described in {NG_2013}",
    )
)
METHODS.add(
    Method(
        id="valley-gaussian",
        name="Valley emphasis, Gaussian",
        advice="The steadiest valley emphasis; lower sigma if faint defects are missed.",
        parameters=Gaussian,
        function=valley_gaussian,
        family="Valley emphasis",
        formula="Valley emphasis with the weight 1 minus the sum of p(x) exp(-(x - t)^2 / "
        "2 sigma^2). The paper's eq. 11 lacks the minus in the exponent; the window is not "
        f"normalised. {VALLEY_RULE} With more classes the sums at all thresholds are added, and "
        "the search is exact.",
        source=NG_2013,
        usual=True,
    )
)
