"""Methods that maximise the summed entropy of the two classes: Kapur, Yen and Renyi."""

from typing import Literal

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.citations import FIJI, NI, WELD
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.global_cut import (
    Automatic,
    automatic,
    cut_after,
    fiji_bins,
    first_best,
)
from workbench.algorithms.parameters import parameter
from workbench.algorithms.registry import METHODS, Method

_NEAR = 5
"""Bins within which two of Renyi's three thresholds count as agreeing."""


class Kapur(Automatic):
    form: Literal["standard", "ni"] = parameter(
        "standard", "NI Vision's short form takes log(h + 1) for log(h)", advanced=True
    )


@automatic
def kapur(given: MethodInput, options: Kapur) -> Cut:
    """The cut with the greatest sum of the classes' Shannon entropies.

    A class's entropy is -sum (p / w) ln(p / w). Dark defects are v <= t, bright ones v > t.
    Kapur, Sahoo and Wong 1985, doi:10.1016/0734-189X(85)90125-2
    """
    bins = fiji_bins(given, options)
    entropy = _shannon(bins.counts, added=int(options.form == "ni"))
    return cut_after(bins, first_best(entropy), "Sum of class entropies", entropy)


@automatic
def yen(given: MethodInput, options: Automatic) -> Cut:
    """The cut with the greatest entropic correlation, which is Renyi's entropy of order 2.

    Maximises the sum over both classes of -ln sum (p / w)^2. Dark defects are v <= t, bright ones v
    > t.
    Yen, Chang and Chang 1995, doi:10.1109/83.366472
    """
    bins = fiji_bins(given, options)
    correlation = _renyi(bins.counts, 2)
    return cut_after(bins, first_best(correlation), "Entropic correlation", correlation)


@automatic
def renyi(given: MethodInput, options: Automatic) -> Cut:
    """A weighted mean of the best cuts by the entropies of order 1/2, 1 and 2.

    A class's entropy of order a is ln(sum (p / w)^a) / (1 - a). Dark defects are v <= t, bright
    ones v > t.
    Sahoo, Wilkins and Yeager 1997, doi:10.1016/S0031-3203(96)00065-9
    """
    bins = fiji_bins(given, options)
    entropies = _renyi(bins.counts, 0.5), _shannon(bins.counts), _renyi(bins.counts, 2)
    low, middle, high = sorted(first_best(entropy) for entropy in entropies)
    agreement = middle - low <= _NEAR, high - middle <= _NEAR
    votes = {(True, False): (0, 1, 3), (False, True): (3, 1, 0)}.get(agreement, (1, 2, 1))
    below = bins.counts.cumsum() / bins.counts.sum()
    weights = np.multiply(votes, (below[high] - below[low]) / 4)
    weights += below[low], 0, 1 - below[high]
    return cut_after(bins, int(weights @ (low, middle, high) + 1e-9))


def _both_sides(terms: Floats) -> Floats:
    """The sums over the dark and over the bright class at each cut."""
    return np.stack([terms[:-1].cumsum(), terms[:0:-1].cumsum()[::-1]])


def _shannon(counts: Floats, added: int = 0) -> Floats:
    sizes = _both_sides(counts)
    logs = _both_sides(counts * np.log(np.maximum(counts + added, 1)))
    return np.asarray((np.log(sizes) - logs / sizes).sum(axis=0))


def _renyi(counts: Floats, order: float) -> Floats:
    powers = _both_sides(counts**order) / _both_sides(counts) ** order
    return np.asarray(np.log(powers).sum(axis=0) / (1 - order))


METHODS.add(
    Method(
        id="kapur",
        name="Kapur",
        advice="For tiny defects with good contrast; Fiji's MaxEntropy and NI's entropy.",
        parameters=Kapur,
        function=kapur,
        family="Entropy",
        formula="Maximises the sum over both classes of -sum (p / w) ln(p / w).",
        source="Kapur, Sahoo and Wong, A new method for gray-level picture thresholding using "
        f"the entropy of the histogram, 1985, as given in {WELD}; {NI}",
        searched=True,
    )
)
METHODS.add(
    Method(
        id="yen",
        name="Yen",
        advice="Close to Kapur; for small defects in the tail of one large peak.",
        parameters=Automatic,
        function=yen,
        family="Entropy",
        formula="Maximises the sum over both classes of -ln sum (p / w)^2.",
        source="Yen, Chang and Chang, A new criterion for automatic multilevel thresholding, "
        f"1995, {FIJI}",
    )
)
METHODS.add(
    Method(
        id="renyi",
        name="Renyi entropy",
        advice="A compromise of three entropies, for when Kapur and Yen disagree.",
        parameters=Automatic,
        function=renyi,
        family="Entropy",
        formula="Finds the cuts that maximise the classes' Renyi entropies of order 1/2, 1 and 2, "
        "and averages them, weighted by the pixels outside and between them and by which lie "
        "within 5 bins of each other.",
        source=f"Sahoo, Wilkins and Yeager, Threshold selection using Renyi's entropy, 1997, "
        f"{FIJI}",
    )
)
