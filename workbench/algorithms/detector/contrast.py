"""Each pixel's contrast against the sound metal around it, in units of the noise there."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask, Pixels
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.compiling import pixelwise
from workbench.algorithms.detector.distractions import (
    noise_with_edges,
    toe_doubt,
    without_wires,
)
from workbench.algorithms.detector.editions import REFINED, VERSION_1
from workbench.algorithms.detector.filling import filled
from workbench.algorithms.detector.filters import blur, highest
from workbench.algorithms.detector.grain import grain_size, working_factor
from workbench.algorithms.detector.grey_steps import in_grey_steps
from workbench.algorithms.detector.hollows import Hollows, find_hollows
from workbench.algorithms.detector.lettering import LETTER_FACTOR, lettering
from workbench.algorithms.detector.noise import grain_noise, scanned_noise, texture
from workbench.algorithms.detector.resampling import (
    enlarge_within,
    for_blocks,
    reduce,
    with_margin,
    within,
)
from workbench.algorithms.detector.ripples import unevenness
from workbench.algorithms.detector.scale import LEAST_FILM, coarsest_grain, grain_scale
from workbench.algorithms.detector.sound_metal import SoundMetal, first_look, sound_metal
from workbench.algorithms.detector.views import View, pits, speck_noise, spots, with_lines

STEPS = 32
"""Contrast is kept as whole numbers, this many to one deviation."""
_MOST_STEPS = 32767

_COMPANY, _NEIGHBOURHOOD = 1.9, 81
"""Pores come in clusters and cracks in pieces: a mark near a clear one counts this much more."""
_HOLLOW_SMOOTHING, _SMOOTHING_REACH = 1.5, 5
_SEAM = 9
"""No indication starts within this width of the seam between real pixels and filled ones."""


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
    smoothing: float
    """The sigma under which `extent` was measured, in its own pixels."""


@dataclass(frozen=True, eq=False)
class _Surface:
    """The image at the working scale, and what is known of it."""

    values: Pixels
    factor: float
    noise: Floats
    known: Mask | None = None
    """False where the image was filled in."""


def measure_contrast(
    values: Pixels,
    dark: bool,
    grain: float | None,
    wide: bool,
    lettered: bool,
    *,
    refined: bool = False,
    known: Mask | None = None,
) -> Contrast:
    """`grain` is its size in pixels, and is measured if not given.

    Unless `refined`, the result is that of format version 1 but for rounding. If refined, it
    allows for scanners and ripples, and only the `known` pixels have a part in it.
    """
    # A small crop shows too little of the cap to tell ripples by, and has nothing to fill in.
    refined &= max(values.shape) >= LEAST_FILM or known is not None
    values, step = in_grey_steps(values)
    surface = _scanned(values, grain, known) if refined else _plain(values, grain)
    edition = REFINED if refined else VERSION_1
    values, noise, known = surface.values, surface.noise, surface.known
    shape, sign = values.shape, np.float32(1 if dark else -1)
    half = reduce(values, 2)
    half *= sign
    ripples = unevenness(half, noise) if refined else None
    broad = first_look(half, edition, ripples)
    letters = lettering(reduce(half, LETTER_FACTOR / 2), noise) if lettered else None
    checkpoint()
    hollows = find_hollows(half, noise, min(shape), ripples, known) if wide else []
    del half
    extents, evidences = np.zeros(shape, np.int16), np.zeros(shape, np.int16)

    def work(box: Box, around: Box, own: Box) -> None:
        block = _signed(values[around], sign)
        uneven = None if ripples is None else enlarge_within(ripples, shape, around)
        own_noise = enlarge_within(noise, shape, around)
        view = _fine_view(block, own_noise, broad.within(shape, around), uneven)
        view = View(view.extent[own], view.evidence[own])
        for hollow in hollows:
            if not (refined and hollow.is_flat(shape, box)):
                view = _with_hollow(view, hollow, values, sign, box)
        if letters is not None:
            passed_over = enlarge_within(letters, shape, box) > 0.5
            view.extent[passed_over] = view.evidence[passed_over] = 0
        if known is not None:
            view.extent[~known[box]] = 0
            view.evidence[highest((~known[around]).view(np.uint8), _SEAM)[own] > 0] = 0
        for kept, part in ((extents, view.extent), (evidences, view.evidence)):
            in_steps(part, into=kept[box])

    for_blocks(work, shape, known)
    return Contrast(
        extents, evidences, noise.astype(float) * step, surface.factor, edition.smoothing
    )


def in_steps(deviations: Floats, into: Pixels | None = None) -> Pixels:
    return _doubted(
        deviations, 1, into=np.empty(deviations.shape, np.int16) if into is None else into
    )


def _with_hollow(view: View, hollow: Hollows, values: Pixels, sign: np.float32, box: Box) -> View:
    if (part := hollow.reach(values.shape, box)) is not None:
        around, own = with_margin(part, values.shape, _SMOOTHING_REACH)
        smooth = blur(_signed(values[around], sign), _HOLLOW_SMOOTHING)[own]
        extent = view.extent[within(part, box)]
        extent[:] = hollow.widened(extent, smooth, values.shape, part)
    return View(view.extent, hollow.raised(view.evidence, values.shape, box))


@pixelwise
def _signed(value: float, sign: float) -> float:
    return value * sign


def _plain(values: Pixels, grain: float | None) -> _Surface:
    factor = working_factor(grain or grain_size(values))
    values = reduce(values, factor) if factor > 1 else values
    return _Surface(values, factor, grain_noise(values))


def _scanned(values: Pixels, grain: float | None, known: Mask | None) -> _Surface:
    factor = working_factor(grain or min(grain_scale(values, known), coarsest_grain(values, known)))
    if known is not None and known.any():
        values = filled(values, known)
    if factor > 1:
        values = reduce(values, factor)
        known = None if known is None else reduce(known.view(np.uint8), factor) > 0.5
    return _Surface(values, factor, scanned_noise(values, known), known)


def _fine_view(block: Floats, grain: Floats, broad: SoundMetal, uneven: Floats | None) -> View:
    """`uneven` is how rippled the cap is, and is None for version 1."""
    if uneven is None:
        edition, metal = VERSION_1, sound_metal(block, grain, broad, VERSION_1)
    else:
        bare = without_wires(block, grain)
        edition, metal = REFINED, sound_metal(bare, grain * np.sqrt(uneven), broad, REFINED)
    background = metal.background
    depth, noise = background - block, noise_with_edges(grain, background, edition.edge_error)
    speck = blur(depth, 1)
    roughness = speck_noise(texture(speck), noise)
    speck /= roughness
    checkpoint()
    view = spots(depth, speck, noise, roughness, uneven, edition)
    view = with_lines(view, speck if uneven is None else speck / uneven, edition)
    doubt, steps = toe_doubt(background, roughness), np.empty(block.shape, np.int16)
    clearest = highest(_doubted(view.evidence, doubt, into=steps), _NEIGHBOURHOOD, square=True)
    round_pits = -np.inf if uneven is None else pits(block, grain)
    return View(view.extent, _in_company(view.evidence, doubt, clearest, round_pits))


@pixelwise
def _doubted(evidence: float, doubt: float) -> Any:
    return np.rint(min(max(evidence / doubt * STEPS, -_MOST_STEPS), _MOST_STEPS))


@pixelwise
def _in_company(evidence: float, doubt: float, clearest_steps: int, pit: float) -> float:
    return max(min(_COMPANY * (evidence / doubt), clearest_steps / STEPS), pit)
