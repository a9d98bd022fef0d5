"""Brings floating-point images onto the scale of whole numbers, where one step is one level."""

import numpy as np

from workbench.algorithms.arrays import Pixels
from workbench.algorithms.windows.tiles import tiled

_FEWEST_LEVELS = 64
"""A drawing in two tones is exact, not coarsely rounded."""
_MOST_LEVELS = 1 << 20
_SAMPLE = 1 << 16


def in_grey_steps(values: Pixels) -> tuple[Pixels, float]:
    """The values in units of their own rounding, and that unit. Integers come back as they are."""
    if values.dtype.kind != "f":
        return values, 1
    # Halved, so that the span of the widest floats does not overflow.
    low, high = float(values.min()) / 2, float(values.max()) / 2
    levels = np.unique(values.ravel()[:: values.size // _SAMPLE + 1]).astype(float) / 2
    gap = float(np.diff(levels).min(initial=(high - low) / _FEWEST_LEVELS))
    step = max(gap, (high - low) / _MOST_LEVELS) or 1
    steps = tiled(lambda box: (values[box].astype(float) / 2 - low) / step, values.shape, "f4")
    return steps, 2 * step
