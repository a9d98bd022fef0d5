"""The size of the grain, read so that rounding, JPEG and enlargement do not mislead."""

import math

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.bands import map_cores
from workbench.algorithms.detector.grain import band_of, repeat_factor, unclipped
from workbench.algorithms.detector.resampling import reduce
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

LEAST_FILM = 400
"""In pixels. A shorter image is a crop."""
_LEAST_BREADTH = 230
"""In grains."""
_SPECKS = np.ones((9, 9), np.uint8)
_FINEST = 0.7
_BANDS = 11
"""Each is wider than the last by the root of two."""
_PATCH, _PATCHES = 160, 14
_STRIDE = 7
"""Of the pixels that are read. One that the enlargement shares would see only its kinks."""
_RISE = 1.75
"""The grain is resolved once doubling the scale multiplies its strength by less than this."""
_LEVELLED = 1.45
"""A dip that stays above this, and then rises again, is only a pause in the climb."""
_REAL = 0.5
"""In grey levels. A weaker band may hold only what rounding and JPEG leave, which is flat too."""
_FAINT = 0.3
_GRAIN_SHARE = 1.04
"""The grain's size, over the scale at which it is resolved."""


def grain_scale(values: Pixels, known: Mask | None = None) -> float:
    """In pixels: 0.5 for independent pixels, and in proportion for an enlarged or unsharp image.

    Below the grain an image is smooth, so band-pass strength climbs steeply with scale. The grain
    is where that climb ends. The values are in steps of one grey level.
    """
    repeat = repeat_factor(values)
    known = None if known is None else known[::repeat, ::repeat]
    strengths = _strengths(values[::repeat, ::repeat], known)
    rises = strengths[2:] / np.maximum(strengths[:-2], 1e-6)
    if not len(rises) or rises.min() > 3:  # no grain at any scale: a drawing
        return 0.5 * repeat
    falling = np.append(rises[1:] < np.maximum(rises[:-1], _LEVELLED), True)
    level = np.flatnonzero((rises < _RISE) & falling & (strengths[2:] > _REAL))
    if not len(level):
        place = float(np.argmin(np.where(strengths[2:] > _FAINT, rises, np.inf))) - 0.5
    elif first := level[0]:
        place = first - min((_RISE - rises[first]) / max(rises[first - 1] - rises[first], 1e-6), 1)
    else:
        place = -1
    return repeat * max(0.5, float(_GRAIN_SHARE * _FINEST * 2 ** (place / 2)))


def coarsest_grain(values: Pixels, known: Mask | None) -> float:
    """The bound that keeps a narrow weld wider than the detector's windows. A crop has none."""
    if max(values.shape) < LEAST_FILM:
        return math.inf
    breadth = float(min(values.shape))
    if known is not None:
        step = max(1, min(values.shape) // 200)
        solid = cv2.morphologyEx(known[::step, ::step].astype(np.uint8), cv2.MORPH_CLOSE, _SPECKS)
        breadth = 2 * step * float(cv2.distanceTransform(np.pad(solid, 1), cv2.DIST_L2, 3).max())
    return max(breadth / _LEAST_BREADTH, 0.5)


def _strengths(values: Pixels, known: Mask | None) -> Floats:
    """Of each band, in the median of patches. The wider bands are read from reduced patches."""
    count = min(_BANDS, int(2 * math.log2(min(values.shape) / 8)) + 1)
    centres, reduced_by = _centres(values.shape, known), 0
    patches: list[Floats] = []
    bands: list[tuple[list[Floats], float]] = []
    for band in range(count):
        factor = 2 ** max(0, (band - 3) // 2)
        if factor != reduced_by:
            patches = unclipped([_patch(values, centre, factor) for centre in centres]) or patches
            reduced_by = factor
        if not patches:
            break
        bands.append((patches, _FINEST * 2 ** (band / 2) / factor))
    return np.array(map_cores(lambda one: _strength(*one), bands))


def _strength(patches: list[Floats], sigma: float) -> float:
    samples = (band_of(patch, sigma).ravel()[::_STRIDE] for patch in patches)
    return float(np.median([np.median(np.abs(one)) for one in samples]) * sigma**4)


def _centres(shape: tuple[int, ...], known: Mask | None) -> Pixels:
    """Rows and columns, spread evenly over the known pixels."""
    step = max(1, min(shape) // 40)
    grid = (
        np.ones([-(-side // step) for side in shape], bool)
        if known is None
        else known[::step, ::step]
    )
    places = np.argwhere(grid if grid.any() else ~grid) * step
    count = min(_PATCHES, math.ceil(len(places) * (step / _PATCH) ** 2))
    picks = np.random.default_rng(0).permutation(len(places))[:count]
    return np.asarray(places[picks])


def _patch(values: Pixels, centre: Pixels, factor: int) -> Floats:
    side = _PATCH * factor
    top, left = (centre - side // 2).clip(0, (np.array(values.shape) - side).clip(0)).tolist()
    return reduce(values[top : top + side, left : left + side], factor)
