"""What looks like a defect and is not: the foot of an edge, wide plains, the side of a wire."""

import math

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.compiling import Stretched, pixelwise
from workbench.algorithms.detector.filters import blur, closing, highest, opening
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.detector.resampling import reduce, stretch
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


def toe_doubt(background: Floats, roughness: Floats) -> Stretched:
    """From 1 on a crest or a plain, up to `_MOST_DOUBT` at the foot of higher ground."""
    ground = closing(reduce(background, _GROUND), 5)
    uphill = blur(highest(ground, _TOE_WINDOW) - ground, 1) / reduce(roughness, _GROUND)
    return stretch(
        np.minimum(np.sqrt(1 + (_TOE_SHARE * uphill) ** 2), _MOST_DOUBT), background.shape
    )


def noise_with_edges(grain: Floats, background: Floats, share: float) -> Floats:
    """With a `share` of the background's error at an edge, which it can misplace and round."""
    ground = reduce(background, _GROUND)
    step = stretch(_STEP_SHARE * (highest(ground, _STEP_WINDOW) - ground), background.shape)
    down, across = (cv2.Sobel(background, -1, *axis, scale=_SHIFT / 8) for axis in ((0, 1), (1, 0)))
    return _together(grain, down, across, step, share**2)


@pixelwise
def _together(grain: float, down: float, across: float, step: float, weight: float) -> float:
    return math.sqrt(grain * grain + weight * (down * down + across * across + step * step))


def without_wires(block: Floats, noise: Floats) -> Floats:
    """Less its thin bright lines, beside which the metal would look like a trough."""
    smooth = blur(block, 1)
    return _less_wire(block, smooth, opening(smooth, _WIRE), noise)


@pixelwise
def _less_wire(value: float, smooth: float, opened: float, noise: float) -> float:
    return value - max(smooth - opened - _WIRE_NOISE * noise, 0)


def plains(low: Mask) -> Mask:
    """The pieces too large to be a defect, such as the plate between a bead and a clear border."""
    return highest(seeded(low, low, _LARGEST_HOLLOW + 1).view(np.uint8), 5) > 0
