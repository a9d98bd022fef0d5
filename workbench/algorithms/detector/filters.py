"""The small filters that the detector is built from."""

from functools import cache

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Pixels
from workbench.algorithms.compiling import Stretched, aligned
from workbench.algorithms.detector.kernels import filters
from workbench.algorithms.detector.kernels.medians import LANES, medians_by_network, medians_of_25
from workbench.algorithms.detector.median_network import median_network
from workbench.algorithms.detector.resampling import reduce, resize, stretch
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_MEDIAN_CELLS = 8
"""Two passes of a 5 x 5 median act like one window of about this many cells."""
_CLOSING_CELLS = 13
_CELLS_ACROSS = 7
_TREND = 0.4
_WIDE, _MOST_UNROLLED = 24, 10


@cache
def _disc(diameter: int) -> Pixels:
    return np.asarray(cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (diameter, diameter)))


@cache
def _reaches(diameter: int, square: bool) -> Integers:
    element = np.ones((diameter, diameter)) if square else _disc(diameter)
    return np.asarray(element.sum(axis=0).astype(np.intp)[diameter // 2 :] // 2)


@cache
def _bell(sigma: float) -> tuple[float, ...]:
    reach = int(3 * sigma + 0.5)
    weights = cv2.getGaussianKernel(2 * reach + 1, sigma, cv2.CV_32F)[reach:, 0]
    return tuple(np.pad(weights, (0, -reach % filters.TAPS)))


def blur(values: Floats, sigma: float) -> Floats:
    """Borders repeat, since a mirror would turn every slope at the border into a valley."""
    weights = _bell(sigma)
    if len(weights) > _MOST_UNROLLED:
        window = (2 * int(3 * sigma + 0.5) + 1,) * 2
        return np.asarray(cv2.GaussianBlur(values, window, sigma, borderType=cv2.BORDER_REPLICATE))
    blurred, reach = aligned(values.shape), len(weights) - 1
    line = aligned((values.shape[1] + 2 * reach,), reach)
    filters.blur(np.ascontiguousarray(values, np.float32), weights, line, blurred)
    return blurred


def padded(values: Pixels, rim: int, border: int) -> Pixels:
    """As `np.pad`, in a fraction of the time. `border` is one of OpenCV's."""
    return np.asarray(cv2.copyMakeBorder(values, rim, rim, rim, rim, border))


def highest(values: Pixels, diameter: int, square: bool = False) -> Pixels:
    if square and diameter > _WIDE:
        return _highest_by_doubling(values, diameter)
    if values.dtype == np.float32:
        return _extreme(values, diameter, 1, square)
    element = np.ones((diameter, diameter), np.uint8) if square else _disc(diameter)
    return np.asarray(cv2.dilate(values, element))


def _extreme(values: Floats, diameter: int, sign: float, square: bool = False) -> Floats:
    """`diameter` is odd."""
    found, lines = (
        aligned(values.shape),
        aligned((2, values.shape[1] + diameter // 16 * 16 + 16), diameter // 2),
    )
    lines[:] = -np.inf
    filters.dilate(
        np.ascontiguousarray(values), _reaches(diameter, square), np.float32(sign), lines, found
    )
    return found


def _highest_by_doubling(values: Pixels, side: int) -> Pixels:
    """Each pass doubles the window. On one flat array, a step down is just a longer step."""
    around = cv2.copyMakeBorder(values, *(side // 2, side // 2 + 1) * 2, cv2.BORDER_REPLICATE)
    flat, (height, width) = around.ravel(), values.shape
    for stride in (around.shape[1], 1):
        covered = 1
        while step := min(covered, side - covered):
            flat, covered = (
                np.maximum(flat[: -step * stride], flat[step * stride :]),
                covered + step,
            )
    return flat[: height * around.shape[1]].reshape(height, -1)[:, :width]


def opening(values: Pixels, diameter: int) -> Pixels:
    """Removes whatever is bright and narrower than `diameter`."""
    if values.dtype == np.float32:
        return _extreme(_extreme(values, diameter, -1), diameter, 1)
    return np.asarray(cv2.morphologyEx(values, cv2.MORPH_OPEN, _disc(diameter)))


def closing(values: Floats, window: float) -> Floats:
    """Fills what has higher ground on both sides, and so leaves the foot of an edge alone."""
    rim, diameter = _CLOSING_CELLS, min(int(window), _CLOSING_CELLS)
    cells = reduce(values, window / _CLOSING_CELLS) if window > _CLOSING_CELLS else values
    cells = padded(cells, rim, cv2.BORDER_REPLICATE)
    closed = _extreme(_extreme(cells, diameter, 1), diameter, -1)[rim:-rim, rim:-rim]
    return resize(closed, values.shape)


def pit_closing(values: Floats, window: int) -> Floats:
    """Fills only what has higher ground all round, and so leaves a long valley alone."""
    row, slant = np.ones((1, window), np.uint8), np.eye(int(window / 2**0.5) | 1, dtype=np.uint8)
    around = padded(values, window, cv2.BORDER_REPLICATE)
    lines = row, row.T, slant, slant[::-1]
    closed = np.min([cv2.morphologyEx(around, cv2.MORPH_CLOSE, line) for line in lines], axis=0)
    return np.asarray(closed[window:-window, window:-window])


def small_median(values: Floats, side: int) -> Floats:
    if side != 5:
        return np.asarray(cv2.medianBlur(values, side))
    found, ranks = aligned(values.shape), aligned((5, values.shape[1] + 16), 2)
    medians_of_25(values, ranks, found)
    return found


def window_medians(cells: Floats) -> Floats:
    """Of the `_CELLS_ACROSS` squared around each. The borders mirror."""
    mirrored = padded(cells, _CELLS_ACROSS // 2, cv2.BORDER_REFLECT)
    found, count = np.empty(cells.shape, np.float32), _CELLS_ACROSS**2
    lanes = np.zeros((count + 2, LANES), np.float32)
    medians_by_network(mirrored, *median_network(count), lanes, found)
    return found


def medians(values: Floats, window: float) -> tuple[Stretched, Stretched]:
    """The plain median, which keeps to steps, and the median about the trend, which suits slopes.

    On a slope the plain median gives back the image itself, faint defects and all.
    """
    plain, trend = _median_cells(values, window)
    return stretch(plain, values.shape), stretch(trend, values.shape)


def trend_median(values: Floats, window: float) -> Floats:
    return resize(_median_cells(values, window)[1], values.shape)


def _median_cells(values: Floats, window: float) -> tuple[Floats, Floats]:
    cells = reduce(values, window / _MEDIAN_CELLS)
    plain = small_median(small_median(cells, 5), 5)
    trend = blur(plain, _TREND * _MEDIAN_CELLS)
    trend += small_median(small_median(cells - trend, 5), 5)
    return plain, trend


def positive(values: Floats) -> Floats:
    """As `values.clip(0)`, in a fifth of the time."""
    return np.asarray(cv2.threshold(values, 0, 0, cv2.THRESH_TOZERO)[1])
