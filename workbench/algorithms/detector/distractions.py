"""What looks like a defect and is not: the foot of an edge, wide plains, the side of a wire."""

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.detector.filters import blur, closing, highest, opening
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.detector.resampling import reduce, resize
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_SHIFT, _STEP_SHARE, _STEP_WINDOW = 0.3, 0.04, 7
"""The background may misplace an edge by this much of a pixel, and round its foot by this share."""
_GROUND = 4
"""The lie of the ground is read in the background reduced by this much."""
_LARGEST_HOLLOW = 400
"""In cells: a little more than the window that fills it."""
_TOE_SHARE, _TOE_WINDOW, _MOST_DOUBT = 0.05, 17, 1.6
"""A toe is uneven by this share of the rise beside it. The bound keeps undercut in view."""
_WIRE, _WIRE_NOISE = 7, 3
"""A wire is narrower than this, and stands more than this many deviations high."""


def toe_doubt(background: Floats, roughness: Floats) -> Floats:
    """From 1 on a crest or a plain, up to `_MOST_DOUBT` at the foot of higher ground."""
    ground = closing(reduce(background, _GROUND), 5)
    uphill = blur(highest(ground, _TOE_WINDOW) - ground, 1) / reduce(roughness, _GROUND)
    return resize(np.minimum(np.hypot(1, _TOE_SHARE * uphill), _MOST_DOUBT), background.shape)


def edge_error(background: Floats) -> Floats:
    """How wrong the background may be on an edge, which it can misplace, and at its foot."""
    down, across = (cv2.Sobel(background, -1, *axis, scale=_SHIFT / 8) for axis in ((0, 1), (1, 0)))
    ground = reduce(background, _GROUND)
    step = resize(_STEP_SHARE * (highest(ground, _STEP_WINDOW) - ground), background.shape)
    return np.asarray(cv2.magnitude(cv2.magnitude(down, across), step))


def without_wires(block: Floats, noise: Floats) -> Floats:
    """Less its thin bright lines, beside which the metal would look like a trough."""
    smooth = blur(block, 1)
    thin = smooth - opening(smooth, _WIRE)
    return np.asarray(block - (thin - _WIRE_NOISE * noise).clip(0))


def plains(low: Mask) -> Mask:
    """The pieces too large to be a defect, such as the plate between a bead and a clear border."""
    return highest(seeded(low, low, _LARGEST_HOLLOW + 1).view(np.uint8), 5) > 0
