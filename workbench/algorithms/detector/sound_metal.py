"""Estimates of how a block would look without its dark defects. Each fails in its own way."""

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.detector.resampling import blur, reduce, resize

_MEDIAN_REACH = 8
"""Two passes of a 5 x 5 median act like one window of about this many cells."""
_CLOSING_CELLS = 13
_TREND = 0.4


def disc(diameter: int) -> Pixels:
    import cv2

    return np.asarray(cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (diameter, diameter)))


def medians(values: Floats, window: float) -> tuple[Floats, Floats]:
    """The plain median, which keeps to steps, and the median about the trend, which suits slopes.

    On a slope the plain median gives back the image itself, faint defects and all.
    """
    cells = reduce(values, window / _MEDIAN_REACH)
    plain = _median(cells)
    trend = blur(plain, _TREND * _MEDIAN_REACH)
    return resize(plain, values.shape), resize(trend + _median(cells - trend), values.shape)


def closing(values: Floats, window: float) -> Floats:
    """Fills what has higher ground on both sides, and so leaves the foot of an edge alone."""
    import cv2

    rim = _CLOSING_CELLS
    cells = np.pad(reduce(values, window / _CLOSING_CELLS), rim, "edge")
    closed = cv2.morphologyEx(cells, cv2.MORPH_CLOSE, disc(_CLOSING_CELLS))
    return resize(closed[rim:-rim, rim:-rim], values.shape)


def bridge(values: Floats, holes: Mask, guess: Floats, reach: float) -> Floats:
    """The image with its holes spanned by `guess`, bent to meet the pixels around them."""
    known = (~holes).astype(np.float32)
    weight = reduce(known, 2)
    misfit, share = reduce((values - guess) * known, 2), blur(weight, reach / 2) + 0.02
    bend = blur(misfit, reach / 2) / share
    bend += blur(misfit - bend * weight, reach / 2) / share
    return np.where(holes, np.maximum(guess + resize(bend, values.shape), values), values)


def _median(cells: Floats) -> Floats:
    import cv2

    return np.asarray(cv2.medianBlur(cv2.medianBlur(cells, 5), 5))
