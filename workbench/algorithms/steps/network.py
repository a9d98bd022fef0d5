"""The contrast map, as a small network sees it that has learned from generated radiographs."""

from dataclasses import replace

import numpy as np

from workbench.algorithms.arrays import Floats, Pixels
from workbench.algorithms.detector.contrast import STEPS, Contrast
from workbench.algorithms.detector.contrast_map import ContrastMap
from workbench.algorithms.detector.filters import highest
from workbench.algorithms.detector.resampling import resize
from workbench.algorithms.learned.network import Part, log_odds
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.parameters import Parameters, parameter
from workbench.algorithms.registry import ENHANCEMENTS, Enhancement
from workbench.algorithms.steps.contrast import CONTRAST

_SEAM = 7
"""Nothing starts this near to pixels that were filled in."""
_PEAK_REACH = 15


class Settings(Parameters):
    part: Part = parameter("weld", "What the image shows: a groove is a defect only in a weld")
    model: int = parameter(1, "The version of the network", low=1, high=1, advanced=True)


def network(given: MethodInput, settings: Settings) -> ContrastMap:
    mapped = given.plane
    assert isinstance(mapped, ContrastMap)
    before, known = mapped.contrast, given.known
    if mapped.finite is not None:
        known = mapped.finite if known is None else known & mapped.finite
    with np.errstate(all="ignore"):  # floats beyond 32 bits give no odds, and so no marks
        odds = log_odds(mapped.working_film(known), before.noise, settings.model, settings.part)
    join = _for_weld if settings.part == "weld" else _for_casting
    extent, evidence = map(_in_steps, join(np.nan_to_num(odds, copy=False, nan=-20), before))
    if known is not None:
        unknown = resize((~known).view(np.uint8) * np.uint8(255), odds.shape)
        extent[unknown > 127] = evidence[highest(unknown, _SEAM) > 127] = 0
    return mapped.refined(replace(before, extent=extent, evidence=evidence))


def _for_weld(odds: Floats, contrast: Contrast) -> tuple[Floats, Floats]:
    """The detector outlines better, so the network only bounds it. Both vote on what starts."""
    extent = np.clip(contrast.extent / np.float32(STEPS), odds + 1.5, np.maximum(odds + 5.5, 1))
    return extent, (np.minimum(contrast.evidence / np.float32(STEPS), 10) + 3 * odds + 3) / 2


def _for_casting(odds: Floats, contrast: Contrast) -> tuple[Floats, Floats]:
    """On a casting the detector marks the part's own shapes, so it starts nothing.

    It only carries a mark on along a crack. The usual seed lies at log-odds of -2, and the usual
    growth level at 0, or nearer the peak of a faint defect.
    """
    lift = np.clip(1.5 - highest(odds, _PEAK_REACH, square=True), 0, 4)
    sure = np.where(contrast.evidence > 7.5 * STEPS, contrast.extent / np.float32(STEPS), -np.inf)
    return np.maximum(odds + 2.8 + lift, sure), 2 * odds + 11.5


def _in_steps(deviations: Floats) -> Pixels:
    return np.rint(deviations * STEPS).clip(-32767, 32767).astype(np.int16)


ENHANCEMENTS.add(
    Enhancement(
        id="network",
        name="Learned defects",
        advice="Follows faint cracks in welds, and passes over a casting's own edges and bores.",
        parameters=Settings,
        function=network,
        refines=CONTRAST,
        reads_known=True,
        measures="Learned map, on the scale of contrast to noise",
    )
)
