"""The constants in which the refined detector differs from that of format version 1."""

import math
from typing import NamedTuple


class Edition(NamedTuple):
    smoothing: float
    """The sigma under which an indication is outlined."""
    suspect: float
    """In deviations: what lies this far below the first background is bridged over."""
    speck_weight: float
    """A single speck's evidence, over that of a spot of the same contrast."""
    slack: float
    """In deviations: how far the background may stand above the closing, as at a sharp edge."""
    edge_error: float
    """The share of the background's possible error on an edge that counts as noise."""
    line_extent: float
    """What the mean along a line is multiplied by, to outline it."""
    line_crest: float
    """A line ends sideways at this share of its own contrast."""
    line_lift: float
    """The most that lying on a line adds to a pixel's own contrast."""


VERSION_1 = Edition(0.7, 6.0, 0.6, 2, 1, 2.3, 0.6, 1.5)
REFINED = Edition(1.0, 5.7, 0, math.inf, 0.6, 3.2, 0.72, 0.8)
"""With the film's edges filled in and ripples allowed for, faint things can be trusted more.
Specks and the bound on the background earn nothing on any real set, and are switched off."""
