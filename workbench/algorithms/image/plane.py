"""The grey image that enhancement steps and methods work on."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels, Shape

Kept = TypeVar("Kept")
PlaneName: TypeAlias = Literal[
    "luminance", "red", "green", "blue", "hue", "saturation", "lightness"
]


class Memo:
    """Keeps the latest answer under each name, so that memory stays bounded."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[Hashable, Any]] = {}

    def get(self, name: str, inputs: Hashable, compute: Callable[[], Kept]) -> Kept:
        """The kept answer if it was made from equal `inputs`, or else a new one."""
        kept = self._kept.get(name)
        if kept is None or kept[0] != inputs:
            del kept
            self._kept.pop(name, None)  # free the old answer before making the new one
            kept = self._kept[name] = (inputs, compute())
        return cast(Kept, kept[1])

    def forget(self, *names: str) -> None:
        for name in names:
            self._kept.pop(name, None)


class Noise(NamedTuple):
    """What is known of the noise in a map whose defects are high, in the plane's units."""

    top: float
    """A cut below this lies inside the noise."""
    valley: float
    """A dent in the histogram below this is part of the noise's own peak."""
    clear: float
    """Noise alone never gets this high."""


@dataclass(frozen=True, eq=False)
class Plane:
    """Finite, C-ordered grey values: uint8, uint16, int16, float32 or float64. Never written to.

    A 16-bit copy of shallower data is divided back by `unit` on the way in, so no algorithm can
    tell the two apart. Multiply by `unit` to show a value to the user.
    """

    values: Pixels
    black: float
    """Where grey levels are counted from: 0, or the lowest value of data that goes below 0."""
    white: float
    unit: float = 1
    finite: Mask | None = None
    """False where the image had NaN or infinity; those hold their nearest neighbour's value."""
    colour: Pixels | None = None
    """The H x W x 3 original of a colour image, in the same units and never enhanced."""
    noise: Noise | None = None
    memo: Memo = field(default_factory=Memo, init=False)
    """For costly work that does not depend on the region."""

    @property
    def shape(self) -> Shape:
        return self.values.shape[0], self.values.shape[1]

    @property
    def full_scale(self) -> float:
        return self.white - self.black

    @property
    def nbytes(self) -> int:
        """The memory that keeping it costs."""
        return self.values.nbytes

    def holding(self, values: Pixels) -> "Plane":
        """This plane after a step: other values on the same scale."""
        values = np.ascontiguousarray(values)
        return Plane(values, self.black, self.white, self.unit, self.finite, self.colour)
