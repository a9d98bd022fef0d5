"""The contrast map, as a small network sees it that has learned from generated radiographs."""

from dataclasses import replace

import numpy as np

from workbench.algorithms.arrays import Box, Floats
from workbench.algorithms.detector.contrast import STEPS, in_steps
from workbench.algorithms.detector.contrast_map import NOISE, ContrastMap
from workbench.algorithms.detector.filling import filled
from workbench.algorithms.detector.filters import blur, highest
from workbench.algorithms.detector.resampling import enlarge_within, reduce, resize
from workbench.algorithms.learned.inputs import Part
from workbench.algorithms.learned.network import for_tiles, log_odds
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.parameters import Parameters, parameter
from workbench.algorithms.registry import ENHANCEMENTS, Enhancement
from workbench.algorithms.steps.contrast import CONTRAST

_SEAM = 9
"""Nothing starts within this width of the seam between real pixels and filled ones."""
_LIFT = 3.8
"""Puts log-odds of -1 at the usual growth level."""
_NOISE = {"weld": NOISE._replace(top=STEPS), "casting": NOISE}
"""On a weld the network pushes sound metal down, so a lower cut still clears it."""


class Settings(Parameters):
    part: Part = parameter(
        "weld", "What the image shows: a groove is a defect only in a weld", advanced=True
    )
    model: int = parameter(1, "The version of the network", low=1, high=1, advanced=True)


def network(given: MethodInput, settings: Settings) -> ContrastMap:
    mapped = given.plane
    assert isinstance(mapped, ContrastMap)
    before, shape = mapped.contrast, mapped.contrast.extent.shape
    values = mapped.film.values if before.factor == 1 else reduce(mapped.film.values, before.factor)
    masks = [mask for mask in (given.known, mapped.finite) if mask is not None]
    known = masks[0] & masks[-1] if len(masks) > 1 else next(iter(masks), None)
    if known is not None and known.shape != shape:
        known = resize(known.view(np.uint8) * np.uint8(255), shape) > 250
    extent, evidence = (
        one if given.spare else one.copy() for one in (before.extent, before.evidence)
    )

    def work(box: Box, around: Box, own: Box) -> None:
        with np.errstate(over="ignore"):
            tile = values[around].astype(np.float32) * np.float32(1 if mapped.dark else -1)
        if known is not None and not known[around].all():
            tile = filled(tile, known[around])
        noise = enlarge_within(before.noise, shape, around)
        odds = log_odds(tile, noise, settings.model, settings.part)
        detected = extent[box] / np.float32(STEPS), evidence[box] / np.float32(STEPS)
        if settings.part == "weld":
            wide, sure = _for_weld(odds[own], *detected)
        else:
            wide, sure = _for_casting(odds[own], blur(odds, 3)[own], *detected)
        if known is not None:
            wide *= known[box]
            sure *= highest((~known[around]).view(np.uint8), _SEAM)[own] == 0
        in_steps(wide, into=extent[box])
        in_steps(sure, into=evidence[box])

    for_tiles(work, (shape[0], shape[1]), known)
    refined = mapped.refined(replace(before, extent=extent, evidence=evidence), given.spare)
    return replace(refined, noise=_NOISE[settings.part])


def _for_weld(odds: Floats, extent: Floats, evidence: Floats) -> tuple[Floats, Floats]:
    """The two share the outline. The detector can doubt what starts, but starts nothing itself.

    With the detector sure, the usual seed lies at log-odds of 4.2.
    """
    outline = 0.4 * (odds + _LIFT) + 0.6 * extent.clip(-8, 8)
    return outline, odds + 0.75 * evidence.clip(0, 7) - 1.95


def _for_casting(
    odds: Floats, nearby: Floats, extent: Floats, evidence: Floats
) -> tuple[Floats, Floats]:
    """The detector marks a casting's own shapes, so it only carries a mark on along a crack.

    A mark starts by the mean log-odds `nearby`, which a lone grain of noise hardly lifts. The
    usual seed lies where they are -2.75.
    """
    carried = np.where((evidence > 7.5) & (odds > -5), extent, -np.inf)
    return np.maximum(odds + _LIFT, carried), nearby + 10.25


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
