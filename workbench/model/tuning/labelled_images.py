"""An image with the pixels that are known to be defect or sound, by a reference or by strokes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.measure.indications import measure
from workbench.algorithms.windows.background import median_background
from workbench.algorithms.windows.smoothing import smooth
from workbench.formats.image import Image
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2
    from scipy.ndimage import gaussian_filter, uniform_filter


_EDGE, _SOUND = 0.4, 0.15
"""Under a stroke: the share of its peak contrast above which is defect, and below which is not."""
_PLAIN_CONTRAST = 2.5


@dataclass(frozen=True, eq=False)
class LabelledImage:
    image: Image
    defect: Mask
    known: Mask | None = None
    """The pixels whose class is known; None for all."""
    rough: bool = False
    """Whether `defect` was painted with a brush that may have spilt over the defects' edges."""


def labelled_by_strokes(image: Image, strokes: Sequence[Stroke]) -> LabelledImage:
    """Strokes that mark lie on defects and the others on sound metal. The rest is unknown."""
    defect, known = np.zeros(image.shape, bool), np.zeros(image.shape, bool)
    for stroke in strokes:
        stroke.paint(defect, stroke.marks)
        stroke.paint(known, True)
    return LabelledImage(image, defect, known, rough=True)


def trim_strokes(painted: Mask, plane: Plane) -> tuple[Mask, Mask]:
    """The painted pixels that stand out from their surround, and those that plainly do not.

    A stroke that shows no clear contrast, as one in the middle of a wide defect, is taken whole.
    """
    strokes = measure(painted, plane, None)
    defect, spilt = painted.copy(), np.zeros_like(painted)
    for index, (top, left, bottom, right) in enumerate(strokes.boxes.tolist()):
        own = strokes.mask_of(index)
        reach = max(6, round(strokes.area[index] / strokes.length[index]))
        box = np.s_[max(top - reach, 0) : bottom + reach, max(left - reach, 0) : right + reach]
        values = gaussian_filter(plane.values[box].astype(np.float32), 1)
        fitted = _against_surround(values, ~painted[box], reach)
        if fitted is None:
            continue
        down, across = top - box[0].start, left - box[1].start
        contrast = fitted[down : down + len(own), across : across + own.shape[1]][own]
        low, high = np.percentile(contrast, [3, 97])
        peak = high if high > -low else low
        if abs(peak) > _PLAIN_CONTRAST:
            defect[top:bottom, left:right][own] = contrast / peak > _EDGE
            spilt[top:bottom, left:right][own] = contrast / peak < _SOUND
    return defect, spilt


def look_alikes(painted: Mask, defect: Mask, plane: Plane) -> Mask:
    """Pixels that stand out from their background in the way that those of `defect` do."""
    if not defect.any():
        return defect
    # Padded, so that a stroke that covers the whole image still has an edge.
    radius = float(cv2.distanceTransform(np.pad(painted, 1).view(np.uint8), cv2.DIST_L2, 3).max())
    contrast = smooth(plane.values, max(1, radius / 8))
    contrast -= median_background(plane.values, max(41, round(10 * radius)) | 1)
    typical = float(np.median(contrast[defect]))
    return np.asarray(contrast * np.sign(typical) > _EDGE * abs(typical))


def _against_surround(values: Floats, unpainted: Mask, reach: int) -> Floats | None:
    """Each pixel's difference from the unpainted ones near it, in units of their own scatter."""
    if not unpainted.any():
        return None
    weights = unpainted.astype(np.float32)
    base = values - np.median(values[unpainted])
    side = 2 * reach + 1
    background = uniform_filter(base * weights, side) / (uniform_filter(weights, side) + 1e-6)
    difference: Floats = base - background
    scatter = 1.48 * float(np.median(np.abs(difference[unpainted])))
    return difference / max(scatter, 1e-3 * float(np.ptp(values)), 1e-30)
