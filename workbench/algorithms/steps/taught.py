"""The contrast map, corrected by a classifier that was fitted to the operator's examples."""

from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import model_validator

from workbench.algorithms.arrays import Box, Floats
from workbench.algorithms.detector.contrast import STEPS
from workbench.algorithms.detector.contrast_map import ContrastMap
from workbench.algorithms.detector.resampling import for_blocks
from workbench.algorithms.learned.classifier import WEIGHTS, correction
from workbench.algorithms.learned.features import Features
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.parameters import Parameters, Reals, parameter
from workbench.algorithms.registry import ENHANCEMENTS, Enhancement
from workbench.algorithms.steps.contrast import CONTRAST

_CAP = 6
EVIDENCE = 3
"""About the usual seed over the usual growth level, so that teaching can also start a mark."""


class Taught(Parameters):
    strength: float = parameter(1.0, "How much of the correction counts", low=0, high=2)
    weights: Reals | None = parameter(None, "The classifier, which Learn fits", advanced=True)

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if self.weights is not None and len(self.weights) != WEIGHTS:
            raise ValueError(f"weights must be {WEIGHTS} numbers, not {len(self.weights)}")
        return self


def taught(given: MethodInput, settings: Taught) -> ContrastMap:
    mapped = given.plane
    assert isinstance(mapped, ContrastMap)
    if settings.weights is None:
        return mapped
    features, weights, before = Features(mapped), np.array(settings.weights), mapped.contrast
    extent, evidence = np.empty_like(before.extent), np.empty_like(before.evidence)

    def work(box: Box, around: Box, own: Box) -> None:
        added = correction(weights, features.within(around, own)).reshape(extent[box].shape)
        added *= settings.strength
        own_extent = before.extent[box] / np.float32(STEPS)
        level = capped(own_extent) + added
        level += (own_extent - capped(own_extent)) * (level > _CAP)
        extent[box] = (level * STEPS).clip(-32767, 32767)
        evidence[box] = (before.evidence[box] + EVIDENCE * STEPS * added.clip(0)).clip(None, 32767)

    for_blocks(work, features.shape)
    return mapped.refined(replace(before, extent=extent, evidence=evidence))


def capped(contrast: Floats) -> Floats:
    """What the correction is added to. So a false call can be undone however deep it is."""
    return np.asarray(np.minimum(contrast, _CAP))


TAUGHT = ENHANCEMENTS.add(
    Enhancement(
        id="taught",
        name="Taught by example",
        advice="Paint a few mistakes, or give verdicts, and press Learn in the Tune tab.",
        parameters=Taught,
        function=taught,
        refines=CONTRAST,
        measures=CONTRAST.measures,
    )
)
