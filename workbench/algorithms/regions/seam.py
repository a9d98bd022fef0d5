"""Finds the weld seam: the band that differs from the metal on both sides all along its length."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Pixels
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.regions.shapes import Polygon, Region
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_OVERVIEW_PIXELS = 30_000
_STRETCHES = 12
_LEAST_CONTRAST = 4.0
"""In units of the overview's roughness."""
_MARGIN = 0.2
"""Of the bead's width, on each side: undercut and toe cracks lie just outside it."""


@dataclass(frozen=True)
class _Band:
    """Rows `top` to `bottom` of the overview turned by `angle`."""

    merit: float
    angle: float
    top: int
    bottom: int
    sign: int
    contrast: float


def find_seam(plane: Plane) -> Region | None:
    """The bead of a straight or gently bent weld, with a margin; None if there is none."""
    overview = _overview(plane.values)
    if min(overview.shape) < 8:
        return None
    band = max((_best_band(overview, angle) for angle in range(0, 180, 3)), key=_merit)
    finer = band.angle + np.arange(-2, 2.1, 0.5)
    band = max((_best_band(overview, angle) for angle in finer), key=_merit)
    roughness = min(float(np.abs(np.diff(overview, axis=axis)).mean()) for axis in (0, 1))
    if band.contrast <= _LEAST_CONTRAST * roughness or band.merit <= 0:
        return None
    height, width = plane.shape
    points = _outline(overview, band) * (width / overview.shape[1], height / overview.shape[0])
    return Polygon(points=tuple((round(x, 1), round(y, 1)) for x, y in points.tolist()))


def _merit(band: _Band) -> float:
    return band.merit


def _overview(values: Pixels) -> Floats:
    shrink = max(1.0, math.sqrt(values.size / _OVERVIEW_PIXELS))
    size = max(1, round(values.shape[1] / shrink)), max(1, round(values.shape[0] / shrink))
    stride = max(1, int(shrink / 6))
    sampled = values[::stride, ::stride].astype(np.float32)
    return np.asarray(cv2.resize(sampled, size, interpolation=cv2.INTER_AREA), np.float32)


def _turn(overview: Floats, angle: float) -> tuple[Floats, Floats]:
    """The overview with lines at `angle` made level and NaN around it, and the map back to it."""
    height, width = overview.shape
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    size = round(width * abs(cos) + height * abs(sin)), round(width * abs(sin) + height * abs(cos))
    turn = np.array([[cos, -sin], [sin, cos]])
    shift = (np.array([width, height]) - 1) / 2 - turn @ (np.array(size) - 1) / 2
    back = np.column_stack([turn, shift])
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    turned = cv2.warpAffine(overview, back, size, flags=flags, borderValue=(math.nan,))
    return np.asarray(turned, np.float32), back


def _profiles(turned: Floats) -> tuple[Floats, Floats]:
    """The mean of each row in each stretch of the length, and the columns that bound those."""
    cuts = np.linspace(0, turned.shape[1], min(_STRETCHES, turned.shape[1]) + 1).astype(int)
    known = np.isfinite(turned)
    sums = np.add.reduceat(np.where(known, turned, 0), cuts[:-1], axis=1)
    with np.errstate(invalid="ignore"):
        return sums / np.add.reduceat(known, cuts[:-1], axis=1), cuts.astype(float)


def _best_band(overview: Floats, angle: float) -> _Band:
    checkpoint()
    profiles, cuts = _profiles(_turn(overview, angle)[0])
    known = np.isfinite(profiles)
    sums = np.pad(np.where(known, profiles, 0).cumsum(axis=0), ((1, 0), (0, 0)))
    counts = np.pad(known.cumsum(axis=0), ((1, 0), (0, 0)))
    rows = len(profiles)

    def mean(start: Pixels, size: int) -> Floats:
        low, high = start.clip(0, rows), (start + size).clip(0, rows)
        count = counts[high] - counts[low]
        return np.asarray((sums[high] - sums[low]) / np.where(count >= size / 3, count, np.nan))

    best = _Band(0, angle, 0, 0, 1, 0)
    for width in np.unique(np.geomspace(3, min(overview.shape) * 0.85, 14).astype(int)).tolist():
        tops, side = np.arange(rows - width), max(2, width // 3)
        middle = mean(tops, width)
        above, below = middle - mean(tops - side, side), middle - mean(tops + width, side)
        for sign, weight in ((1, 1.0), (-1, 0.5)):  # a bead is thicker, so on film it is brighter
            contrast = np.minimum(sign * above, sign * below)
            seen = np.isfinite(contrast).sum(axis=1)
            # The lower third, so that a letter or a shim, which is short, counts for nothing.
            typical = np.nan_to_num(np.sort(contrast, axis=1)[tops, seen // 3 % contrast.shape[1]])
            length = seen * cuts[-1] / contrast.shape[1]
            merit = weight * typical * length * width**0.25 * (seen >= 4)
            if len(merit) and merit[top := int(merit.argmax())] > best.merit:
                best = _Band(merit[top], angle, top, top + width, sign, typical[top])
    return best


def _outline(overview: Floats, band: _Band) -> Floats:
    """Follows each toe of the bead, and gives the points (x, y) around it in the overview."""
    turned, back = _turn(overview, band.angle)
    profiles, cuts = _profiles(turned * band.sign)
    width, middle = band.bottom - band.top, (band.top + band.bottom) // 2
    toes = np.array(
        [
            [middle - _reach(profile[middle::-1], width), middle + _reach(profile[middle:], width)]
            for profile in profiles.T
        ]
    )
    centres = (cuts[:-1] + cuts[1:]) / 2
    present = np.flatnonzero(np.isfinite(turned[band.top : band.bottom]).any(axis=0))
    along = np.linspace(present[0] - 1, present[-1] + 1, 5)
    upper = _smooth_curve(centres, toes[:, 0], band.top, along)
    lower = _smooth_curve(centres, toes[:, 1], band.bottom, along)
    margin = _MARGIN * np.median(lower - upper)
    x, y = np.r_[along, along[::-1]], np.r_[upper - margin, lower[::-1] + margin]
    return np.asarray(np.column_stack([x, y, np.ones_like(x)]) @ back.T + 0.5)


def _reach(outward: Floats, width: int) -> float:
    """How far from the middle the profile has fallen most of the way to the parent metal."""
    outward = outward[: width + 2]
    if np.isfinite(outward[: width // 2 + 2]).sum() < width // 2 + 2:
        return math.nan
    crest = int(np.argmax(outward[: width // 2]))
    floor = np.nanmin(outward[crest:])
    return crest + float(np.argmax(outward[crest:] <= floor + 0.3 * (outward[crest] - floor)))


def _smooth_curve(x: Floats, y: Floats, fallback: float, at: Floats) -> Floats:
    """A parabola through the known points, bar the quarter that fit it worst."""
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    if len(x) < 6:
        return np.full(len(at), float(np.median(y)) if len(y) else fallback)
    misfit = np.abs(y - np.median(y))
    for _ in range(3):
        kept = np.argsort(misfit)[: len(x) - len(x) // 4]
        curve = np.polyfit(x[kept], y[kept], 2)
        misfit = np.abs(y - np.polyval(curve, x))
    return np.asarray(np.polyval(curve, at.clip(x[kept].min(), x[kept].max())))
