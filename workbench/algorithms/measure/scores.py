"""How good a mask is. Only the pixels inside the region count; `inside` is None for all.

ME, NU, RAE and SM run from 0 (right) to 1 (wrong), after Nacereddine, Hamami and Ziou, "Image
Thresholding for Weld Defect Extraction in Industrial Radiographic Testing".
"""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels
from workbench.algorithms.bands import map_bands
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.measure.kernels.scores import count_components, sum_quality

_EVERYWHERE = np.zeros((0, 0), bool)


@dataclass(frozen=True)
class Overlap:
    """Pixel counts of a mask against a reference. Two empty masks agree perfectly."""

    counted: int
    marked: int
    defect: int
    hit: int

    @property
    def me(self) -> float:
        """Misclassification error: the share of pixels that are in the wrong class."""
        return _ratio(self.marked + self.defect - 2 * self.hit, self.counted, 0)

    @property
    def rae(self) -> float:
        """Relative area error: the difference of the two areas over the greater."""
        return _ratio(abs(self.marked - self.defect), max(self.marked, self.defect), 0)

    @property
    def dice(self) -> float:
        return _ratio(2 * self.hit, self.marked + self.defect, 1)

    @property
    def iou(self) -> float:
        return _ratio(self.hit, self.marked + self.defect - self.hit, 1)

    @property
    def precision(self) -> float:
        return _ratio(self.hit, self.marked, self.defect == 0)

    @property
    def recall(self) -> float:
        return _ratio(self.hit, self.defect, 1)

    @property
    def missed_share(self) -> float:
        """The share of defect pixels that is not marked."""
        return _ratio(self.defect - self.hit, self.defect, 0)

    @property
    def false_share(self) -> float:
        """The share of background pixels that is marked."""
        return _ratio(self.marked - self.hit, self.counted - self.defect, 0)


def overlap(mask: Mask, reference: Mask, inside: Mask | None = None) -> Overlap:
    def count(top: int, bottom: int) -> list[int]:
        marked, defect = mask[top:bottom], reference[top:bottom]
        counted = marked.size
        if inside is not None:
            region = inside[top:bottom]
            marked, defect, counted = marked & region, defect & region, _count(region)
        return [counted, _count(marked), _count(defect), _count(marked & defect)]

    return Overlap(*map(sum, zip(*map_bands(count, mask.shape), strict=True)))


def match_indications(
    mask: Mask, reference: Mask, inside: Mask | None = None
) -> tuple[int, int, int]:
    """Indications (found, missed, false). One shared pixel makes a match.

    The first two count pieces of the reference, and the last counts pieces of the mask.
    """
    mask, reference = np.ascontiguousarray(mask), np.ascontiguousarray(reference)
    region = _EVERYWHERE if inside is None else np.ascontiguousarray(inside)
    checkpoint()
    defects, found = count_components(reference, mask, region)
    checkpoint()
    marks, true = count_components(mask, reference, region)
    return found, defects - found, marks - true


def uniformity_and_shape(
    values: Pixels, mask: Mask, dark: bool, inside: Mask | None = None
) -> tuple[float, float]:
    """The two measures that need no reference, from one pass: (NU, SM).

    NU = marked share x marked variance / whole variance. SM = (1 - signed sum / sum) / 2 of the
    3 x 3 gradients, where a gradient is positive if the pixel is in the bright class and not below
    its neighbours' mean, or in the dark class and below it. Borders mirror. A flat image scores 0.
    """
    values, mask = np.ascontiguousarray(values), np.ascontiguousarray(mask)
    region = _EVERYWHERE if inside is None else np.ascontiguousarray(inside)
    # Sums about one of the values lose no digits to a large offset, and are exact if all are equal.
    origin = float(values.flat[0 if inside is None else int(inside.argmax())])
    bands = map_bands(
        lambda top, bottom: sum_quality(values, mask, region, origin, top, bottom).sum(axis=1),
        values.shape,
    )
    total, squares, signed, own_total, own_squares, own_signed, gradient = np.sum(bands, axis=0)
    counts = overlap(mask, mask, inside)
    spread = squares - _ratio(total**2, counts.counted, 0)
    own_spread = own_squares - _ratio(own_total**2, counts.marked, 0)
    agreement = (signed - 2 * own_signed) * (1 if dark else -1)
    nu, sm = _ratio(own_spread, spread, 0), (1 - _ratio(agreement, gradient, 1)) / 2
    return min(max(nu, 0.0), 1.0), min(max(sm, 0.0), 1.0)


def _count(mask: Mask) -> int:
    return int(np.count_nonzero(mask))


def _ratio(part: float, whole: float, if_none: float) -> float:
    return float(part / whole if whole > 0 else if_none)
