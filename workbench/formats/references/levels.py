"""Which grey levels of a reference are marked.

The numbers alone cannot tell: 60 is an object among labels, and background at a soft edge. How
they lie can. Labels are flat and end sharply, while soft edges and JPEG's ripples change from one
pixel to the next.
"""

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

_FEW_CLASSES = 32
"""Whole numbers that stay below this are classes, however they lie."""
_SOFT_SHARE = 0.25
_RIPPLE = 5
"""Of 255: how far a class in a soft picture may stray from its level."""
_VOID_REACH = 11


def marked_levels(values: Pixels, lossy: bool = False) -> Mask:
    """Every label and class above the background. Soft edges are cut half way up."""
    if values.dtype.kind == "f":
        values = np.nan_to_num(values, posinf=0, neginf=0)
    low, high = max(float(values.min()), 0), float(values.max())
    if low >= high:
        return np.full(values.shape, high > 0)
    above = values > low
    whole = values.dtype.kind != "f" or not (values % 1).any()
    faint = above & (values < high / 2 if low < high / 2 else values < high)
    if (whole and high < _FEW_CLASSES) or not faint.any():
        return above
    if not lossy and not _is_soft(values, above, faint):
        return above
    half = high / 2 if low < high / 2 else (low + high) / 2
    return (values >= half) | _faint_classes(
        np.rint(values.clip(0) * (255 / high)).astype(np.uint8)
    )


def is_void_ring(ring: Mask, objects: Mask) -> bool:
    """Whether `ring` is the band of "do not know" that Pascal VOC draws around each object."""
    if not (ring.any() and objects.any()):
        return False
    rim = _grown(objects, 1) & ~objects
    hugs = np.count_nonzero(ring & _grown(objects, _VOID_REACH)) > 0.5 * np.count_nonzero(ring)
    return bool(hugs and np.count_nonzero(rim & ring) > 0.75 * np.count_nonzero(rim))


def _is_soft(values: Pixels, above: Mask, faint: Mask) -> bool:
    """Whether many faint pixels meet another level without being part of a flat patch."""
    edge, mixed = np.zeros_like(above), np.zeros_like(above)
    for one, other in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        differs = values[one] != values[other]
        for here, there in ((one, other), (other, one)):
            edge[here] |= differs
            mixed[here] |= differs & above[there]
    corners = np.s_[:-1, :-1], np.s_[1:, :-1], np.s_[:-1, 1:], np.s_[1:, 1:]
    flat = np.logical_and.reduce([values[corners[0]] == values[corner] for corner in corners[1:]])
    for corner in corners:
        mixed[corner] &= ~flat
    return bool(np.count_nonzero(mixed & faint) > _SOFT_SHARE * np.count_nonzero(edge & faint))


def _faint_classes(levels: Pixels) -> Mask:
    """Each class below half way, which is a peak of the histogram, out to half of its level."""
    band = 2 * _RIPPLE + 1
    counts = np.pad(cv2.calcHist([levels], [0], None, [256], [0, 256]).ravel(), band)
    near = np.convolve(counts, np.ones(band), "same")
    marked, background = np.zeros(levels.shape, bool), None
    for level in range(128 + _RIPPLE):
        at = level + band
        tallest = counts[at] > 0 and counts[at - _RIPPLE : at + _RIPPLE + 1].argmax() == _RIPPLE
        if not tallest or near[at] < 3 * max(near[at - band], near[at + band]):
            continue
        if background is None:
            background = level
            continue
        within = (levels >= max(level - 2 * _RIPPLE, 0)) & (levels <= level + 2 * _RIPPLE)
        core = ~_grown(~within, 1)
        marked |= _grown(core, 4) & (levels >= (background + level) / 2)
    return marked


def _grown(mask: Mask, reach: int) -> Mask:
    square = np.ones((2 * reach + 1,) * 2, np.uint8)
    return np.asarray(cv2.dilate(np.ascontiguousarray(mask).view(np.uint8), square)).view(bool)
