"""A threshold, or an interval of grey values, that the operator sets."""

import math
from functools import partial
from typing import Self

import numpy as np
from pydantic import model_validator

from workbench.algorithms.citations import NI
from workbench.algorithms.masks.intervals import mark_interval
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.parameters import GREY, Parameters, parameter
from workbench.algorithms.registry import METHODS, Method


class Manual(Parameters):
    threshold: float | None = parameter(
        None, "Marks the defect side of this value, unless an interval is set", unit=GREY
    )
    lower: float | None = parameter(None, "Lowest value of the interval to mark", unit=GREY)
    upper: float | None = parameter(None, "Highest value of the interval to mark", unit=GREY)

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise ValueError(f"lower ({self.lower:g}) is above upper ({self.upper:g})")
        return self

    def markers(self) -> dict[str, float]:
        given = {name: value for name, value in self if value is not None}
        return {name: given[name] for name in ("lower", "upper") if name in given} or given


def manual(given: MethodInput, options: Manual) -> Cut:
    """Mark `lower <= v <= upper`, or else the defect side of `threshold`.

    Dark defects are v <= t, bright ones v > t.
    NI Vision 2019 Help.
    """
    values = given.plane.values
    if ends := tuple(end for end in (options.lower, options.upper) if end is not None):
        lower, upper = (_as_stored(end, values.dtype) for end in (options.lower, options.upper))
        above = None if lower is None else math.nextafter(lower, -math.inf)
        return Cut(partial(mark_interval, values, above, upper), ends)
    if options.threshold is None:
        return Cut(reason="No threshold is set.")
    threshold = _as_stored(options.threshold, values.dtype)
    side = (None, threshold) if given.dark else (threshold, None)
    return Cut(partial(mark_interval, values, *side), (options.threshold,))


def _as_stored(value: float | None, dtype: np.dtype[np.generic]) -> float | None:
    """So that 0.1, typed, takes in the pixels of a 32-bit image that read 0.1."""
    if value is None or dtype != np.float32 or abs(value) > 3e38:
        return value
    return float(np.float32(value))


MANUAL = METHODS.add(
    Method(
        id="manual",
        name="Manual",
        advice="Your own threshold or interval, for even exposures that do not change.",
        parameters=Manual,
        function=manual,
        family="Manual",
        formula="Marks lower <= v <= upper, whatever the polarity; either end may be left open. "
        "With neither set, it marks v <= threshold for dark defects and v > threshold for bright.",
        source=NI,
    )
)
