"""Looks for wide, shallow defects: what a closing fills in a much reduced image."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask
from workbench.algorithms.bands import map_cores
from workbench.algorithms.compiling import pixelwise
from workbench.algorithms.detector.distractions import plains
from workbench.algorithms.detector.filters import (
    blur,
    closing,
    highest,
    opening,
    pit_closing,
    positive,
    small_median,
    trend_median,
    window_medians,
)
from workbench.algorithms.detector.noise import grain_noise
from workbench.algorithms.detector.resampling import cells_under, reduce, resize, stretch
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

_FACTORS = (3, 6, 12)
"""The reductions. Sizes below are in their cells."""
_FEWEST_CELLS = 6
_WINDOW, _SURROUNDINGS, _RIM_WINDOW = 19, 31, 15
_WIDEST_GROOVE = 3
"""Up to this reduction a hollow may be of any length, as lack of penetration is."""
_WIDEST_VALLEY = 6
"""At a greater reduction than this a valley is the part's own shape, and only a pit counts."""
_NOISE, _NOISE_GROWTH = 0.9, 0.4
"""Sound metal is the more uneven the wider one looks: by this power of the reduction."""
_UPHILL_SHARE = 0.18
_EVIDENCE = 1.5
_RIM = 0.45
"""A hollow ends at this share of its depth, if that is `_LEAST_DEPTH` deviations or more."""
_LEAST_DEPTH, _PLAIN_DEPTH = 4, 2
_MOST_SHARPENING = 1.3
"""The full-size image outlines a hollow, and may make it this much deeper."""
_CLEARANCE = _WINDOW
"""From filled-in metal, at which a hollow counts in full."""
_RIPPLE_POWER = 2.5
_MOTTLE, _MOTTLE_WINDOW = 10, 13
"""A hollow's noise is at least this many times the mean size of both bumps and dips around it."""


@dataclass(frozen=True, eq=False)
class Hollows:
    ceiling: Floats
    depth: Floats
    noise: Floats
    rim: Floats
    """The depth at which the nearest hollow ends, which is out of reach if there is none."""

    @classmethod
    def find(cls, smooth: Floats, factor: float, noise: Floats) -> "Hollows":
        """A dip at the foot of much higher ground is the toe of a bead, and is doubted."""
        fill = closing if factor <= _WIDEST_VALLEY else pit_closing
        ceiling = fill(opening(smooth, 3), _WINDOW)
        uphill = blur(highest(ceiling, _SURROUNDINGS, square=True) - ceiling, 2)
        noise = resize(noise, smooth.shape) * (_NOISE * factor**_NOISE_GROWTH)
        noise, depth = np.sqrt(noise**2 + (_UPHILL_SHARE * uphill) ** 2), ceiling - smooth
        if factor > _WIDEST_GROOVE:
            depth[plains(depth > _PLAIN_DEPTH * noise)] = 0
        deepest = highest(depth, _RIM_WINDOW)
        rim = _rim(deepest, noise)
        return cls(ceiling, depth, noise, rim)

    def doubted(self, smooth: Floats, ripples: Floats, known: Mask | None) -> "Hollows":
        """Less sure on a rough cap, and where one of its walls would be filled-in metal."""
        depth, shape = self.depth, self.depth.shape
        if known is not None:
            real = (resize(known.view(np.uint8) * np.uint8(255), shape) > 127).view(np.uint8)
            clearance = cv2.distanceTransform(real, cv2.DIST_L2, 3)
            depth = depth * (np.minimum(clearance, _CLEARANCE) / _CLEARANCE) ** 2
        about = smooth - trend_median(smooth, _MOTTLE_WINDOW)
        bumps, dips = (window_medians(reduce(positive(side * about), 3)) for side in (1, -1))
        mottle = _MOTTLE * resize(blur(np.minimum(bumps, dips), 1), shape)
        noise = np.maximum(self.noise * resize(ripples, shape) ** _RIPPLE_POWER, mottle)
        return replace(self, depth=depth, noise=noise)

    @cached_property
    def _clearness(self) -> Floats:
        return self.depth / self.noise

    def is_flat(self, shape: tuple[int, ...], box: Box) -> bool:
        """Whether no hollow reaches `box` of the image at its full `shape`, as is usual."""
        near = cells_under(box, self.depth.shape, shape)
        return not (self._clearness[near] > _PLAIN_DEPTH).any()

    def raised(self, evidence: Floats, shape: tuple[int, ...], box: Box) -> Floats:
        return _raised(evidence, stretch(self._clearness, shape, box))

    def reach(self, shape: tuple[int, ...], box: Box) -> Box | None:
        """The part of `box` in which a hollow is deep enough to be outlined, if any."""
        near = cells_under(box, self.depth.shape, shape)
        deep = _MOST_SHARPENING * self.depth[near] > self.rim[near]
        if not deep.any():
            return None

        def span(axis: int) -> slice:
            first, last = np.flatnonzero(deep.any(axis=1 - axis))[[0, -1]] + near[axis].start
            cell, side = shape[axis] / self.depth.shape[axis], box[axis]
            start = min(max(int((first - 1) * cell), side.start), side.stop - 1)
            return slice(start, min(max(int((last + 2) * cell), start + 1), side.stop))

        return span(0), span(1)

    def widened(self, extent: Floats, smooth: Floats, shape: tuple[int, ...], box: Box) -> Floats:
        """With the hollows, outlined on `smooth`. Both are `box` of the image's full `shape`."""
        parts = self.ceiling, self.depth, self.noise, self.rim
        return _widened(extent, smooth, *(stretch(part, shape, box) for part in parts))


@pixelwise
def _rim(deepest: float, noise: float) -> float:
    return _RIM * deepest if deepest > _LEAST_DEPTH * noise else 2 * deepest + noise


@pixelwise
def _raised(evidence: float, clearness: float) -> float:
    return max(evidence, _EVIDENCE * clearness)


@pixelwise
def _widened(
    extent: float, value: float, ceiling: float, depth: float, noise: float, rim: float
) -> float:
    sharp = min(ceiling - value, _MOST_SHARPENING * depth)
    return max(extent, sharp / noise) if (sharp > rim) & (sharp > 0) else extent


def find_hollows(
    half: Floats, noise: Floats, shortest_side: int, ripples: Floats | None, known: Mask | None
) -> list[Hollows]:
    """At each reduction that the image is large enough for. With `ripples`, they are doubted."""
    factors = [one for one in _FACTORS if shortest_side >= _FEWEST_CELLS * one]
    # Fine grain averages away in a wide hollow, and coarse grain does not.
    calm = np.minimum(noise, resize(grain_noise(reduce(half, 2)), noise.shape))

    def find(factor: float) -> Hollows:
        smooth = small_median(reduce(half, factor / 2), 3)
        found = Hollows.find(smooth, factor, calm)
        return found if ripples is None else found.doubted(smooth, ripples, known)

    return map_cores(find, factors)
