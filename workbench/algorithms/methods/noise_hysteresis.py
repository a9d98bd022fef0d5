"""The detector's own cut of the contrast map: indications start high and grow down."""

import numpy as np

from workbench.algorithms.arrays import Mask
from workbench.algorithms.bands import map_bands
from workbench.algorithms.detector.contrast import STEPS, Contrast
from workbench.algorithms.detector.contrast_map import ContrastMap
from workbench.algorithms.detector.resampling import resize
from workbench.algorithms.masks.components import find_components
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.parameters import parameter
from workbench.algorithms.registry import METHODS, Method
from workbench.algorithms.steps.contrast import CONTRAST, Measuring

_LEAST, _MOST = 0.5, 100
_LEAST_AREA = 8
"""At the working scale. Anything less is a single grain."""


class Settings(Measuring):
    sensitivity: float = parameter(50, "Higher finds fainter indications", low=0, high=100)
    seed: float = parameter(7.5, "Contrast that starts an indication", low=_LEAST, high=_MOST)
    grow: float = parameter(2.8, "Contrast down to which it grows", low=_LEAST, high=_MOST)
    border: float = parameter(
        0, "The rim of the image in which none starts", low=0, high=25, unit="%", advanced=True
    )

    @property
    def strictness(self) -> float:
        return float(2 ** ((50 - self.sensitivity) / 50))

    def markers(self) -> dict[str, float]:
        return {"seed": self.seed * self.strictness, "grow": self.grow * self.strictness}

    def stored(self, marker: str, in_force: float) -> float:
        return in_force / self.strictness


def noise_hysteresis(given: MethodInput, settings: Settings) -> Cut:
    """Mark each piece of the map above `grow` that somewhere has evidence above `seed`.

    Hysteresis is from Canny, A Computational Approach to Edge Detection, 1986,
    doi:10.1109/TPAMI.1986.4767851.
    """
    plane, levels = given.plane, settings.markers()
    assert isinstance(plane, ContrastMap)

    def draw() -> Mask:
        mask = _grow(plane.contrast, levels["seed"], levels["grow"], settings.border)
        if mask.shape == plane.shape:
            return mask
        return resize(mask.view(np.uint8) * np.uint8(255), plane.shape) > 127

    return Cut(draw, surface=lambda box: np.full(plane.values[box].shape, levels["grow"] * STEPS))


def _grow(contrast: Contrast, seed: float, grow: float, border: float) -> Mask:
    """With one full-size mask in memory at a time."""
    pieces = find_components(contrast.extent > int(grow * STEPS))
    started = pieces.holding(_seeds(contrast, seed, grow, border))
    return pieces.paint(started & (pieces.areas >= _LEAST_AREA))


def _seeds(contrast: Contrast, seed: float, grow: float, border: float) -> Mask:
    seeds = np.empty(contrast.extent.shape, bool)

    def find(top: int, bottom: int) -> None:
        own = np.greater(contrast.evidence[top:bottom], int(seed * STEPS), out=seeds[top:bottom])
        own &= contrast.extent[top:bottom] > int(grow * STEPS)

    map_bands(find, seeds.shape)
    for lines in (seeds, seeds.T):
        rim = round(len(lines) * border / 100)
        lines[:rim] = lines[len(lines) - rim :] = False
    return seeds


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
        cuts=CONTRAST,
        levels=("seed", "grow"),
        usual=True,
    )
)
