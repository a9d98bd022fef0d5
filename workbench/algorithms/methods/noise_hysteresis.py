"""The detector: contrast against the local background, in units of the local noise."""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask
from workbench.algorithms.detector.contrast import STEPS, Contrast, measure_contrast
from workbench.algorithms.detector.grain import grain_size
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.detector.resampling import enlarge_within, resize
from workbench.algorithms.histogram import Histogram
from workbench.algorithms.parameters import PIXELS, Parameters, parameter
from workbench.algorithms.registry import METHODS, Method
from workbench.algorithms.smoothing import smooth_within
from workbench.algorithms.subject import Cut, Scale, Subject

_LEAST, _MOST = 0.5, 100
_WORKING_GRAIN = 0.9
_LEAST_REDUCTION = 1.3


class Settings(Parameters):
    sensitivity: float = parameter(50, "Higher finds fainter indications", low=0, high=100)
    seed: float = parameter(5, "Contrast that starts an indication", low=_LEAST, high=_MOST)
    grow: float = parameter(2.5, "Contrast down to which it grows", low=_LEAST, high=_MOST)
    grain: float | None = parameter(
        None, "The size of the grain, if not measured", low=0.5, high=50, unit=PIXELS, advanced=True
    )


def noise_hysteresis(subject: Subject, settings: Settings) -> Cut:
    strictness = 2 ** ((50 - settings.sensitivity) / 50)
    seed, grow = settings.seed * strictness, settings.grow * strictness
    plane = subject.plane

    def factor() -> float:
        grain = settings.grain or plane.memo.get("grain", (), lambda: grain_size(plane.values))
        return grain / _WORKING_GRAIN if grain > _WORKING_GRAIN * _LEAST_REDUCTION else 1

    def contrast() -> Contrast:
        step = 1 if plane.values.dtype.kind in "iu" else plane.full_scale / 65535 or 1
        return plane.memo.get(
            "contrast",
            (subject.dark, factor()),
            lambda: measure_contrast(plane.values, subject.dark, factor(), step),
        )

    def draw() -> Mask:
        candidates = contrast().extent > int(grow * STEPS)
        seeds = contrast().evidence > int(seed * STEPS)
        seeds &= candidates
        mask = seeded(candidates, seeds)
        if mask.shape == plane.shape:
            return mask
        return resize(mask.view(np.uint8) * np.uint8(255), plane.shape) > 127

    def surface(box: Box) -> Floats:
        short = grow - enlarge_within(contrast().extent, plane.shape, box) / STEPS
        short *= enlarge_within(contrast().noise, plane.shape, box)
        return (
            smooth_within(plane.values, box, 0.7 * factor()) - (1 if subject.dark else -1) * short
        )

    def histogram() -> Histogram:
        extent = contrast().extent
        if subject.inside is not None:
            extent = extent[resize(subject.inside.view(np.uint8), extent.shape) > 0]
        levels, counts = np.unique(extent.clip(-10 * STEPS, 40 * STEPS) // 4, return_counts=True)
        return Histogram(levels * 4 / STEPS, counts)

    def changes(name: str, position: float) -> dict[str, float]:
        return {name: round(min(max(position / strictness, _LEAST), _MOST), 2)}

    scale = Scale("Contrast, in units of noise", histogram, {"seed": seed, "grow": grow}, changes)
    return Cut(draw, surface=surface, scale=scale)


METHODS.add(
    Method(
        id="noise-hysteresis",
        name="Noise hysteresis",
        advice="Start here: finds faint defects on an uneven part, and nothing on a clean one.",
        parameters=Settings,
        function=noise_hysteresis,
        family="Detector",
        formula="Pieces of (background - v) / noise > grow that reach seed.",
        source="Hysteresis after Canny, A Computational Approach to Edge Detection",
    )
)
