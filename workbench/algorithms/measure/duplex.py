"""The basic spatial resolution, from a duplex-wire gauge of 13 pairs.

With A and B the depths of a pair's wires and C the depth between them, its dip is
(A + B - 2C) / (A + B). SRb is the diameter of the first pair whose dip is under 20 %.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.measure.gauge_profile import Profile
from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports

with lazy_imports():
    from scipy.ndimage import minimum_filter1d
    from scipy.signal import find_peaks

DIAMETERS = (0.8, 0.63, 0.5, 0.4, 0.32, 0.25, 0.2, 0.16, 0.13, 0.1, 0.08, 0.063, 0.05)
"""In millimetres, of the pairs D1 to D13. A pair's gap is as wide as its wires."""
RESOLVED, _NO_DIP = 0.2, 0.015
_HALF_A_STEP = math.log(1.125)
"""Between the diameters of two neighbouring pairs."""
_CLEARANCE, _NEARLY_ALL = 5, 11
_WIDEST_PITCH = 9
"""Millimetres from one pair to the next."""


@dataclass(frozen=True)
class Pair:
    number: int
    centre: float
    """Millimetres along the profile."""
    dip: float


@dataclass(frozen=True, eq=False)
class Duplex:
    profile: Profile
    pairs: tuple[Pair, ...]
    """From the thickest."""
    number: int
    """The first pair that is not resolved; the last, if all are."""
    interpolated: float | None
    """iSRb. None if the dips do not cross 20 %."""
    scale: float
    """The gauge's size in the image over its true size."""

    @property
    def resolution(self) -> float:
        """SRb."""
        return DIAMETERS[self.number - 1]


@dataclass(frozen=True)
class _Reading:
    """One guess at which peaks are which pairs."""

    first: int
    centres: tuple[float, ...]
    matched: int
    """How many pairs show two wires of like height, as far apart as they should be."""
    scale: float
    sign: int = 1


def measure_duplex(profile: Profile) -> Duplex:
    """The wires may be dark or bright, and the thick ones at either end."""
    readings = [
        replace(reading, sign=sign)
        for sign in (1, -1)
        for reading in _readings(*_peaks(profile, sign))
    ]
    readings.sort(key=lambda one: (-one.matched - len(one.centres), abs(math.log(one.scale))))
    best = next((reading for reading in readings if _is_gauge(profile, reading)), None)
    if best is None:
        raise WorkbenchError(
            "The line crosses no duplex-wire gauge. Draw it across all the pairs, from beyond the "
            "thickest to beyond the thinnest, and check the calibration."
        )
    if abs(math.log(best.scale)) > _HALF_A_STEP and len(best.centres) < len(DIAMETERS):
        raise WorkbenchError(
            "The wires are not of the sizes that the calibration gives, and not all 13 pairs are "
            "seen, so they cannot be numbered. Check the calibration."
        )
    pairs = tuple(_pair(profile, best, index) for index in range(len(best.centres)))
    lost = next((pair for pair in pairs if pair.dip < RESOLVED), None)
    if lost is None and pairs[-1].number < len(DIAMETERS):
        raise WorkbenchError(
            f"D{pairs[-1].number} is still resolved, and no thinner pair is seen. "
            "Draw the line on to the gauge's end."
        )
    if lost is pairs[0] and lost.number > 1:
        raise WorkbenchError("No resolved pair is seen. Start the line beyond the thickest pair.")
    interpolated = interpolate([pair.dip for pair in pairs], best.first)
    return Duplex(profile, pairs, (lost or pairs[-1]).number, interpolated, best.scale)


def interpolate(dips: Sequence[float], first: int = 0) -> float | None:
    """Where a parabola through two dips on either side gives 20 %. `first` is 0 for D1."""
    lost = next((index for index, dip in enumerate(dips) if dip < RESOLVED), 0)
    if not lost:
        return None
    sizes = DIAMETERS[first:]
    finer = [index for index in range(lost, min(lost + 2, len(dips))) if dips[index] >= _NO_DIP]
    finer = finer if lost in finer else []
    used = [*range(max(lost - (2 if finer else 3), 0), lost), *finer]
    straight = float(
        np.interp(RESOLVED, (dips[lost], dips[lost - 1]), (sizes[lost], sizes[lost - 1]))
    )
    if len(used) < 3:
        return straight
    curve = np.polyfit([sizes[index] for index in used], [dips[i] - RESOLVED for i in used], 2)
    roots = [float(root.real) for root in np.roots(curve) if not root.imag]
    root = min(roots, key=lambda root: abs(root - straight), default=straight)
    return root if 0.9 * sizes[lost] < root < 1.1 * sizes[lost - 1] else straight


def _is_gauge(profile: Profile, reading: _Reading) -> bool:
    """Grain falls into a few pairs by chance, but does not stand out of a smooth ground."""
    if reading.matched < 2 or reading.matched + len(reading.centres) < 8:
        return False
    values, x = reading.sign * profile.smoothed(0.6 * profile.pixel), profile.distances
    gaps = [
        values[np.abs(x - (one + other) / 2) < abs(other - one) / 6]
        for one, other in pairwise(reading.centres)
    ]
    wires = values[np.abs(x - reading.centres[0]) < 2 * DIAMETERS[reading.first] * reading.scale]
    ripple = np.median([np.ptp(gap) for gap in gaps])
    return bool(wires.max() - np.median(gaps[0]) > _CLEARANCE * ripple)


def _peaks(profile: Profile, sign: int) -> tuple[Floats, Floats]:
    """The place and the level of each wire, or of each pair that has merged."""
    values = sign * profile.smoothed(max(0.6 * profile.pixel, 0.02))
    least = max(6 * profile.noise, 0.004 * float(np.ptp(values)), 1e-12 * abs(values).max())
    reach = round(4 / profile.step)
    values = values + np.arange(len(values)) * least * 1e-9  # no two are equal, even if saturated
    at, found = find_peaks(values, prominence=least, width=(0, reach / 2), wlen=2 * reach)
    places = (found["left_ips"] + found["right_ips"]) / 2 * profile.step
    heights = values[at] - minimum_filter1d(values, reach)[at]
    # A saturated wire rings at both its edges, and so is found twice.
    own = found["left_ips"] > np.r_[-1, found["right_ips"][:-1]] - found["widths"] / 2
    # Ripples beside a wire are no wires.
    own &= heights > 0.4 * np.array([heights[np.abs(at - peak) < reach / 3].max() for peak in at])
    return places[own], heights[own]


def _readings(places: Floats, heights: Floats) -> list[_Reading]:
    readings = []
    for way, start in product((1, -1), range(len(places) - 1)):
        own = way * places[::way][start:], heights[::way][start:]
        size = (own[0][1] - own[0][0]) / 2
        if not 0.8 * DIAMETERS[-1] < size < 2 * DIAMETERS[0]:
            continue
        for first in {
            0,
            *np.flatnonzero(np.abs(np.log(np.divide(size, DIAMETERS))) < 0.25).tolist(),
        }:
            reading = _follow(*own, first, size / DIAMETERS[first])
            # Where nearly all the pairs are seen, their order counts for more than the calibration.
            if (
                abs(math.log(reading.scale)) < _HALF_A_STEP
                or len(reading.centres) - first >= _NEARLY_ALL
            ):
                readings.append(replace(reading, centres=tuple(way * at for at in reading.centres)))
    return readings


def _follow(places: Floats, heights: Floats, first: int, scale: float) -> _Reading:
    """Take the peaks for ever thinner pairs, for as long as they could be those."""
    centres: list[float] = []
    at, scales, previous = 0, [], math.inf
    for diameter in DIAMETERS[first:]:
        pitch = centres[-1] - centres[-2] if len(centres) > 1 else 0
        # Grain and dust between the pairs are far fainter than the next pair, or too near.
        while (
            centres
            and at < len(places)
            and (heights[at] < 0.25 * previous or places[at] < centres[-1] + 0.55 * pitch)
        ):
            at += 1
        if at >= len(places):
            break
        apart = (
            (places[at + 1] - places[at]) / (2 * diameter * scale) if at + 1 < len(places) else 9
        )
        is_double = apart < 1.4
        centre = float(places[at : at + 1 + is_double].mean())
        farthest = 1.5 * pitch or _WIDEST_PITCH * scale
        if centres and not 4 * diameter * scale < centre - centres[-1] < farthest:
            break
        if heights[at] > 1.5 * previous:
            break
        if is_double and 0.8 < apart < 1.2 and 0.7 < heights[at + 1] / heights[at] < 1.4:
            scales.append(float(apart * scale))
        centres.append(centre)
        previous, at = float(heights[at]), at + 1 + is_double
    return _Reading(first, tuple(centres), len(scales), float(np.median(scales[:5] or scale)))


def _pair(profile: Profile, reading: _Reading, index: int) -> Pair:
    centre, number = reading.centres[index], reading.first + index + 1
    diameter = DIAMETERS[number - 1] * reading.scale
    values, x = (
        reading.sign * profile.smoothed(diameter / 4, quartic=True),
        profile.distances - centre,
    )
    # The background is a straight line between the middles of the gaps on either side.
    others = [other - centre for other in reading.centres if other != centre]
    places, levels = [], []
    for side in (-1, 1):
        pitch = min((abs(at) for at in others if at * side > 0), default=min(map(abs, others)))
        middle = float(np.clip(side * pitch / 2, x[0], x[-1]))
        places.append(middle)
        levels.append(float(np.median(values[np.abs(x - middle) <= max(pitch / 10, profile.step)])))
    depths = values - np.interp(x, places, levels)
    # Folded about its middle, the pair has A and B in one peak, and noise cannot choose its C.
    near = np.abs(x) <= 2 * diameter + 2 * profile.pixel
    weights = (depths[near] - depths[near].max() / 3).clip(1e-300)
    middle, out = np.average(x[near], weights=weights), np.linspace(0, 2 * diameter, 41)
    folded = np.interp(middle + out, x, depths) + np.interp(middle - out, x, depths)
    dip = 1 - folded[0] / folded.max() if folded.max() > 0 else 0
    return Pair(number, centre + float(middle), float(dip))
