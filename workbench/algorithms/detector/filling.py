"""Replaces what is not the part (a surround, lettering, NaN) with more of the metal around it."""

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.detector.filters import blur
from workbench.algorithms.detector.resampling import reduce, resize

_COARSER = 0.05
"""The say that the next coarser scale has, where a neighbourhood that is all known has 1."""


def filled(values: Pixels, known: Mask) -> Floats:
    """With no edge left that could be taken for a toe, or for the wall of a hollow."""
    result = values.astype(np.float32)
    result *= known
    smooth = spread(reduce(result, 2), reduce(known.view(np.uint8), 2))
    np.copyto(result, resize(smooth, values.shape), where=~known)
    return result


def spread(weighted: Floats, weight: Floats) -> Floats:
    """Each pixel takes the mean of the known ones, at the finest scale at which there are some."""
    if weight.size == 1:
        return np.asarray(weighted / np.maximum(weight, 1e-20))
    weighted, weight = blur(weighted, 1), blur(weight, 1)
    coarse = resize(spread(reduce(weighted, 2), reduce(weight, 2)), weight.shape)
    return np.asarray((weighted + _COARSER * coarse) / (weight + _COARSER))
