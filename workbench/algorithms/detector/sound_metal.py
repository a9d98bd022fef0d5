"""How the image would look without its dark defects: a background that leaves out first finds."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.detector.editions import Edition
from workbench.algorithms.detector.filters import blur, closing, highest, medians
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.detector.noise import grain_noise
from workbench.algorithms.detector.resampling import enlarge_within, for_blocks, reduce, resize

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
    depth = (np.minimum(median, closed) - smooth) / noise
    suspects = (
        highest(seeded(depth > _SUSPECT_EDGE, depth > edition.suspect).view(np.uint8), _RIM) > 0
    )
    checkpoint()
    guess = (median + np.maximum(median, closed)) / 2
    if broad is not None:
        suspects |= broad.suspects
        np.maximum(guess, broad.background, out=guess, where=broad.suspects)
        np.maximum(closed, broad.background, out=closed, where=broad.suspects)
    mended = _bridge(smooth, suspects, blur(guess, 2))
    background = np.minimum(*medians(mended, _FINAL_MEDIAN))
    return SoundMetal(np.minimum(background, closed + edition.slack * noise), suspects)


def _bridge(values: Floats, holes: Mask, guess: Floats) -> Floats:
    """The image with its holes spanned by `guess`, bent to meet the pixels around them."""
    known = (~holes).astype(np.float32)
    weight, misfit = reduce(known, 2), reduce((values - guess) * known, 2)
    share = blur(weight, _REACH) + _GUESS_WEIGHT
    bend = blur(misfit, _REACH) / share
    bend += blur(misfit - bend * weight, _REACH) / share
    return np.where(holes, np.maximum(guess + resize(bend, values.shape), values), values)
