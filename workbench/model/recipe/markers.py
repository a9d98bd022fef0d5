"""Where a recipe's cuts stand on the histogram, and the recipe that puts one somewhere else."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.algorithms.method_input import Cut, MethodInput, Scale
from workbench.algorithms.parameters import Shiftable
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

Band = tuple[float, float]
_AS_THEY_ARE = Scale(0, 1)


class OwnCuts(NamedTuple):
    """What a method finds by itself, before any shift, in the thresholded picture's units."""

    thresholds: tuple[tuple[float, ...], ...] = ()
    """For each part that is thresholded separately."""
    scale: Scale = _AS_THEY_ARE

    @classmethod
    def of(cls, parts: Sequence[tuple[MethodInput, Cut]]) -> "OwnCuts":
        unit, scale = parts[0][0].plane.unit, parts[0][1].scale
        found = tuple(tuple(float(one) * unit for one in cut.thresholds) for _, cut in parts)
        return cls(found, Scale(scale.origin * unit, scale.step * unit) if scale else _AS_THEY_ARE)


@dataclass(frozen=True)
class Marker:
    name: str
    """The parameter that it sets, or empty for a threshold that the method found."""
    position: float
    value: float
    """What the panel says of it: its position, unless the method counts in other units."""
    part: int = 0
    index: int = 0
    shift: float = 0
    """How far it was dragged from where the method put it."""
    width: float | None = None
    """Of the band in which a local method's thresholds lie."""

    @property
    def id(self) -> tuple[str, int, int]:
        return self.name, self.part, self.index


def unshifted(recipe: Recipe) -> Recipe:
    parameters = recipe.parameters()
    shifted = isinstance(parameters, Shiftable) and parameters.shift
    return recipe.with_values({"shift": None}) if shifted else recipe


def own_cuts(pipeline: Pipeline, recipe: Recipe) -> OwnCuts:
    return OwnCuts.of(pipeline.cuts(unshifted(recipe)))


def in_force(recipe: Recipe) -> dict[str, float]:
    """The parameters that have markers, as both the panel and the histogram show them."""
    parameters = recipe.parameters()
    return {
        name: value if value == getattr(parameters, name) else _tidy(value, 3)
        for name, value in parameters.markers().items()
    }


def markers(recipe: Recipe, own: OwnCuts, band: Band | None = None) -> list[Marker]:
    """It needs no pixels, so a dragged marker keeps up with the hand. `band` is unshifted too."""
    parameters, (origin, step) = recipe.parameters(), own.scale
    if not isinstance(parameters, Shiftable):
        return [Marker(name, origin + step * at, at) for name, at in in_force(recipe).items()]
    shift_of = parameters.shift_of
    if band is not None:
        low = band[0] + shift_of(0)
        return [Marker("", low, low, shift=shift_of(0), width=band[1] - band[0])]
    return [
        Marker("", at + shift_of(index), at + shift_of(index), part, index, shift_of(index))
        for part, thresholds in enumerate(own.thresholds)
        for index, at in enumerate(thresholds)
    ]


def moved(recipe: Recipe, own: OwnCuts, marker: Marker, position: float) -> Recipe:
    """The recipe with a marker as near `position` as its neighbours and its bounds allow."""
    fellows = [one for one in markers(recipe, own) if one.part == marker.part]
    order = sorted(fellows, key=lambda one: one.position)
    if marker.id in (ids := [one.id for one in order]):
        edges, at = [-math.inf, *(one.position for one in order), math.inf], ids.index(marker.id)
        position = min(max(position, edges[at]), edges[at + 2])
    if marker.name:
        return with_marker(recipe, marker.name, (position - own.scale.origin) / own.scale.step)
    shifts = [one.shift for one in fellows] or [marker.shift]
    shifts[marker.index] = _tidy(marker.shift + position - marker.position, 7)
    return recipe.with_values({"shift": tuple(shifts) if any(shifts) else None})


def with_marker(recipe: Recipe, name: str, value: float) -> Recipe:
    """The recipe in which a parameter's marker shows `value`, or the nearest that is allowed."""
    parameters = recipe.parameters()
    field = next(one for one in parameters.describe() if one.name == name)
    if field.low is not None and field.high is not None:
        value = _tidy(min(max(parameters.stored(name, _tidy(value, 3)), field.low), field.high), 5)
    return recipe.with_values({name: value})


def _tidy(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
