"""The detector as an enhancement step: each pixel's contrast, in units of the noise there."""

from functools import reduce

import numpy as np

from workbench.algorithms.detector.contrast import measure_contrast
from workbench.algorithms.detector.contrast_map import KNEE, ContrastMap
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.parameters import PIXELS, Parameters, parameter
from workbench.algorithms.registry import ENHANCEMENTS, Enhancement


class Measuring(Parameters):
    """Noise hysteresis has these too, for a recipe that lacks the step."""

    hollows: bool = parameter(
        True, "Also find wide hollows. Turn off if the part has its own", advanced=True
    )
    skip_lettering: bool = parameter(False, "Mark nothing in or by lead lettering", advanced=True)
    grain: float | None = parameter(
        None, "The grain's size; measured if unset", low=0.5, high=50, unit=PIXELS, advanced=True
    )


class Settings(Measuring):
    refined: bool = parameter(
        False, "Allow for ripples, scanners and blank areas, as version 1 did not", advanced=True
    )


def contrast(given: MethodInput, settings: Settings) -> ContrastMap:
    film, dark = given.plane, given.dark
    masks = [mask for mask in (given.known, film.finite) if mask is not None]
    measured = measure_contrast(
        film.values,
        dark,
        settings.grain,
        settings.hollows,
        settings.skip_lettering,
        refined=settings.refined,
        known=reduce(np.logical_and, masks) if masks else None,
    )
    return ContrastMap.of(measured, film, dark)


CONTRAST = ENHANCEMENTS.add(
    Enhancement(
        id="contrast",
        name="Contrast to noise",
        advice="Turns an uneven, grainy part into a map of faint defects that any method can cut.",
        parameters=Settings,
        function=contrast,
        reads_polarity=True,
        reads_known=True,
        measures=f"Contrast, in deviations of the noise (logarithmic above {KNEE})",
    )
)
