"""The small filters that the detector is built from."""

from functools import cache

import numpy as np

from workbench.algorithms.arrays import Floats, Pixels
from workbench.algorithms.detector.resampling import reduce, resize
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_MEDIAN_CELLS = 8
"""Two passes of a 5 x 5 median act like one window of about this many cells."""
_CLOSING_CELLS = 13
_TREND = 0.4


@cache
def _disc(diameter: int) -> Pixels:
    return np.asarray(cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (diameter, diameter)))


def blur(values: Floats, sigma: float) -> Floats:
    """Borders repeat, since a mirror would turn every slope at the border into a valley."""
    window = (2 * int(3 * sigma + 0.5) + 1,) * 2
    return np.asarray(cv2.GaussianBlur(values, window, sigma, borderType=cv2.BORDER_REPLICATE))


def highest(values: Pixels, diameter: int, square: bool = False) -> Pixels:
    element = np.ones((diameter, diameter), np.uint8) if square else _disc(diameter)
    return np.asarray(cv2.dilate(values, element))


def opening(values: Pixels, diameter: int) -> Pixels:
    """Removes whatever is bright and narrower than `diameter`."""
    return np.asarray(cv2.morphologyEx(values, cv2.MORPH_OPEN, _disc(diameter)))


def closing(values: Floats, window: float) -> Floats:
    """Fills what has higher ground on both sides, and so leaves the foot of an edge alone."""
    rim = _CLOSING_CELLS
    cells = np.pad(reduce(values, max(window / _CLOSING_CELLS, 1)), rim, "edge")
    closed = cv2.morphologyEx(cells, cv2.MORPH_CLOSE, _disc(min(int(window), _CLOSING_CELLS)))
    return resize(closed[rim:-rim, rim:-rim], values.shape)


def pit_closing(values: Floats, window: int) -> Floats:
    """Fills only what has higher ground all round, and so leaves a long valley alone."""
    row, slant = np.ones((1, window), np.uint8), np.eye(int(window / 2**0.5) | 1, dtype=np.uint8)
    padded = np.pad(values, window, "edge")
    lines = row, row.T, slant, slant[::-1]
    closed = np.min([cv2.morphologyEx(padded, cv2.MORPH_CLOSE, line) for line in lines], axis=0)
    return np.asarray(closed[window:-window, window:-window])


def small_median(values: Floats, side: int) -> Floats:
    return np.asarray(cv2.medianBlur(values, side))


def medians(values: Floats, window: float) -> tuple[Floats, Floats]:
    """The plain median, which keeps to steps, and the median about the trend, which suits slopes.

    On a slope the plain median gives back the image itself, faint defects and all.
    """
    cells = reduce(values, window / _MEDIAN_CELLS)
    plain = small_median(small_median(cells, 5), 5)
    trend = blur(plain, _TREND * _MEDIAN_CELLS)
    trend += small_median(small_median(cells - trend, 5), 5)
    return resize(plain, values.shape), resize(trend, values.shape)


def without_skirts(contrast: Floats, share: float, diameter: int) -> Floats:
    """Zero where the contrast is positive but under a `share` of the highest nearby."""
    skirt = (contrast > 0) & (contrast < share * highest(contrast, diameter))
    return np.where(skirt, np.float32(0), contrast)
