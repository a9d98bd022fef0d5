"""The detector: contrast against the local background, in units of the local noise."""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask
from workbench.algorithms.histogram import Histogram, count_levels
from workbench.algorithms.parameters import PIXELS, Parameters, parameter
from workbench.algorithms.registry import METHODS, Method
from workbench.algorithms.subject import Cut, Scale, Subject


class Settings(Parameters):
    sensitivity: float = parameter(50, "Higher finds fainter indications", low=0, high=100)
    seed: float = parameter(8, "Contrast that starts an indication", low=0.5, high=100)
    grow: float = parameter(3, "Contrast down to which it grows", low=0.5, high=100)
    width: float = parameter(41, "Width of the widest defect", low=3, high=255, unit=PIXELS)


def noise_hysteresis(subject: Subject, settings: Settings) -> Cut:
    factor = 2 ** ((50 - settings.sensitivity) / 50)
    values, sign = subject.plane.values, -1 if subject.dark else 1

    def measure() -> tuple[Floats, Floats, float]:
        import cv2

        smooth = cv2.GaussianBlur(values.astype(np.float32), (0, 0), 1.5)
        grey = cv2.normalize(smooth, smooth.copy(), 0, 255, cv2.NORM_MINMAX).astype(np.uint8)
        median = cv2.medianBlur(grey, int(settings.width) | 1).astype(np.float32) + 0.5
        background = cv2.GaussianBlur(median, (0, 0), 3) * np.ptp(smooth) / 255 + smooth.min()
        contrast = sign * (smooth - background)
        noise = 1.48 * float(np.median(np.abs(contrast[::3, ::3]))) + 1e-6
        return contrast / noise * (np.ptp(smooth) > 0), background, noise

    def kept() -> tuple[Floats, Floats, float]:
        return subject.plane.memo.get("contrast", (sign, settings.width), measure)

    def draw() -> Mask:
        import cv2

        score = kept()[0]
        count, labels = cv2.connectedComponents((score > settings.grow * factor).view(np.uint8))
        seeded = np.zeros(count, bool)
        seeded[labels[score > settings.seed * factor]] = True
        seeded[0] = False
        return np.asarray(seeded[labels])

    def surface(box: Box) -> Floats:
        return kept()[1][box] + sign * settings.grow * factor * kept()[2]

    def histogram() -> Histogram:
        return count_levels(np.round(kept()[0].clip(-10, 40) * 8) / 8, subject.inside)

    handles = {"seed": settings.seed * factor, "grow": settings.grow * factor}
    scale = Scale(
        "Contrast, in units of noise",
        histogram,
        handles,
        lambda name, position: {name: round(min(max(position / factor, 0.5), 100), 2)},
    )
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
