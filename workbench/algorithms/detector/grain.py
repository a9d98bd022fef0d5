"""The size of the grain as format version 1 measures it, and the parts that `scale` shares."""

import math

import numpy as np

from workbench.algorithms.arrays import Floats, Pixels
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_WORKING_GRAIN = 0.9
_LEAST_REDUCTION = 1.3
_PATCH = 224
_PATCHES = 16
_SIGMAS = 0.7 * 2 ** (np.arange(10) / 2)
_RISE = 1.75
"""Detail is resolved once doubling the scale multiplies its strength by less than this."""
_LEVELLED = 1.45
"""A dip that stays above this may be only a pause in the climb."""
_TERRACES = 0.6
"""A band weaker than this may hold only the enlarged terraces that rounding leaves on a slope."""
_ROUNDING = 0.11
"""The strength that rounding to whole numbers alone gives a band, times the band's sigma."""


def grain_size(values: Pixels) -> float:
    """In pixels: 0.5 for independent pixels, and in proportion for an enlarged or unsharp image.

    Below the grain an image is smooth, so band-pass strength climbs steeply with scale. The grain
    is the scale at which that climb ends, in the median of patches spread over the image.
    The values are in steps of one grey level.
    """
    repeat = repeat_factor(values)
    values = values[::repeat, ::repeat]
    sigmas = _SIGMAS[: max(0, int(2 * math.log2(min(values.shape) / 8)) + 1)]
    patches = unclipped(_patches(values)) if len(sigmas) >= 3 else []
    if not patches:
        return 0.5 * repeat
    rounding = _ROUNDING / sigmas
    strengths: list[Floats] = []
    rises: list[float] = []
    terraced = 0
    for index, sigma in enumerate(sigmas):
        measured = np.array([_strength(patch, sigma) for patch in patches])
        strengths.append(np.sqrt(np.maximum(measured**2 - rounding[index] ** 2, 0)))
        if index < 2:
            continue
        finer = strengths[-3]
        seen = finer > rounding[index - 2] / 2
        rise = np.where(seen, strengths[-1] / np.where(seen, finer, 1), 4)
        rises.append(float(np.median(rise)))
        if np.median(strengths[0]) < rounding[0] and np.median(measured) < _TERRACES:
            terraced = len(rises)
        elif rises[-1] < _LEVELLED:
            break
    if min(rises[terraced:], default=math.inf) < _RISE:
        rises[:terraced] = [max(rise, _RISE) for rise in rises[:terraced]]
    return repeat * _end_of_climb(rises)


def _end_of_climb(rises: list[float]) -> float:
    """The scale at which the rises come down through `_RISE` on the way to their lowest."""
    lowest = int(np.argmin(rises))
    if rises[lowest] > 3:  # no grain at any scale: a drawing
        return 0.5
    steep = [index for index in range(lowest) if rises[index] >= _RISE]
    if rises[lowest] >= _RISE:
        place = float(lowest)
    elif steep:
        before, after = rises[steep[-1] : steep[-1] + 2]
        place = steep[-1] + (before - _RISE) / (before - after)
    else:
        place = max((rises[0] - _RISE) / 0.45, -1)  # at the slope that real films show
    return max(0.5, float(_SIGMAS[0] * 2 ** (place / 2)))


def repeat_factor(values: Pixels) -> int:
    """The factor by which the image was enlarged by repeating its pixels, or 1."""
    factors = []
    for lines in (values, values.T):
        middle = lines[max(0, len(lines) // 2 - 120) :][:240, :: lines.shape[1] // 200 + 1]
        changes = np.flatnonzero((middle[1:] != middle[:-1]).any(axis=1))
        factors.append(np.mean(np.diff(changes)) if len(changes) > 8 else 1)
    return int(min(factors) + 0.05)


def _patches(values: Pixels) -> list[Floats]:
    height, width = values.shape
    rows = min(max(round(math.sqrt(_PATCHES * height / width)), 2), _PATCHES // 2)

    def starts(length: int, count: int) -> list[int]:
        count = min(count, -(-length // _PATCH))
        centres = (np.arange(count) + 0.5) * length / count
        return [int(at) for at in (centres - _PATCH / 2).clip(0, max(length - _PATCH, 0))]

    return [
        values[top : top + _PATCH, left : left + _PATCH].astype(np.float32)
        for top in starts(height, rows)
        for left in starts(width, _PATCHES // rows)
    ]


def unclipped(patches: list[Floats]) -> list[Floats]:
    """A clipped part shows no grain, so its edge would be taken for the finest detail."""
    lively = [patch for patch in patches if np.mean(patch[1:] != patch[:-1]) > 0.02]
    whole = [
        patch
        for patch in lively
        if max(np.mean(patch == patch.min()), np.mean(patch == patch.max())) < 0.3
    ]
    return whole or lively


def _strength(patch: Floats, sigma: float) -> float:
    return float(np.median(np.abs(band_of(patch, sigma)[::3, ::3]))) * sigma**4


def band_of(patch: Floats, sigma: float) -> Floats:
    """A fourth derivative, which slopes and the curve of a bead leave untouched."""
    band = cv2.GaussianBlur(patch - patch.mean(), (2 * math.ceil(5 * sigma) + 1,) * 2, sigma)
    for _ in range(2):
        band = cv2.Laplacian(band, -1)
    rim = min(round(3 * sigma), min(band.shape) // 3)
    return np.asarray(band[rim:-rim, rim:-rim], np.float32)


def working_factor(grain: float) -> float:
    """The reduction that brings a grain to the size for which the detector's windows are made."""
    factor = grain / _WORKING_GRAIN
    return factor if factor > _LEAST_REDUCTION else 1
