"""Entropies of the co-occurrence matrix, which know how pixels relate to their neighbours."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.citations import WELD
from workbench.algorithms.histogram.binning import Bins
from workbench.algorithms.histogram.cooccurrence import count_pairs, quadrant_sums, step_for
from workbench.algorithms.method_input import Cut, Matrix, MethodInput
from workbench.algorithms.methods.global_cut import (
    Automatic,
    NoThreshold,
    automatic,
    cut_after,
    fiji_bins,
    first_best,
)
from workbench.algorithms.parameters import PIXELS, parameter
from workbench.algorithms.registry import METHODS, Method

_QUADRANTS = (
    "The matrix counts pairs of pixels `distance` apart, both inside the region. A threshold "
    "divides it into dark pairs A, bright pairs C, and the transitions B and D."
)
_PAL = f"Pal and Pal, Entropic thresholding, 1989, as given in {WELD}"


class Pairs(Automatic):
    distance: int = parameter(5, "Distance between a pair's pixels", low=1, high=500, unit=PIXELS)
    angle: float = parameter(
        45.0, "Direction of a pair: 0 is right and 90 down", low=-180, high=360, unit="°"
    )
    bins: int | None = parameter(
        None, "Greatest number of bins on each side of the matrix", low=4, high=1024, advanced=True
    )


@dataclass(frozen=True, eq=False)
class _Quadrants:
    """Rows are the quadrants A, B, C and D; columns are the cuts."""

    bins: Bins
    matrix: Matrix

    @cached_property
    def pairs(self) -> Floats:
        if not self.matrix.counts.any():
            raise NoThreshold("No two pixels of the region lie that far apart in that direction.")
        return quadrant_sums(self.matrix.counts)

    @cached_property
    def entropies(self) -> Floats:
        counts, pairs = self.matrix.counts, np.maximum(self.pairs, 1)
        logs = quadrant_sums(counts * np.log(np.maximum(counts, 1)))
        return np.where(pairs > 1, np.log(pairs) - logs / pairs, 0)


def _quadrants(given: MethodInput, options: Pairs) -> _Quadrants:
    step = step_for(options.distance, options.angle)

    def count() -> _Quadrants:
        bins = fiji_bins(given, options)
        counts = count_pairs(given.plane.values, given.inside, bins.tops, step)
        return _Quadrants(bins, Matrix(bins.tops, counts))

    return given.memo.get("co-occurrence", (step, options.bins), count)


def _with_matrix(
    choose: Callable[[MethodInput, Pairs], Cut],
) -> Callable[[MethodInput, Pairs], Cut]:
    method = automatic(choose)

    @wraps(choose)
    def shown(given: MethodInput, options: Pairs) -> Cut:
        cut = method(given, options)
        try:
            return cut if cut.reason else replace(cut, matrix=_quadrants(given, options).matrix)
        except NoThreshold:
            return cut

    return shown


@_with_matrix
def local_entropy(given: MethodInput, options: Pairs) -> Cut:
    """The cut with the most entropy within the two classes.

    Maximises (H(A) + H(C)) / 2, of the dark pairs A and the bright pairs C. Dark defects are v <=
    t, bright ones v > t.
    Pal and Pal 1989.
    """
    quadrants = _quadrants(given, options)
    entropy = quadrants.entropies[0::2].mean(axis=0)
    return cut_after(quadrants.bins, first_best(entropy), "Local entropy", entropy)


@_with_matrix
def joint_entropy(given: MethodInput, options: Pairs) -> Cut:
    """The cut with the most entropy in the transitions between the classes.

    Maximises (H(B) + H(D)) / 2, of the mixed pairs B and D. Dark defects are v <= t, bright ones v
    > t.
    Pal and Pal 1989.
    """
    quadrants = _quadrants(given, options)
    entropy = quadrants.entropies[1::2].mean(axis=0)
    return cut_after(quadrants.bins, first_best(entropy), "Joint entropy", entropy)


@_with_matrix
def relative_entropy(given: MethodInput, options: Pairs) -> Cut:
    """The cut whose matrix, made even within each quadrant, is nearest to the image's.

    Maximises the sum over the quadrants of P ln(P / cells). Dark defects are v <= t, bright ones v
    > t.
    Chang, Chen, Wang and Althouse 1994.
    """
    quadrants, plane, step = _quadrants(given, options), given.plane, given.histogram.step
    bins = quadrants.bins
    # The quadrants reach to black and white, not just over the occupied levels.
    cuts, level = bins.tops[:-1], step or float(bins.centres[1] - bins.centres[0])
    below = np.log(np.maximum(cuts - min(plane.black, bins.centres[0]), 0) / level + 1)
    above = np.log((max(plane.white, bins.tops[-1]) - cuts) / level)
    cells = np.stack([2 * below, below + above, 2 * above, below + above])
    shares = quadrants.pairs / quadrants.matrix.counts.sum()
    likeness = np.where(shares > 0, shares * (np.log(shares) - cells), 0).sum(axis=0)
    return cut_after(bins, first_best(likeness), "Likeness of the two-level matrix", likeness)


METHODS.add(
    Method(
        id="local-entropy",
        name="Local entropy",
        advice="For textured regions whose grey levels overlap; best on a small region.",
        parameters=Pairs,
        function=local_entropy,
        family="Co-occurrence",
        formula=f"{_QUADRANTS} Maximises the mean of the entropies of A and C.",
        source=_PAL,
    )
)
METHODS.add(
    Method(
        id="joint-entropy",
        name="Joint entropy",
        advice="Cuts where the edges are richest; for defects with a clear outline.",
        parameters=Pairs,
        function=joint_entropy,
        family="Co-occurrence",
        formula=f"{_QUADRANTS} Maximises the mean of the entropies of B and D.",
        source=_PAL,
    )
)
METHODS.add(
    Method(
        id="relative-entropy",
        name="Relative entropy",
        advice="For a small region around one defect, with its contrast stretched.",
        parameters=Pairs,
        function=relative_entropy,
        family="Co-occurrence",
        formula=f"{_QUADRANTS} Maximises the sum over the quadrants of P ln(P / cells), where P "
        "is the quadrant's share of the pairs and its cells reach to black and white.",
        source="Chang, Chen, Wang and Althouse, A relative entropy-based approach to image "
        f"thresholding, 1994, as given in {WELD}",
    )
)
