"""How the image would look without its dark defects: a background that leaves out first finds."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.compiling import pixelwise
from workbench.algorithms.detector.editions import Edition
from workbench.algorithms.detector.filters import (
    blur,
    closing,
    highest,
    medians,
)
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.detector.noise import grain_noise
from workbench.algorithms.detector.resampling import (
    enlarge_within,
    for_blocks,
    reduce,
    resize,
    stretch,
)

_MEDIAN, _CLOSING, _FINAL_MEDIAN = 21, 19, 17
"""Windows: wider than a small pore, and narrower than the curve of a toe."""
_SUSPECT_EDGE = 1.7
"""In deviations: how far down a suspect is followed."""
_DOUBT = 2.5
"""How many times clearer a find must be at half size, where the part's own shape begins to show."""
_RIM = 5
"""The disc by which a suspect is widened, to take in its faint edge."""
_REACH, _GUESS_WEIGHT = 3, 0.02
"""At half size: how far known pixels bend a bridge. Far from any, the guess stands."""


@dataclass(frozen=True, eq=False)
class SoundMetal:
    background: Floats
    suspects: Mask
    """Where the background was bridged, and not measured."""

    def within(self, shape: tuple[int, ...], box: Box) -> "SoundMetal":
        """One box of this, enlarged to `shape`."""
        suspects = enlarge_within(self.suspects, shape, box) > 0.5
        return SoundMetal(enlarge_within(self.background, shape, box), suspects)


def first_look(half: Floats, edition: Edition, uneven: Floats | None) -> SoundMetal:
    """On the image at half size, so that the full-size windows do not sink into broad defects."""
    noise = grain_noise(half) * _DOUBT
    if uneven is not None:
        noise *= resize(uneven, noise.shape)
    found = SoundMetal(np.empty(half.shape, np.float32), np.empty(half.shape, bool))

    def work(box: Box, around: Box, own: Box) -> None:
        part = sound_metal(half[around], enlarge_within(noise, half.shape, around), None, edition)
        found.background[box], found.suspects[box] = part.background[own], part.suspects[own]

    for_blocks(work, half.shape)
    return found


def sound_metal(
    block: Floats, noise: Floats, broad: SoundMetal | None, edition: Edition
) -> SoundMetal:
    """A suspect lies below both the median and the closing, which fail in different places."""
    smooth = blur(block, 1)
    median, closed = medians(smooth, _MEDIAN)[1], closing(smooth, _CLOSING)
    grades = np.empty(block.shape, np.uint8)
    _grade(smooth, median, closed, noise, edition.suspect, into=grades)
    suspects = highest(seeded(grades > 0, grades > 1).view(np.uint8), _RIM).view(bool)
    checkpoint()
    broad = broad or SoundMetal(closed, np.zeros_like(suspects))
    suspects |= broad.suspects
    if suspects.any():
        guess = _guess(median, closed, broad.background, broad.suspects)
        smooth = _bridge(smooth, suspects, blur(guess, 2))
    plain, trend = medians(smooth, _FINAL_MEDIAN)
    if math.isinf(edition.slack):
        return SoundMetal(_lower(plain, trend), suspects)
    bounds = closed, broad.background, broad.suspects, noise, edition.slack
    return SoundMetal(_bounded(plain, trend, *bounds), suspects)


def _bridge(values: Floats, holes: Mask, guess: Floats) -> Floats:
    """The image with its holes spanned by `guess`, bent to meet the pixels around them."""
    weight = 1 - reduce(holes.view(np.uint8), 2)
    misfit = reduce(_misfit(values, holes, guess), 2)
    share = blur(weight, _REACH) + _GUESS_WEIGHT
    bend = blur(misfit, _REACH) / share
    bend += blur(misfit - bend * weight, _REACH) / share
    return _mended(values, holes, guess, stretch(bend, values.shape))


@pixelwise
def _grade(value: float, median: float, closed: float, noise: float, suspect: float) -> float:
    """2 for a suspect, and 1 for what may be its edge."""
    depth = (min(median, closed) - value) / noise
    return 2 if depth > suspect else 1 if depth > _SUSPECT_EDGE else 0


@pixelwise
def _guess(median: float, closed: float, broad: float, suspect: bool) -> float:
    own = (median + max(median, closed)) / 2
    return max(own, broad) if suspect else own


@pixelwise
def _misfit(value: float, hole: bool, guess: float) -> float:
    return (value - guess) * (not hole)


@pixelwise
def _mended(value: float, hole: bool, guess: float, bend: float) -> float:
    return max(guess + bend, value) if hole else value


@pixelwise
def _lower(plain: float, trend: float) -> float:
    return min(plain, trend)


@pixelwise
def _bounded(
    plain: float,
    trend: float,
    closed: float,
    broad: float,
    suspect: bool,
    noise: float,
    slack: float,
) -> float:
    return min(plain, trend, (max(closed, broad) if suspect else closed) + slack * noise)
