"""How uneven the cap of a weld is. Its troughs are no defects while its crests are as high."""

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.detector.filters import blur, highest, medians
from workbench.algorithms.detector.resampling import reduce, resize

_WINDOW, _CELL = 20, 4
"""At half size: a few ripples, and the cells in which crests are averaged."""
_HIGHEST_CREST = 6
"""In deviations. A wire or a grain of tungsten counts no more than this."""
_SMOOTH = 0.6
"""In deviations: the mean height of crests on a smooth bead, with some room."""
_POWER = 0.75
"""Under 1, since the metal between crowded defects looks like crests too."""


def unevenness(half: Floats, noise: Floats) -> Floats:
    """On a coarse grid: 1 on a plate or a smooth bead, and up to about 3 on a rough cap."""
    smooth = blur(half, 1)
    crests = (smooth - medians(smooth, _WINDOW)[1]) / resize(noise, half.shape)
    mean = blur(reduce(crests.clip(0, _HIGHEST_CREST), _CELL), 3)
    return np.asarray(np.maximum(blur(highest(mean, 5), 1.5) / _SMOOTH, 1) ** _POWER)
