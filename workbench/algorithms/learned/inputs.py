"""What the network is shown. Training and use share this, and a shipped model depends on it."""

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

STRIDE = 32
"""The network's coarsest cell. Both sides of its input are multiples of this."""
_BANDS = ((2, 1, 2.0), (8, 4, 4.0), (32, 8, 12.0))
"""A background's sigma, the reduction at which it is taken, and the deviations that count as 1."""


def network_inputs(values: Floats, noise: Floats) -> Floats:
    """3 x H x W: the depth below three ever wider backgrounds, in units of the noise.

    So neither the exposure nor the bit depth matters.
    """
    size = values.shape[::-1]
    bands = np.empty((len(_BANDS), *values.shape), np.float32)
    for band, (sigma, reduction, unit) in zip(bands, _BANDS, strict=True):
        small = cv2.resize(values, None, None, 1 / reduction, 1 / reduction, cv2.INTER_AREA)
        background = cv2.resize(cv2.GaussianBlur(small, (0, 0), sigma / reduction), size)
        band[:] = drawn_in((background - values) / (unit * noise))
    return bands


def drawn_in(values: Floats) -> Floats:
    """asinh, several times as fast as NumPy's: linear near zero, and logarithmic far from it."""
    return np.asarray(np.copysign(cv2.log(np.abs(values) + np.sqrt(values * values + 1)), values))
