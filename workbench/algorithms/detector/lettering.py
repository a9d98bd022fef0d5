"""Passes over lettering for `skip_lettering`, which stored recipes use. New ones have a region."""

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.detector.filters import closing, highest, opening
from workbench.algorithms.detector.resampling import resize
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


LETTER_FACTOR = 6
"""Lettering is sought in the image reduced by this much. The sizes below are in its cells."""
_STROKE = 19
_LEAST_HEIGHT = 10
"""In deviations of the noise."""
_LEAST_AREA, _LONGEST, _MOST_ELONGATION = 40, 200, 12
_STEEP = 0.5
"""Along three quarters of its outline, a letter falls this share of its height in three cells."""
_ALONE = 0.7
"""A letter stands this share of its height above its surround. A piece of a crest does not."""
_GAP, _HALO = 39, 13


def lettering(reduced: Floats, noise: Floats) -> Mask:
    """Bright strokes that are steep all round and not long, with the gaps between them."""
    height = reduced - opening(reduced, _STROKE)
    peak = highest(height, 7)
    strokes = (height > peak / 2) & (peak > _LEAST_HEIGHT * resize(noise, reduced.shape))
    thick = opening(strokes.view(np.uint8), 3)  # without wires, or the line of the film's edge
    # Closed first: the steep walls of a crack must not count as the outline of the metal by it.
    solid = cv2.morphologyEx(thick, cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))
    fall = highest(reduced, 3, square=True) + highest(-reduced, 3, square=True)
    letters = np.zeros(reduced.shape, np.float32)
    for outline in cv2.findContours(solid, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        if _is_letter(outline, reduced, height, fall):
            cv2.drawContours(letters, [outline], 0, (1,), cv2.FILLED)
    if not letters.any():
        return letters > 0
    return highest(np.maximum(letters, closing(highest(letters, 5), _GAP)), _HALO) > 0.5


def _is_letter(outline: Pixels, reduced: Floats, height: Floats, fall: Floats) -> bool:
    """A bead is long or crosses the image, and the metal between pores slopes off gently."""
    width, length = sorted(cv2.minAreaRect(outline)[1])
    if cv2.contourArea(outline) < _LEAST_AREA or length > min(_LONGEST, _MOST_ELONGATION * width):
        return False
    (x, y), (rows, columns) = outline[:, 0].T, height.shape
    if np.ptp(x) > 0.8 * columns or np.ptp(y) > 0.8 * rows:
        return False
    tallness = np.percentile(height[y.min() : y.max() + 1, x.min() : x.max() + 1], 90)
    inner = (x > 0) & (y > 0) & (x < columns - 1) & (y < rows - 1)
    steep = np.percentile(fall[y, x][inner], 25) > _STEEP * tallness
    return bool(steep and _above_surround(outline, reduced) > _ALONE * tallness)


def _above_surround(outline: Pixels, reduced: Floats) -> float:
    left, top = (outline[:, 0].min(axis=0) - 6).clip(0).tolist()
    right, bottom = (outline[:, 0].max(axis=0) + 7).tolist()
    near = reduced[top:bottom, left:right]
    own = np.zeros(near.shape, np.uint8)
    cv2.drawContours(own, [outline], 0, (1,), cv2.FILLED, offset=(-left, -top))
    ring = highest(own, 11) > highest(own, 5)
    if not ring.any():
        return 0
    return float(np.percentile(near[own > 0], 75) - np.percentile(near[ring], 75))
