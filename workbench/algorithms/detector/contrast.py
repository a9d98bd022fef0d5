"""Each pixel's contrast against the sound metal around it, in units of the noise there."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask, Pixels
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.detector.noise import noise_map
from workbench.algorithms.detector.resampling import blur, enlarge_within, for_blocks, reduce
from workbench.algorithms.detector.sound_metal import bridge, closing, disc, medians

STEPS = 32
"""Contrast is kept as whole numbers, this many to one deviation."""

_MARGIN = 48
_SMOOTHING = 0.7
_SEED_SMOOTHING = 1.0
_WINDOW = 21
_CLOSING = 19
_FINAL_WINDOW = 15
_SUSPECT = 6.0
_SUSPECT_EDGE = 2.0
_DOUBT = 2.2
_RIM = 5
_REACH = 6
_SKIRT = 0.1
_OCTAVES = 2
_ROUNDING = 0.15
_SLACK = 1.0


@dataclass(frozen=True, eq=False)
class Contrast:
    """At the working scale."""

    extent: Pixels
    """What an indication grows over, in `STEPS`."""
    evidence: Pixels
    """What starts one, in `STEPS`."""
    noise: Floats
    """One deviation for each cell, in grey levels."""


@dataclass(frozen=True, eq=False)
class _Suspects:
    """What one octave hands to the next finer one."""

    holes: Mask
    background: Floats


def measure_contrast(values: Pixels, dark: bool, factor: float, step: float) -> Contrast:
    octaves = [values if factor == 1 else reduce(values, factor)]
    while len(octaves) < _OCTAVES and min(octaves[-1].shape) >= 16:
        octaves.append(reduce(octaves[-1], 2))
    least = _ROUNDING * step
    wider = None
    while len(octaves) > 1:
        wider = _suspects(octaves.pop(), dark, least, wider, _DOUBT ** len(octaves))
    return _contrast(octaves[0], dark, least, wider)


def _suspects(
    values: Pixels, dark: bool, least: float, wider: _Suspects | None, doubt: float
) -> _Suspects:
    noise = noise_map(values, least) * doubt
    found = _Suspects(np.empty(values.shape, bool), np.empty(values.shape, np.float32))

    def work(box: Box, around: Box, own: Box) -> None:
        smooth = blur(_block(values, around, dark), _SEED_SMOOTHING)
        local = enlarge_within(noise, values.shape, around)
        holes, background, _ = _sound(smooth, local, _within(wider, values.shape, around))
        found.holes[box], found.background[box] = holes[own], background[own]

    for_blocks(work, values.shape, _MARGIN)
    return found


def _contrast(values: Pixels, dark: bool, least: float, wider: _Suspects | None) -> Contrast:
    import cv2

    noise = noise_map(values, least)
    contrast = Contrast(np.empty(values.shape, np.int16), np.empty(values.shape, np.int16), noise)

    def work(box: Box, around: Box, own: Box) -> None:
        block = _block(values, around, dark)
        smooth = blur(block, _SEED_SMOOTHING)
        local = enlarge_within(noise, values.shape, around)
        _, background, ceiling = _sound(smooth, local, _within(wider, values.shape, around))
        evidence = (np.minimum(background, ceiling) - smooth) / local
        background = np.minimum(background, ceiling + _SLACK * local)
        extent = (background - blur(block, _SMOOTHING)) / local
        extent[(extent > 0) & (extent < _SKIRT * cv2.dilate(extent, disc(9)))] = 0
        contrast.extent[box] = (extent[own] * STEPS).clip(-32767, 32767)
        contrast.evidence[box] = (evidence[own] * STEPS).clip(-32767, 32767)

    for_blocks(work, values.shape, _MARGIN)
    return contrast


def _block(values: Pixels, box: Box, dark: bool) -> Floats:
    block = values[box].astype(np.float32)
    return block if dark else -block


def _within(wider: _Suspects | None, shape: tuple[int, ...], box: Box) -> _Suspects | None:
    if wider is None:
        return None
    holes = enlarge_within(wider.holes, shape, box) > 0.5
    return _Suspects(holes, enlarge_within(wider.background, shape, box))


def _sound(smooth: Floats, noise: Floats, wider: _Suspects | None) -> tuple[Mask, Floats, Floats]:
    import cv2

    guess, ceiling = medians(smooth, _WINDOW)[1], closing(smooth, _CLOSING)
    depth = (np.minimum(guess, ceiling) - smooth) / noise
    suspects = seeded(depth > _SUSPECT_EDGE, depth > _SUSPECT)
    holes = cv2.dilate(suspects.view(np.uint8), disc(_RIM)).view(bool)
    checkpoint()
    if wider is not None:
        holes |= wider.holes
        np.maximum(guess, wider.background, out=guess, where=wider.holes)
        np.maximum(ceiling, wider.background, out=ceiling, where=wider.holes)
    mended = bridge(smooth, holes, blur(guess, 2), _REACH)
    return holes, np.minimum(*medians(mended, _FINAL_WINDOW)), ceiling
