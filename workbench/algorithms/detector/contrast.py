"""Each pixel's contrast against the sound metal around it, in units of the noise there."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Pixels
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.detector.distractions import (
    LETTER_FACTOR,
    edge_error,
    lettering,
    toe_doubt,
)
from workbench.algorithms.detector.filters import blur, highest
from workbench.algorithms.detector.grain import grain_size, working_factor
from workbench.algorithms.detector.grey_steps import in_grey_steps
from workbench.algorithms.detector.noise import grain_noise, texture
from workbench.algorithms.detector.resampling import enlarge_within, for_blocks, reduce, resize
from workbench.algorithms.detector.sound_metal import SoundMetal, first_look, sound_metal
from workbench.algorithms.detector.views import Hollows, View, lines, spots

STEPS = 32
"""Contrast is kept as whole numbers, this many to one deviation."""

_HOLLOW_FACTORS = (3, 6, 12)
_FEWEST_CELLS = 6
_COMPANY, _NEIGHBOURHOOD = 1.9, 81
"""Pores come in clusters and cracks in pieces: a mark near a clear one counts this much more."""


@dataclass(frozen=True, eq=False)
class Contrast:
    """Of the image reduced by `factor`."""

    extent: Pixels
    """What an indication grows over, in `STEPS`."""
    evidence: Pixels
    """What starts one, in `STEPS`."""
    noise: Floats
    """One deviation for each cell of a coarse grid, in the image's units."""
    factor: float


def measure_contrast(
    values: Pixels, dark: bool, grain: float | None, wide: bool, lettered: bool
) -> Contrast:
    """`grain` is its size in pixels, and is measured if not given."""
    values, step = in_grey_steps(values)
    factor = working_factor(grain or grain_size(values))
    if factor > 1:
        values = reduce(values, factor)
    shape, sign = values.shape, np.float32(1 if dark else -1)
    noise = grain_noise(values)
    half = reduce(values, 2)
    half *= sign
    broad = first_look(half)
    letters = lettering(reduce(half, LETTER_FACTOR / 2), noise) if lettered else None
    checkpoint()
    hollows = _hollows(half, noise, min(shape)) if wide else []
    del half
    extents, evidences = np.empty(shape, np.int16), np.empty(shape, np.int16)

    def work(box: Box, around: Box, own: Box) -> None:
        block = values[around] * sign
        view = _fine_view(block, enlarge_within(noise, shape, around), broad.within(shape, around))
        view, smooth = View(view.extent[own], view.evidence[own]), blur(block, 1.5)[own]
        for hollow in hollows:
            view = view.joined(hollow.view(smooth, shape, box))
        if letters is not None:
            passed_over = enlarge_within(letters, shape, box) > 0.5
            view.extent[passed_over] = view.evidence[passed_over] = 0
        for kept, part in ((extents, view.extent), (evidences, view.evidence)):
            kept[box] = np.rint(part * STEPS).clip(-32767, 32767)

    for_blocks(work, shape)
    return Contrast(extents, evidences, noise.astype(float) * step, factor)


def _hollows(half: Floats, noise: Floats, shortest_side: int) -> list[Hollows]:
    factors = [one for one in _HOLLOW_FACTORS if shortest_side >= _FEWEST_CELLS * one]
    # Fine grain averages away in a wide hollow, and coarse grain does not.
    calm = np.minimum(noise, resize(grain_noise(reduce(half, 2)), noise.shape))
    return [Hollows.find(reduce(half, one / 2), one, calm) for one in factors]


def _fine_view(block: Floats, noise: Floats, broad: SoundMetal) -> View:
    background = sound_metal(block, noise, broad).background
    depth, noise = background - block, np.sqrt(noise**2 + edge_error(background) ** 2)
    speck = blur(depth, 1)
    roughness = np.maximum(texture(speck), 1.1 * noise)
    speck /= roughness
    checkpoint()
    view = spots(depth, speck, noise, roughness)
    view = view.joined(lines(speck, view.extent))
    evidence = view.evidence / toe_doubt(background, roughness)
    nearby = highest(evidence, _NEIGHBOURHOOD, square=True)
    return View(view.extent, np.minimum(_COMPANY * evidence, nearby))
