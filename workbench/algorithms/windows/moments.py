"""The mean and standard deviation in a moving window, in a time that does not depend on it."""

import math
from typing import NamedTuple

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Integers, Mask, Pixels, Shape
from workbench.algorithms.bands import map_bands
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.windows.kernels.sums import mark_windows, measure_windows, new_state
from workbench.algorithms.windows.tiles import map_tiles, mirrored_places, shape_of

_MARKING_TILE = (1024, 4096)


class Margin(NamedTuple):
    """How far from the mean a threshold lies, in the form that Niblack's family shares.

    It is offset + per_level x L + (per_deviation + per_both x L) x s. The level L is how far the
    mean lies from `base` in `direction`, and s is the deviation.
    """

    offset: float = 0
    per_level: float = 0
    per_deviation: float = 0
    per_both: float = 0
    base: float = 0
    direction: float = 1
    about_base: bool = False
    """Whether s is taken about `base` instead of about the mean."""

    def at(self, mean: Floats, deviation: Floats) -> Floats:
        level = np.maximum(self.direction * (mean - self.base), 0)
        if self.about_base:
            deviation = np.hypot(deviation, level)
        weight = self.per_deviation + self.per_both * level
        return np.asarray(self.offset + self.per_level * level + weight * deviation)


class Moments:
    """Window statistics of one image. They are the same however it is cut into boxes."""

    def __init__(self, values: Pixels, window: Shape) -> None:
        self._values, self._window = values, window
        self._grid = _fixed_point(values, window) if values.dtype.kind == "f" else (0.0, 1.0, 1.0)

    def within(self, box: Box) -> tuple[Floats, Floats]:
        """The mean and the standard deviation at each pixel of a box."""
        mean, deviation = np.empty(shape_of(box)), np.empty(shape_of(box))
        if mean.size:
            frame = self._frame(box)
            measure_windows(
                self._values, frame, self._grid, new_state(self._values, frame), mean, deviation
            )
        return mean, deviation

    def mark(self, margin: Margin, dark: bool) -> Mask:
        """The pixels that are darker, or brighter, than their mean by more than the margin."""
        mask, terms = np.empty(self._values.shape, bool), tuple(map(float, margin))

        def work(box: Box) -> None:
            frame, sign = self._frame(box), 1.0 if dark else -1.0
            mark_windows(
                self._values, frame, self._grid, new_state(self._values, frame), sign, terms, mask
            )

        map_tiles(work, mask.shape, self._window, _MARKING_TILE)
        return mask

    def _frame(self, box: Box) -> tuple[Integers, Integers, int, int, int]:
        (rows, columns), (height, width), shape = box, self._window, self._values.shape
        return (
            mirrored_places(rows.start - (height - 1) // 2, rows.stop + height // 2, shape[0]),
            mirrored_places(columns.start - width // 2, columns.stop + width // 2, shape[1]),
            int(columns.start),
            height,
            width,
        )


def moments_of(plane: Plane, window: Shape) -> Moments:
    """The plane's moments, kept so that a small box does not cost a pass over all of it."""
    return plane.memo.get("moments", window, lambda: Moments(plane.values, window))


def extent(values: Pixels, inside: Mask | None = None) -> tuple[float, float]:
    """The least and the greatest of the values that are `inside`, or of all."""

    def work(top: int, bottom: int) -> tuple[float, float]:
        band = values[top:bottom] if inside is None else values[top:bottom][inside[top:bottom]]
        return (float(band.min()), float(band.max())) if band.size else (math.inf, -math.inf)

    lows, highs = zip(*map_bands(work, values.shape), strict=True)
    return min(lows), max(highs)


def _fixed_point(values: Pixels, window: Shape) -> tuple[float, float, float]:
    """The finest grid of levels on which a window's sums are exact: 2^42 steps for 32 x 32."""
    low, high = float(values.min()), float(values.max())
    area_bits = (window[0] * window[1]).bit_length()
    level_bits = 53 - area_bits
    scale = math.ldexp(1, min(level_bits - math.frexp(high - low)[1], 900))
    return low, scale, math.ldexp(1, 2 * level_bits + area_bits - 62)
