"""Fiji's methods that seek a threshold equal to an average of the two class means."""

from functools import partial

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.citations import FIJI
from workbench.algorithms.histogram.binning import Bins
from workbench.algorithms.method_input import Curve, Cut, MethodInput
from workbench.algorithms.methods.global_cut import (
    FULL_DEPTH,
    Automatic,
    NoThreshold,
    automatic,
    cut_after,
    fiji_bins,
)
from workbench.algorithms.registry import METHODS, Method

_RIDLER = "Ridler and Calvard, Picture thresholding using an iterative selection method, 1978"


@automatic
def imagej_default(given: MethodInput, options: Automatic) -> Cut:
    """The midpoint of the means at the first cut, from the dark end, that comes up to it.

    t = (m1 + m2) / 2. Dark defects are v <= t, bright ones v > t.
    A variant of Ridler and Calvard 1978, doi:10.1109/TSMC.1978.4310039
    """
    bins = fiji_bins(given, options, FULL_DEPTH)
    midway = np.mean(_class_means(bins), axis=0)
    cuts = np.arange(len(midway))
    reached = (midway < cuts + 2) | (cuts >= len(bins) - 3)
    return _settled(bins, int(midway[reached.argmax()] + 0.5), midway)


@automatic
def isodata(given: MethodInput, options: Automatic) -> Cut:
    """The lowest cut that is the midpoint of its class means, all in whole bins.

    t = round((m1 + m2) / 2). Dark defects are v <= t, bright ones v > t.
    Ridler and Calvard 1978, doi:10.1109/TSMC.1978.4310039
    """
    bins = fiji_bins(given, options, FULL_DEPTH)
    dark, bright = np.floor(_class_means(bins))
    # Fiji leaves the threshold's own bin out of both classes.
    midway = np.floor((np.append(dark[0], dark[:-1]) + bright) / 2 + 0.5)
    cuts = np.arange(len(midway))
    second_occupied = (bins.counts[1:] > 0).argmax() + 1
    (found,) = ((midway == cuts) & (cuts > second_occupied)).nonzero()
    if not len(found):  # Fiji gives up here, having passed over the lowest cuts
        (found,) = (midway == cuts).nonzero()
    if not len(found):
        raise NoThreshold("No threshold lies midway between its class means.")
    return _settled(bins, int(found[0]), midway)


@automatic
def li(given: MethodInput, options: Automatic) -> Cut:
    """From the mean, move the cut to the logarithmic mean of the class means until it rests.

    t = (m1 - m2) / (ln m1 - ln m2). Dark defects are v <= t, bright ones v > t.
    Li and Tam 1998, doi:10.1016/S0167-8655(98)00057-9
    """
    bins = fiji_bins(given, options, FULL_DEPTH)
    dark, bright = _class_means(bins)
    targets = (bright - dark) / (np.log(bright) - np.log(dark))
    mean = np.average(np.arange(len(bins)), weights=bins.counts)
    index, seen = min(int(mean + 0.5), len(bins) - 1), set()
    while index not in seen:
        seen.add(index)
        index = int(targets[index] + 0.5) if index < len(targets) else 0
    return _settled(bins, index, targets)


def _class_means(bins: Bins) -> Floats:
    """The dark and the bright mean at each cut, in bins from the first."""
    count, moment = bins.counts.cumsum(), (bins.counts * np.arange(len(bins))).cumsum()
    dark, bright = moment[:-1] / count[:-1], (moment[-1] - moment[:-1]) / (count[-1] - count[:-1])
    return np.stack([dark, bright])


def _settled(bins: Bins, index: int, targets: Floats) -> Cut:
    thresholds = cut_after(bins, min(index, len(bins) - 2)).thresholds
    return Cut(thresholds=thresholds, criterion=partial(_miss, bins, targets))


def _miss(bins: Bins, targets: Floats) -> Curve:
    miss = abs(targets - np.arange(len(targets)))
    return Curve("Bins from the average of the means", bins.tops[:-1], miss)


METHODS.add(
    Method(
        id="imagej-default",
        name="ImageJ default",
        advice="Fiji's Default, for matching its results; close to Otsu.",
        parameters=Automatic,
        function=imagej_default,
        family="Clustering",
        formula="Raises the cut from the dark end until it comes within two levels of the "
        "midpoint of the class means, and takes that midpoint.",
        source=f"A variant of {_RIDLER}, {FIJI}",
    )
)
METHODS.add(
    Method(
        id="isodata",
        name="IsoData",
        advice="For two classes of similar spread; of several valleys it takes the darkest.",
        parameters=Automatic,
        function=isodata,
        family="Clustering",
        formula="The lowest t that equals the rounded midpoint of the means below and above t, "
        "each rounded down. The search starts above the second occupied level, and goes below it "
        "only if nothing is found.",
        source=f"{_RIDLER}, {FIJI}",
    )
)
METHODS.add(
    Method(
        id="li",
        name="Li",
        advice="For bright objects of varied brightness on a dark, quiet background.",
        parameters=Automatic,
        function=li,
        family="Entropy",
        formula="Minimum cross entropy by iteration: from the mean, t becomes (m1 - m2) / "
        "(ln m1 - ln m2) of the class means, rounded, until it rests. Grey levels are counted "
        "from the lowest one present.",
        source="Li and Tam, An iterative algorithm for minimum cross entropy thresholding, 1998, "
        f"{FIJI}",
    )
)
