"""What the network is shown. Training and use share this, and a shipped model depends on it."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Floats, Pixels
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

Part: TypeAlias = Literal["weld", "casting"]
STRIDE = 32
"""The network's coarsest cell. Both sides of the image are multiples of this."""
CHANNELS = 16


def network_inputs(values: Floats, noise: Floats, part: Part) -> Floats:
    """`CHANNELS` maps at half size, the size of `noise`. All but the last are in its units.

    So neither the exposure nor the bit depth matters.
    """
    maps = np.empty((CHANNELS, *noise.shape), np.float32)
    for own, (measured, unit) in zip(maps[:-1], _measures(values), strict=True):
        own[:] = drawn_in(measured / (unit * noise))
    maps[-1] = 1 if part == "weld" else -1
    return maps


def _measures(values: Floats) -> Iterator[tuple[Pixels, float]]:
    """Each with the deviations that count as 1."""
    fine = _blur(values, 2) - values
    yield from ((fine[row::2, column::2], 2) for row in (0, 1) for column in (0, 1))
    half = _shrunk(values, 2)
    size, quarter, smooth = half.shape[::-1], _shrunk(half, 2), _blur(half, 0.6)
    yield cv2.resize(_blur(quarter, 2), size) - half, 4
    yield cv2.resize(_blur(_shrunk(quarter, 2), 4), size) - half, 12
    # Unlike a blur, these backgrounds keep to an edge, and so show a void beside one.
    yield cv2.medianBlur(smooth, 5) - smooth, 1
    yield cv2.resize(cv2.medianBlur(cv2.medianBlur(quarter, 5), 5), size) - smooth, 2
    for way, side, unit in (
        (cv2.MORPH_CLOSE, 7, 3),
        (cv2.MORPH_CLOSE, 25, 6),
        (cv2.MORPH_OPEN, 9, 3),
    ):
        yield cv2.morphologyEx(smooth, way, np.ones((side, side), np.uint8)) - smooth, unit
    yield from _curvatures(half)


def _curvatures(half: Floats) -> Iterator[tuple[Pixels, float]]:
    """The slope, and how the image bends along the lie of the part, as a sound edge does not."""
    smooth = _blur(half, 1)
    across, down = _derivative(smooth, 1, 0) / 8, _derivative(smooth, 0, 1) / 8
    yield cv2.magnitude(across, down), 2
    cosine, sine = _blur(across * across - down * down, 3), _blur(2 * across * down, 3)
    strength = cv2.magnitude(cosine, sine) + np.float32(1e-12)
    cosine, sine = cosine / strength, sine / strength
    for blurred, unit in ((smooth, 4), (_blur(smooth, 2), 1)):
        xx, yy, xy = (_derivative(blurred, *orders) for orders in ((2, 0), (0, 2), (1, 1)))
        yield xx + yy - (xx - yy) * cosine - 2 * xy * sine, unit
    yield xx + yy - cv2.magnitude(xx - yy, 2 * xy), 1


def _blur(values: Floats, sigma: float) -> Floats:
    window = (2 * int(2.5 * sigma + 0.5) + 1,) * 2
    return np.asarray(cv2.GaussianBlur(values, window, sigma, borderType=cv2.BORDER_REPLICATE))


def _shrunk(values: Floats, factor: int) -> Floats:
    return np.asarray(cv2.resize(values, None, None, 1 / factor, 1 / factor, cv2.INTER_AREA))


def _derivative(values: Floats, across: int, down: int) -> Floats:
    return np.asarray(cv2.Sobel(values, -1, across, down, borderType=cv2.BORDER_REPLICATE))


def drawn_in(values: Floats) -> Floats:
    """asinh, several times as fast as NumPy's: linear near zero, and logarithmic far from it."""
    return np.asarray(np.copysign(cv2.log(np.abs(values) + np.sqrt(values * values + 1)), values))
