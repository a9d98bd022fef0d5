"""Three ways of looking for a defect: as a spot, as a faint line, and as a wide hollow."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Box, Floats
from workbench.algorithms.detector.distractions import plains
from workbench.algorithms.detector.filters import (
    blur,
    closing,
    highest,
    opening,
    pit_closing,
    small_median,
    without_skirts,
)
from workbench.algorithms.detector.noise import texture
from workbench.algorithms.detector.resampling import enlarge_within, reduce, resize

SMOOTHING = 0.7

_SKIRT = 0.18
"""A spot ends where it has this share of its own contrast, however far above the noise that is."""
_SPECK_WEIGHT = 0.6
_SPOT_CLIP = 8
"""In deviations. Clipped before it is averaged, a grain of dust cannot pass for a pore."""

_DIRECTIONS = 12
_LINE_REACH = 10
"""A line is followed this far each way, at half size."""
_LINE_CLIP = 2
_LINE_EVIDENCE, _LINE_EXTENT = 7.5, 2.3
"""Averaging along a line leaves about a quarter of the noise, and a long mark is rarely chance."""
_LINE_CREST = 0.6
_LINE_LIFT = 1.5
"""The most that lying on a line adds to a pixel's own contrast."""

_HOLLOW_WINDOW, _SURROUNDINGS = 19, 31
_WIDEST_GROOVE = 3
"""Up to this reduction a hollow may be of any length, as lack of penetration is."""
_WIDEST_VALLEY = 6
"""At a greater reduction than this a valley is the part's own shape, and only a pit counts."""
_HOLLOW_NOISE = 0.9
_UPHILL_SHARE = 0.18
_HOLLOW_EVIDENCE = 1.5
_HOLLOW_RIM = 0.45
_LEAST_HOLLOW = 4


@dataclass(frozen=True, eq=False)
class View:
    """Both in units of noise."""

    extent: Floats
    """What an indication grows over."""
    evidence: Floats
    """What starts one."""

    def joined(self, other: "View") -> "View":
        extent = np.where(other.extent > 0, np.maximum(self.extent, other.extent), self.extent)
        return View(extent, np.maximum(self.evidence, other.evidence))


def spots(depth: Floats, speck: Floats, noise: Floats, roughness: Floats) -> View:
    """`depth` is the background less the image, and `speck` its finest contrast."""
    limit = _SPOT_CLIP * roughness
    spot = blur(np.minimum(np.maximum(depth, -limit), limit), 2)
    spot /= np.maximum(texture(spot), 0.55 * noise)
    extent = without_skirts(blur(depth, SMOOTHING) / noise, _SKIRT, 9)
    return View(extent, np.maximum(_SPECK_WEIGHT * speck, spot))


def lines(speck: Floats, extent: Floats) -> View:
    """The best mean along any direction, less that across it, so that a spot counts for nothing."""
    half = blur(reduce(speck.clip(-_LINE_CLIP, _LINE_CLIP), 2), 0.5)
    best, padded = np.zeros_like(half), np.pad(half, _LINE_REACH)
    for angle in np.arange(_DIRECTIONS // 2) * np.pi / _DIRECTIONS:
        one, other = _mean_along(padded, angle), _mean_along(padded, angle + np.pi / 2)
        np.maximum(best, np.maximum(one, other) - np.minimum(one, other).clip(0), out=best)
    best = resize(best, speck.shape)
    crest = _LINE_EXTENT * without_skirts(best, _LINE_CREST, 7)
    return View(np.minimum(crest, extent + _LINE_LIFT), _LINE_EVIDENCE * best)


def _mean_along(padded: Floats, angle: float) -> Floats:
    height, width = (side - 2 * _LINE_REACH for side in padded.shape)
    steps = np.arange(-_LINE_REACH, _LINE_REACH + 1)
    corners = np.rint(np.outer(steps, (np.sin(angle), np.cos(angle)))).astype(int) + _LINE_REACH
    total = np.zeros((height, width), np.float32)
    for top, left in corners.tolist():
        total += padded[top : top + height, left : left + width]
    return total / len(steps)


@dataclass(frozen=True, eq=False)
class Hollows:
    """What a closing fills in a much reduced image."""

    ceiling: Floats
    depth: Floats
    noise: Floats
    rim: Floats
    """The depth at which the nearest hollow ends, which is out of reach if there is none."""

    @classmethod
    def find(cls, reduced: Floats, factor: float, noise: Floats) -> "Hollows":
        """A dip at the foot of much higher ground is the toe of a bead, and is doubted."""
        smooth = small_median(reduced, 3)
        fill = closing if factor <= _WIDEST_VALLEY else pit_closing
        ceiling = fill(opening(smooth, 3), _HOLLOW_WINDOW)
        uphill = blur(highest(ceiling, _SURROUNDINGS, square=True) - ceiling, 2)
        noise = resize(noise, reduced.shape) * (_HOLLOW_NOISE * factor**0.4)
        noise, depth = np.hypot(noise, _UPHILL_SHARE * uphill), ceiling - smooth
        if factor > _WIDEST_GROOVE:
            depth[plains(depth > 2 * noise)] = 0
        deepest = highest(depth, 15)
        rim = np.where(deepest > _LEAST_HOLLOW * noise, _HOLLOW_RIM * deepest, 2 * deepest + noise)
        return cls(ceiling, depth, noise, rim)

    def view(self, smooth: Floats, shape: tuple[int, ...], box: Box) -> View:
        """Outlined on `smooth`, which is `box` of the image at its full `shape`."""
        ceiling, depth, noise, rim = (
            enlarge_within(part, shape, box)
            for part in (self.ceiling, self.depth, self.noise, self.rim)
        )
        sharp = np.minimum(ceiling - smooth, 1.3 * depth)
        return View(sharp * (sharp > rim) / noise, _HOLLOW_EVIDENCE * depth / noise)
