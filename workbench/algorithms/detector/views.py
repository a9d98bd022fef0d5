"""Ways of looking for a small defect: as a spot, as a round pit and as a faint line."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.detector.editions import Edition
from workbench.algorithms.detector.filters import (
    blur,
    without_skirts,
)
from workbench.algorithms.detector.noise import texture
from workbench.algorithms.detector.resampling import reduce, resize
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

SPECK_NOISE = 1.1
"""The least deviation of the finest contrast, over that of the grain."""

_SKIRT, _SKIRT_WINDOW = 0.18, 9
"""A spot ends where it has this share of its own contrast, however far above the noise that is."""
_SPOT_SIGMA, _SPOT_NOISE = 2, 0.55
"""That blur leaves at least this share of the grain."""
_SPOT_CLIP = 8
"""In deviations. Clipped before it is averaged, a grain of dust cannot pass for a pore."""

_PIT_SIGMA, _PIT_EVIDENCE = 1.5, 1.45
"""At half size."""
_PIT_NOISE = 0.33
"""The least deviation of the curvature, over that of the grain."""

_DIRECTIONS = 12
_LINE_REACH = 10
"""A line is followed this far each way, at half size."""
_LINE_CLIP = 2
"""In deviations, so that one deep spot does not make a line."""
_LINE_EVIDENCE = 7.5
"""Averaging along a line leaves about a quarter of the noise, and a long mark is rarely chance."""
_CREST_WINDOW = 7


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


def spots(
    depth: Floats,
    speck: Floats,
    noise: Floats,
    roughness: Floats,
    uneven: Floats | None,
    edition: Edition,
) -> View:
    """`depth` is the background less the image, and `speck` its finest contrast.

    On an `uneven` cap a spot needs more, and ends where it sinks into the ripples.
    """
    limit, least = _SPOT_CLIP * roughness, _SPOT_NOISE * noise
    if uneven is not None:
        least, noise = least * uneven, roughness
    spot = blur(np.minimum(np.maximum(depth, -limit), limit), _SPOT_SIGMA)
    spot /= np.maximum(texture(spot), least)
    extent = without_skirts(blur(depth, edition.smoothing) / noise, _SKIRT, _SKIRT_WINDOW)
    return View(extent, np.maximum(edition.speck_weight * speck, spot))


def pits(block: Floats, noise: Floats) -> Floats:
    """Evidence of a round pore: the lesser curvature, which no slope, toe or ripple has."""
    smooth = blur(reduce(block, 2), _PIT_SIGMA) * np.float32(_PIT_SIGMA**2 / 4)
    xx, yy, xy = (
        cv2.Sobel(smooth, -1, *orders, borderType=cv2.BORDER_REPLICATE)
        for orders in ((2, 0), (0, 2), (1, 1))
    )
    mean = (xx + yy) / 2
    lesser = mean - cv2.magnitude((xx - yy) / 2, xy)
    deviation = np.maximum(texture(mean, 2), _PIT_NOISE * resize(noise, mean.shape))
    return resize(_PIT_EVIDENCE * lesser / deviation, block.shape)


def lines(speck: Floats, extent: Floats, edition: Edition) -> View:
    """The best mean along any direction, less that across it, so that a spot counts for nothing."""
    half = blur(reduce(speck.clip(-_LINE_CLIP, _LINE_CLIP), 2), 0.5)
    best, padded = np.zeros_like(half), np.pad(half, _LINE_REACH)
    for angle in np.arange(_DIRECTIONS // 2) * np.pi / _DIRECTIONS:
        one, other = _mean_along(padded, angle), _mean_along(padded, angle + np.pi / 2)
        np.maximum(best, np.maximum(one, other) - np.minimum(one, other).clip(0), out=best)
    best = resize(best, speck.shape)
    crest = edition.line_extent * without_skirts(best, edition.line_crest, _CREST_WINDOW)
    return View(np.minimum(crest, extent + edition.line_lift), _LINE_EVIDENCE * best)


def _mean_along(padded: Floats, angle: float) -> Floats:
    height, width = (side - 2 * _LINE_REACH for side in padded.shape)
    steps = np.arange(-_LINE_REACH, _LINE_REACH + 1)
    corners = np.rint(np.outer(steps, (np.sin(angle), np.cos(angle)))).astype(int) + _LINE_REACH
    total = np.zeros((height, width), np.float32)
    for top, left in corners.tolist():
        total += padded[top : top + height, left : left + width]
    return total / len(steps)
