"""Marks the pixels whose three colour planes each lie in an interval."""

from typing import Self

import numpy as np
from pydantic import model_validator

from workbench.algorithms.arrays import Box, Mask
from workbench.algorithms.citations import NI
from workbench.algorithms.image.colour import (
    PLANES,
    Range,
    Space,
    as_colour,
    plane_of,
    within_interval,
)
from workbench.algorithms.image.plane import PlaneName
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.parameters import GREY, Interval, Parameters, parameter
from workbench.algorithms.registry import METHODS, Method
from workbench.algorithms.windows.tiles import shape_of, tiled


class ColourRange(Parameters):
    space: Space = parameter("rgb", "Red, green and blue, or hue, saturation and lightness")
    first: Interval | None = parameter(None, "Red, or hue, which may wrap through red", unit=GREY)
    second: Interval | None = parameter(None, "Green, or saturation", unit=GREY)
    third: Interval | None = parameter(None, "Blue, or lightness", unit=GREY)

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for name, (low, high) in self.intervals().items():
            if low > high and name != "hue":
                raise ValueError(f"the {name} interval starts at {low:g}, above its end {high:g}")
        return self

    def intervals(self) -> dict[PlaneName, Range]:
        """The planes that are limited."""
        given = zip(PLANES[self.space], (self.first, self.second, self.third), strict=True)
        return {name: interval for name, interval in given if interval is not None}


def colour_range(given: MethodInput, settings: ColourRange) -> Cut:
    """Marks low <= v <= high in all three planes, whatever the polarity.

    NI Vision 2019 Help.
    """
    plane, intervals = given.plane, settings.intervals()
    if not intervals:
        return Cut(reason="No interval is set: click a colour, or give one.")
    colour = as_colour(plane.values if plane.colour is None else plane.colour)

    def mark(box: Box) -> Mask:
        mask = np.ones(shape_of(box), bool)
        for name, interval in intervals.items():
            mask &= within_interval(plane_of(colour[box], name, plane.white), interval)
        return mask

    return Cut(lambda: tiled(mark, plane.shape, bool))


METHODS.add(
    Method(
        id="color-range",
        name="Colour range",
        advice="For dye penetrant, rust and stains: click one to start. HSL can ignore shading.",
        parameters=ColourRange,
        function=colour_range,
        family="Colour",
        formula="Marks a pixel when all three planes lie in their intervals, ends included, "
        "whatever the polarity. An interval that is not set is the whole plane. Every plane runs "
        "from 0 to white; a hue interval that starts above its end wraps through red. A colour "
        "image is read before enhancement, and a grey one has three equal channels.",
        source=NI,
    )
)
