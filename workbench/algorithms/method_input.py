"""What a method is given, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from workbench.algorithms.arrays import Box, Floats, Mask, Pixels, Polarity
from workbench.algorithms.histogram.counts import Histogram, count_levels
from workbench.algorithms.image.plane import Memo, Plane


@dataclass(frozen=True, eq=False)
class MethodInput:
    """A plane, the pixels of it that count, and which side is the defect."""

    plane: Plane
    inside: Mask | None = None
    """None when every pixel counts. At least one does."""
    polarity: Polarity = "dark"
    memo: Memo = field(default_factory=Memo)
    """For work that methods share, such as the histogram. It outlives a change of polarity."""
    known: Mask | None = None
    """For a step that asks: False on what the region's rule found to be no part of the work."""
    spare: bool = False
    """For a step: nothing else holds the plane, which is a map, so its arrays may be written to."""

    @property
    def histogram(self) -> Histogram:
        return self.memo.get("histogram", (), lambda: count_levels(self.plane.values, self.inside))

    @property
    def dark(self) -> bool:
        return self.polarity == "dark"


@dataclass(frozen=True, eq=False)
class Curve:
    """A method's criterion at each candidate threshold; NaN where it is not defined."""

    label: str
    levels: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Matrix:
    """A co-occurrence matrix. Row and column `i` hold the values up to `levels[i]`."""

    levels: Floats
    counts: Pixels


class Scale(NamedTuple):
    """Where a method's markers lie on the histogram: at `origin` + `step` x their value."""

    origin: float
    step: float


@dataclass(frozen=True, eq=False)
class Cut:
    """A method's answer, in the plane's units. Whatever is costly waits until it is called for."""

    draw: Callable[[], Mask] | None = None
    """Makes a new mask of the whole plane; the pipeline empties it outside the region."""
    thresholds: tuple[float, ...] = ()
    reason: str | None = None
    """Why there is no usable threshold, in words. Then `draw` is None and the mask is empty."""
    criterion: Callable[[], Curve] | None = None
    surface: Callable[[Box], Floats] | None = None
    """A local method's threshold at each pixel of a box."""
    matrix: Matrix | None = None
    scale: Scale | None = None
    """None if the markers' values are in the image's units."""
