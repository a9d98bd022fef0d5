"""Clean-up steps that keep, drop or fill whole indications."""

from typing import Self

import numpy as np
from pydantic import model_validator

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.masks.components import find_components
from workbench.algorithms.parameters import AREA, PIXELS, Parameters, parameter
from workbench.algorithms.registry import CLEANUPS, Cleanup


class Bounds(Parameters):
    min: float = 0
    max: float | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.max is not None and self.max < self.min:
            raise ValueError(f"max ({self.max:g}) must not be less than min ({self.min:g})")
        return self

    def hold(self, sizes: Floats) -> Mask:
        return (sizes >= self.min) & (sizes <= (np.inf if self.max is None else self.max))


class Area(Bounds):
    min: int = parameter(5, "Least area to keep", low=0, unit=AREA)
    max: int | None = parameter(None, "Greatest area to keep", low=0, unit=AREA)


class Length(Bounds):
    min: float = parameter(5.0, "Least length to keep", low=0, unit=PIXELS)
    max: float | None = parameter(None, "Greatest length to keep", low=0, unit=PIXELS)


class Elongation(Bounds):
    min: float = parameter(3.0, "Least ratio of length to width to keep", low=1)
    max: float | None = parameter(None, "Greatest ratio of length to width to keep", low=1)


class Holes(Parameters):
    max: int | None = parameter(None, "Greatest area of a hole to fill", low=0, unit=AREA)


def filter_area(mask: Mask, inside: Mask | None, bounds: Area) -> Mask:
    components = find_components(mask)
    del mask
    return components.paint(bounds.hold(components.areas))


def filter_length(mask: Mask, inside: Mask | None, bounds: Length) -> Mask:
    components = find_components(mask)
    del mask
    return components.paint(bounds.hold(components.feret_diameters()[0]))


def filter_elongation(mask: Mask, inside: Mask | None, bounds: Elongation) -> Mask:
    components = find_components(mask)
    del mask
    length, width = components.feret_diameters()
    return components.paint(bounds.hold(length / width))


def drop_border(mask: Mask, inside: Mask | None, _: Parameters) -> Mask:
    components = find_components(mask)
    del mask
    return components.paint(~components.touching_border(inside))


def fill_holes(mask: Mask, inside: Mask | None, holes: Holes) -> Mask:
    """A hole is 4-connected background that an indication encloses."""
    gaps = find_components(~mask, diagonal=False)
    enclosed = ~gaps.touching_border(None)
    if holes.max is not None:
        enclosed &= gaps.areas <= holes.max
    filled: Mask = gaps.paint(enclosed)
    filled |= mask
    return filled


for _step in (
    Cleanup(
        id="area",
        name="Filter by area",
        advice="Drops specks of noise, or patches too large to be defects.",
        parameters=Area,
        function=filter_area,
    ),
    Cleanup(
        id="length",
        name="Filter by length",
        advice="Drops short marks but keeps a fine crack, whose area is small.",
        parameters=Length,
        function=filter_length,
    ),
    Cleanup(
        id="elongation",
        name="Filter by elongation",
        advice="Keeps only lines (at least 3), or only rounded marks (from 1 to 3).",
        parameters=Elongation,
        function=filter_elongation,
    ),
    Cleanup(
        id="drop-border",
        name="Drop at the border",
        advice="Drops whatever touches the edge of the image or of the region.",
        function=drop_border,
    ),
    Cleanup(
        id="fill-holes",
        name="Fill holes",
        advice="Makes a wide pore solid when only its rim was marked.",
        parameters=Holes,
        function=fill_holes,
    ),
):
    CLEANUPS.add(_step)
