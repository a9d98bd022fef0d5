"""Gaussian smoothing at full depth, with mirrored borders."""

import math

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Pixels, Shape
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.windows.tiles import surroundings, tiled
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


def real_type(values: Pixels) -> np.dtype[np.floating]:
    """The least floating-point type that keeps every value."""
    return np.dtype(np.float64 if values.dtype == np.float64 else np.float32)


def mid_grey(plane: Plane) -> float:
    """Where a filter that removes the background puts it."""
    return plane.black + plane.full_scale / 2


def gaussian_window(sigma: float) -> Shape:
    side = 2 * math.ceil(4 * sigma) + 1
    return side, side


def smooth_within(values: Pixels, box: Box, sigma: float) -> Floats:
    """One box of the smoothed image."""
    window = gaussian_window(sigma)
    reach, block = window[0] // 2, surroundings(values, box, window)
    # Counting from one of the image's own values keeps a flat image exactly flat.
    origin = real_type(values).type(values[0, 0])
    blurred = cv2.GaussianBlur(block - origin, window, sigma)
    return np.asarray(blurred[reach : len(block) - reach, reach : block.shape[1] - reach] + origin)


def smooth(values: Pixels, sigma: float) -> Floats:
    """The image under a Gaussian of `sigma` pixels."""
    shape, window = values.shape, gaussian_window(sigma)
    return tiled(lambda box: smooth_within(values, box, sigma), shape, real_type(values), window)
