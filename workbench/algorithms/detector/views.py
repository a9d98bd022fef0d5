"""Ways of looking for a small defect: as a spot, as a round pit and as a faint line."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from workbench.algorithms.arrays import Floats, Integers
from workbench.algorithms.compiling import Stretched, pixelwise
from workbench.algorithms.detector.editions import Edition
from workbench.algorithms.detector.filters import blur, highest, padded
from workbench.algorithms.detector.kernels.filters import best_line
from workbench.algorithms.detector.noise import texture
from workbench.algorithms.detector.resampling import reduce, resize, stretch
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

_SPECK_NOISE = 1.1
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
"""A line is followed this far each way, at half size. Its length is a multiple of 7."""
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


@pixelwise
def speck_noise(texture: float, noise: float) -> float:
    return max(texture, _SPECK_NOISE * noise)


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
    spot, least = blur(_clipped(depth, roughness), _SPOT_SIGMA), noise
    if uneven is not None:
        least, noise = noise * uneven, roughness
    evidence = _spot_evidence(spot, texture(spot), least, speck, edition.speck_weight)
    extent = blur(depth, edition.smoothing)
    extent /= noise
    return View(_without_skirt(extent, highest(extent, _SKIRT_WINDOW)), evidence)


@pixelwise
def _clipped(depth: float, roughness: float) -> float:
    return min(max(depth, -_SPOT_CLIP * roughness), _SPOT_CLIP * roughness)


@pixelwise
def _spot_evidence(spot: float, rough: float, noise: float, speck: float, weight: float) -> float:
    return max(weight * speck, spot / max(rough, _SPOT_NOISE * noise))


@pixelwise
def _without_skirt(contrast: float, peak: float) -> float:
    return 0 if (contrast > 0) & (contrast < _SKIRT * peak) else contrast


def pits(block: Floats, noise: Floats) -> Stretched:
    """Evidence of a round pore: the lesser curvature, which no slope, toe or ripple has."""
    smooth = blur(reduce(block, 2), _PIT_SIGMA) * np.float32(_PIT_SIGMA**2 / 4)
    xx, yy, xy = (
        cv2.Sobel(smooth, -1, *orders, borderType=cv2.BORDER_REPLICATE)
        for orders in ((2, 0), (0, 2), (1, 1))
    )
    mean = (xx + yy) / 2
    lesser = mean - cv2.magnitude((xx - yy) / 2, xy)
    return stretch(_pit(lesser, texture(mean, 2), resize(noise, mean.shape)), block.shape)


@pixelwise
def _pit(curvature: float, rough: float, noise: float) -> float:
    return _PIT_EVIDENCE * curvature / max(rough, _PIT_NOISE * noise)


def with_lines(view: View, speck: Floats, edition: Edition) -> View:
    """The best mean along any direction, less that across it, so that a spot counts for nothing."""
    half = blur(reduce(speck.clip(-_LINE_CLIP, _LINE_CLIP), 2), 0.5)
    around = padded(half, _LINE_REACH, cv2.BORDER_CONSTANT)
    best, stride = np.empty_like(half), around.shape[1]
    sums = np.empty((4, half.shape[1]), np.float32)
    best_line(around.ravel(), stride, _line_pixels() @ (stride, 1), sums, best)
    best = resize(best, speck.shape)
    terms = edition.line_crest, edition.line_extent, edition.line_lift
    extent = _with_crest(view.extent, best, highest(best, _CREST_WINDOW), *terms)
    return View(extent, _with_line(view.evidence, best))


@cache
def _line_pixels() -> Integers:
    """Pairs x 2 crossing lines x pixels x (row, column), from the corner of their square."""
    angles = np.arange(_DIRECTIONS // 2)[:, None] * np.pi / _DIRECTIONS + (0, np.pi / 2)
    heading = np.stack([np.sin(angles), np.cos(angles)], axis=-1)[:, :, None]
    steps = np.arange(-_LINE_REACH, _LINE_REACH + 1)[:, None]
    return np.asarray(np.rint(steps * heading).astype(np.intp) + _LINE_REACH)


@pixelwise
def _with_line(evidence: float, line: float) -> float:
    return max(evidence, _LINE_EVIDENCE * line)


@pixelwise
def _with_crest(
    extent: float, line: float, peak: float, share: float, scale: float, lift: float
) -> float:
    crest = min(scale * line * (line >= share * peak), extent + lift)
    return max(extent, crest) if crest > 0 else extent
