"""How uneven the cap of a weld is. Its troughs are no defects while its crests are as high."""

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.compiling import pixelwise
from workbench.algorithms.detector.filters import blur, highest, medians
from workbench.algorithms.detector.resampling import reduce, stretch

_WINDOW, _CELL = 20, 4
"""At half size: a few ripples, and the cells in which crests are averaged."""
_HIGHEST_CREST, _DEEPEST_DIP = 6, 20
"""In deviations. A wire, a grain of tungsten or a cavity counts no more than this."""
_REACH, _SPREAD = 3, 5
"""In cells: the sigma of that average, and how far it is carried out to the toes."""
_SMOOTH = 0.6
"""In deviations: the mean height of crests on a smooth bead, with some room."""
_POWER = 0.75
"""Under 1, since a sharp defect shows among soft ripples that are nearly as deep."""


def unevenness(half: Floats, noise: Floats) -> Floats:
    """On a coarse grid: 1 on a plate or a smooth bead, and up to about 3 on a rough cap."""
    smooth = blur(half, 1)
    terms = smooth, medians(smooth, _WINDOW)[1], stretch(noise, half.shape)
    heights = _height(*terms, 1, _HIGHEST_CREST)
    crests = reduce(heights, _CELL)
    dips = reduce(_height(*terms, -1, _DEEPEST_DIP, into=heights), _CELL)
    # Ripples go as far up as down. Among crowded defects the dips outweigh the metal between them.
    balance = np.minimum(blur(crests, 2 * _REACH) / (blur(dips, 2 * _REACH) + 1e-6), 1)
    mean = blur(highest(blur(crests, _REACH) * balance, _SPREAD), _REACH / 2)
    return np.asarray(np.maximum(mean / _SMOOTH, 1) ** _POWER)


@pixelwise
def _height(value: float, trend: float, noise: float, sign: float, most: float) -> float:
    return min(max(sign * (value - trend) / noise, 0), most)
