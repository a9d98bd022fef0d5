"""The score and the number of indications against one parameter: is a setting stable?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Mask
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.masks.components import find_components
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.parameters import (
    GREY,
    LARGEST_WINDOW,
    Description,
    Parameters,
    window_sides,
)
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.errors import WorkbenchError
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

Stage: TypeAlias = Literal["enhance", "method", "cleanup"]
_POINTS = 21
_RANGE = 4
"""A sweep goes from this many times less than the setting to this many times more."""


@dataclass(frozen=True)
class Target:
    """One numeric parameter of a recipe."""

    label: str
    stage: Stage
    index: int
    """Of the step within its stage."""
    field: Description

    def value(self, recipe: Recipe) -> float | None:
        """The present setting; of an oblong window, the longer side."""
        value: float | tuple[int, int] | None = getattr(self._parameters(recipe), self.field.name)
        return max(value) if isinstance(value, tuple) else value

    def apply(self, recipe: Recipe, value: float) -> Recipe:
        """The recipe with this parameter set. An oblong window keeps its proportions."""
        setting: object = float(value) if self.field.kind == "number" else round(value)
        parameters = self._parameters(recipe)
        if isinstance(window := getattr(parameters, self.field.name), tuple):
            setting = tuple(max(2, round(s * value / max(window))) for s in window_sides(window))
        if self.stage == "method":
            return recipe.with_values({self.field.name: setting})
        steps = list(getattr(recipe, self.stage))
        step = steps[self.index]
        changed = parameters.changed({self.field.name: setting}, step.id)
        steps[self.index] = replace(step, parameters=changed)
        if self.stage == "enhance":
            return replace(recipe, enhance=tuple(steps))
        return replace(recipe, cleanup=tuple(steps))

    @property
    def bounds(self) -> tuple[float, float]:
        if self.field.kind == "window":
            return 3, LARGEST_WINDOW
        low, high = self.field.low, self.field.high
        return -np.inf if low is None else low, np.inf if high is None else high

    def _parameters(self, recipe: Recipe) -> Parameters:
        if self.stage == "method":
            return recipe.parameters()
        return (recipe.enhance if self.stage == "enhance" else recipe.cleanup)[
            self.index
        ].parameters


class SweepPoint(NamedTuple):
    value: float
    dice: float | None
    indications: int


def sweepable(recipe: Recipe) -> list[Target]:
    """The numeric parameters in use: the method's, then those of each step that is on."""
    owners: list[tuple[Stage, int, str, Parameters]] = [
        ("method", 0, METHODS[recipe.method].name, recipe.parameters())
    ]
    stage: Stage
    for stage, steps in (("enhance", recipe.enhance), ("cleanup", recipe.cleanup)):
        for index, step in enumerate(steps):
            name = (ENHANCEMENTS if stage == "enhance" else CLEANUPS)[step.id].name
            if sum(other.id == step.id for other in steps) > 1:
                name += f" (step {index + 1})"
            if step.enabled:
                owners.append((stage, index, name, step.parameters))
    return [
        Target(f"{name}: {field.name.replace('_', ' ')}", stage, index, field)
        for stage, index, name, parameters in owners
        for field in parameters.describe()
        if field.kind in ("integer", "number", "window")
        and (field.low is None or field.low != field.high)
        and not (stage == "method" and field.name in recipe.delegated())
    ]


def sweep(
    pipeline: Pipeline, recipe: Recipe, target: Target, reference: Mask | None = None
) -> Iterator[SweepPoint]:
    """The outcome at each of `sweep_values`, but for those that the other settings forbid."""
    if reference is not None and reference.shape != pipeline.image.shape:
        raise WorkbenchError("The reference is not the size of the image.")
    for value in sweep_values(pipeline, recipe, target):
        checkpoint()
        try:
            changed = target.apply(recipe, value)
        except WorkbenchError:
            continue
        mask, inside = pipeline.run(changed).mask, pipeline.method_input(changed).inside
        dice = None if reference is None else overlap(mask, reference, inside).dice
        yield SweepPoint(value, dice, find_components(mask).count)


def sweep_values(pipeline: Pipeline, recipe: Recipe, target: Target) -> list[float]:
    """Ascending values around the present setting, which is among them."""
    value, (low, high) = target.value(recipe), target.bounds
    if target.field.unit == GREY and target.field.low is None:  # a level, not a difference
        method_input = pipeline.method_input(recipe)
        levels = method_input.histogram.levels * method_input.plane.unit
        values = np.linspace(levels[0], levels[-1], 2 * _POINTS) if len(levels) else np.empty(0)
    elif high - low <= 1 or (high - low <= 100 and high <= _RANGE * (value or high)):
        values = np.linspace(low, high, _POINTS)
    elif value is None:
        values = np.geomspace(max(low, 1), min(high, 4096), _POINTS)
    elif value <= 0:
        values = np.linspace(max(low, value - 10), min(high, value + 10), _POINTS)
    elif target.field.kind == "integer" and value <= _RANGE:
        values = np.arange(max(low, 0), min(high, _RANGE * value + 2) + 1)
    else:
        values = np.geomspace(max(low, value / _RANGE), min(high, value * _RANGE), _POINTS)
    digits = 5 if target.field.unit == GREY else 3
    tidy = {float(f"{v:.{digits}g}") if target.field.kind == "number" else round(v) for v in values}
    return sorted(tidy if value is None else tidy | {value})
