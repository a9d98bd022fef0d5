"""The profile across a gauge's wires, taken along them at whatever tilt they have.

Each pixel is placed by its distance across the wires, and none is interpolated. So a tilted gauge
is sampled finer than the pixels, and the measurement adds no blur of its own.
"""

import math
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels, Point, Spacing
from workbench.algorithms.cancellation import checkpoint
from workbench.errors import WorkbenchError

BAND_MM = 7
"""Nearly half of the wires' length."""
_STEPS_PER_PIXEL = 8
_MOST_TILT, _TILT_PIXELS, _LONGEST_MM = 30, 100_000, 400


@dataclass(frozen=True, eq=False)
class Profile:
    values: Floats
    step: float
    """Millimetres from one value to the next."""
    pixel: float
    noise: float
    """Of the mean over one pixel's width."""
    tilt: float
    """Of the wires from the nearest axis of the image, in degrees."""

    @property
    def distances(self) -> Floats:
        return np.arange(len(self.values)) * self.step

    def smoothed(self, sigma: float, quartic: bool = False) -> Floats:
        """By a parabola fitted under a Gaussian, or a quartic, which keeps a peak's full height."""
        spread = max(sigma / self.step, 0.7)
        x = np.arange(-math.ceil(5 * spread), math.ceil(5 * spread) + 1) / spread
        return _filtered(
            self.values, (15 - 10 * x**2 + x**4 if quartic else 3 - x**2) * np.exp(-(x**2) / 2)
        )


def gauge_profile(
    values: Pixels, start: Point, end: Point, spacing: Spacing, blank: Mask | None = None
) -> Profile:
    """NaN and `blank` pixels are left out."""
    pixel = min(spacing)
    along, across, grey = _band(values, start, end, spacing, blank)
    angle = _wire_angle(along, across, grey, pixel)
    place = along * math.cos(angle) + across * math.sin(angle)
    place -= place.min()
    lanes = ((across - across.min()) / pixel).astype(int)
    place, grey = _alike_lanes(place / pixel, lanes, grey)
    bins = (place * _STEPS_PER_PIXEL).astype(int)
    used, levels = np.bincount(bins) > 0, _means(bins, grey)
    even = np.interp(
        np.arange(len(used)) / _STEPS_PER_PIXEL, _means(bins, place)[used], levels[used]
    )
    scatter = 1.48 * float(np.median(np.abs(grey - levels[bins])))
    step, noise = pixel / _STEPS_PER_PIXEL, scatter / math.sqrt(len(grey) / max(place.max(), 1))
    heading = math.atan2((end[1] - start[1]) * spacing[0], (end[0] - start[0]) * spacing[1])
    return Profile(even, step, pixel, noise, abs((math.degrees(heading + angle) + 45) % 90 - 45))


def _band(
    values: Pixels, start: Point, end: Point, spacing: Spacing, blank: Mask | None
) -> tuple[Floats, ...]:
    """The pixels near the line: millimetres along it and across it, and their values."""
    (height, width), size = values.shape, np.array(spacing[::-1])
    if not all(0 <= x <= width and 0 <= y <= height for x, y in (start, end)):
        raise WorkbenchError(f"The line leaves the image, which is {width} x {height} pixels.")
    way = (np.subtract(end, start)) * size
    length, half = float(np.hypot(*way)), max(BAND_MM / 2, 3 * max(spacing))
    if not 10 * min(spacing) < length < _LONGEST_MM:
        raise WorkbenchError(
            f"The line is {length:.3g} mm long, and a duplex-wire gauge about 50. "
            "Check it, and the calibration."
        )
    left, top = np.maximum(np.minimum(start, end) - half / size, 0).astype(int)
    right, bottom = np.minimum(np.maximum(start, end) + half / size + 1, (width, height)).astype(
        int
    )
    x = (np.arange(left, right) + 0.5 - start[0]) * size[0]
    y = (np.arange(top, bottom)[:, None] + 0.5 - start[1]) * size[1]
    along, across = (x * way[0] + y * way[1]) / length, (y * way[0] - x * way[1]) / length
    grey = values[top:bottom, left:right]
    near = (along >= 0) & (along <= length) & (np.abs(across) <= half) & np.isfinite(grey)
    if blank is not None:
        near &= ~blank[top:bottom, left:right]
    if np.count_nonzero(near) < 50:
        raise WorkbenchError("There is no picture under the line.")
    return along[near], across[near], grey[near].astype(float)


def _alike_lanes(place: Floats, lanes: Integers, grey: Floats) -> tuple[Floats, Floats]:
    """Level the lanes of the band, and drop those that pass the wires' ends or a blemish.

    Each fraction of a pixel is seen by other lanes, so their differences would become a ripple.
    """
    cells = (place * 2).astype(int)
    for _ in range(3):
        expected = _means(cells, grey)[cells]
        grey = grey - _means(lanes, grey - expected)[lanes]
        misfits = np.sqrt(_means(lanes, (grey - _means(cells, grey)[cells]) ** 2))[lanes]
        kept = misfits <= 1.25 * np.median(misfits)
        place, lanes, grey, cells = place[kept], lanes[kept], grey[kept], cells[kept]
    return place, grey


def _wire_angle(along: Floats, across: Floats, grey: Floats, pixel: float) -> float:
    """From the line's normal: the one at which the profile is steepest."""
    some = np.random.default_rng(0).permutation(len(grey))[:_TILT_PIXELS]
    along, across, grey = along[some], across[some], grey[some]
    bell = np.exp(-(np.arange(-10, 11) ** 2) / 18)

    def sharpness(angle: float) -> float:
        checkpoint()
        # Only where every lane has a pixel, or the ends would count as edges.
        place = along + across * math.tan(angle)
        within = (place > margin) & (place < along.max() - margin)
        bins = ((place[within] - margin) / (pixel / 2)).astype(int)
        if not len(bins):
            return 0
        weights = _filtered(np.bincount(bins).astype(float), bell)
        profile = _filtered(np.bincount(bins, grey[within]).astype(float), bell) / np.maximum(
            weights, 1e-9
        )
        return float(np.square(np.diff(profile)).sum())

    best, margin = 0.0, float(np.abs(across).max()) * math.tan(math.radians(_MOST_TILT))
    for reach, count in ((_MOST_TILT, 41), (1.5, 11), (0.3, 13)):
        best = max(best + np.radians(np.linspace(-reach, reach, count)), key=sharpness)
    return float(best)


def _means(groups: Integers, values: Floats) -> Floats:
    return np.asarray(np.bincount(groups, values) / np.maximum(np.bincount(groups), 1))


def _filtered(values: Floats, kernel: Floats) -> Floats:
    return np.convolve(np.pad(values, len(kernel) // 2, "edge"), kernel / kernel.sum(), "valid")
