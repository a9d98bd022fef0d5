"""The detector as an enhancement step: each pixel's contrast, in units of the noise there."""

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


def contrast(given: MethodInput, settings: Measuring) -> ContrastMap:
    film, dark = given.plane, given.dark
    measured = measure_contrast(
        film.values, dark, settings.grain, settings.hollows, settings.skip_lettering
    )
    return ContrastMap.of(measured, film, dark)


CONTRAST = ENHANCEMENTS.add(
    Enhancement(
        id="contrast",
        name="Contrast to noise",
        advice="Turns an uneven, grainy part into a map of faint defects that any method can cut.",
        parameters=Measuring,
        function=contrast,
        reads_polarity=True,
        measures=f"Contrast, in deviations of the noise (logarithmic above {KNEE})",
    )
)
