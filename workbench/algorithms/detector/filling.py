"""Replaces what is not the part (a surround, lettering, NaN) with more of the metal around it."""

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.detector.filters import blur
from workbench.algorithms.detector.resampling import reduce, resize
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

_COARSER = 0.05
"""The say that the next coarser scale has, where a neighbourhood that is all known has 1."""


def filled(values: Pixels, known: Mask) -> Floats:
    """With no edge left that could be taken for a toe, or for the wall of a hollow."""
    result = values.astype(np.float32)
    result *= known
    smooth = spread(reduce(result, 2), reduce(known.view(np.uint8), 2))
    return np.asarray(cv2.copyTo(result, known.view(np.uint8), resize(smooth, values.shape)))


def spread(weighted: Floats, weight: Floats) -> Floats:
    """Each pixel takes the mean of the known ones, at the finest scale at which there are some."""
    if weight.size == 1:
        return np.asarray(weighted / np.maximum(weight, 1e-20))
    weighted, weight = blur(weighted, 1), blur(weight, 1)
    coarse = resize(spread(reduce(weighted, 2), reduce(weight, 2)), weight.shape)
    return np.asarray((weighted + _COARSER * coarse) / (weight + _COARSER))
