"""The detector: contrast against the local background, in units of the local noise."""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask
from workbench.algorithms.detector.contrast import STEPS, Contrast, measure_contrast
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.detector.resampling import enlarge_within, resize
from workbench.algorithms.detector.views import SMOOTHING
from workbench.algorithms.histogram.counts import Histogram
from workbench.algorithms.method_input import Cut, MethodInput, Scale
from workbench.algorithms.parameters import PIXELS, Parameters, parameter
from workbench.algorithms.registry import METHODS, Method
from workbench.algorithms.windows.smoothing import smooth_within
from workbench.algorithms.windows.tiles import spans

_LEAST, _MOST = 0.5, 100
_LEAST_AREA = 8
"""At the working scale. Anything less is a single grain."""
_SHOWN = -10, 40
"""The histogram's range. Contrast beyond it is counted at its ends."""
_BIN = STEPS // 8


class Settings(Parameters):
    sensitivity: float = parameter(50, "Higher finds fainter indications", low=0, high=100)
    seed: float = parameter(7.5, "Contrast that starts an indication", low=_LEAST, high=_MOST)
    grow: float = parameter(2.8, "Contrast down to which it grows", low=_LEAST, high=_MOST)
    hollows: bool = parameter(
        True, "Also find wide hollows. Turn off if the part has its own", advanced=True
    )
    skip_lettering: bool = parameter(False, "Mark nothing in or by lead lettering", advanced=True)
    border: float = parameter(
        0, "The rim of the image in which none starts", low=0, high=25, unit="%", advanced=True
    )
    grain: float | None = parameter(
        None, "The grain's size; measured if unset", low=0.5, high=50, unit=PIXELS, advanced=True
    )


def noise_hysteresis(given: MethodInput, settings: Settings) -> Cut:
    plane, strictness = given.plane, 2 ** ((50 - settings.sensitivity) / 50)
    seed, grow = settings.seed * strictness, settings.grow * strictness
    inputs = given.dark, settings.grain, settings.hollows, settings.skip_lettering

    def contrast() -> Contrast:
        return plane.memo.get("contrast", inputs, lambda: measure_contrast(plane.values, *inputs))

    def draw() -> Mask:
        mask = _grow(contrast(), seed, grow, settings.border)
        if mask.shape == plane.shape:
            return mask
        return resize(mask.view(np.uint8) * np.uint8(255), plane.shape) > 127

    def surface(box: Box) -> Floats:
        """The level at which each pixel would just reach `grow`."""
        known = contrast()
        short = grow - enlarge_within(known.extent, plane.shape, box) / STEPS
        short = short * enlarge_within(known.noise, plane.shape, box)
        smooth = smooth_within(plane.values, box, SMOOTHING * known.factor)
        return smooth - short if given.dark else smooth + short

    def histogram() -> Histogram:
        return given.memo.get("contrasts", inputs, lambda: _count(contrast(), given.inside))

    def changes(name: str, position: float) -> dict[str, float]:
        return {name: round(min(max(position / strictness, _LEAST), _MOST), 2)}

    scale = Scale("Contrast, in units of noise", histogram, {"seed": seed, "grow": grow}, changes)
    return Cut(draw, surface=surface, scale=scale)


def _grow(contrast: Contrast, seed: float, grow: float, border: float) -> Mask:
    candidates = contrast.extent > int(grow * STEPS)
    seeds = contrast.evidence > int(seed * STEPS)
    seeds &= candidates
    for lines in (seeds, seeds.T):
        rim = round(len(lines) * border / 100)
        lines[:rim] = lines[len(lines) - rim :] = False
    return seeded(candidates, seeds, _LEAST_AREA)


def _count(contrast: Contrast, inside: Mask | None) -> Histogram:
    extent, (low, high) = contrast.extent, (end * STEPS // _BIN for end in _SHOWN)
    if inside is not None:
        inside = resize(inside.view(np.uint8) * np.uint8(255), extent.shape) > 0
    counts = np.zeros(high - low + 1, np.int64)
    for rows in spans(0, len(extent), 256):
        part = extent[rows].ravel() if inside is None else extent[rows][inside[rows]]
        counts += np.bincount((part // _BIN).clip(low, high) - low, minlength=len(counts))
    occupied = np.flatnonzero(counts)
    return Histogram((occupied + low) * (_BIN / STEPS), counts[occupied])


METHODS.add(
    Method(
        id="noise-hysteresis",
        name="Noise hysteresis",
        advice="Start here: finds faint defects on an uneven part, and nothing on a clean one.",
        parameters=Settings,
        function=noise_hysteresis,
        family="Detector",
        formula="Marks each 8-connected piece where (background - v) / noise > grow, if somewhere "
        "in it the contrast as a spot, a line or a wide hollow exceeds seed. Both levels are "
        "multiplied by 2^((50 - sensitivity) / 50). Windows follow the size of the grain. "
        "See detector.md.",
        source="Hysteresis after Canny, A Computational Approach to Edge Detection",
    )
)
