"""The parts of an image to inspect, or to leave out. A pixel is in one if its centre is."""

import math
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from pydantic import Field

from workbench.algorithms.arrays import Floats, Mask, Point, Shape
from workbench.algorithms.parameters import Parameters


class Region(Parameters):
    shape: ClassVar[str]
    exclude: bool = False
    drawn_on: tuple[int, int] | None = None
    """The width and height of the image, so that it is noticed when it carries over to another."""
    only_on: str | None = None
    """The fingerprint of the one image that it applies to."""

    def outline(self) -> Floats:
        """The boundary as N x 2 points (x, y)."""
        raise NotImplementedError

    def crossings(self, y: Floats) -> Floats:
        """For each height, every x at which the boundary is crossed, sorted; NaN fills the rest."""
        start = self.outline()
        end = np.roll(start, -1, axis=0)
        crossed = (start[:, 1] <= y[:, None]) != (end[:, 1] <= y[:, None])
        with np.errstate(divide="ignore", invalid="ignore"):
            along = (y[:, None] - start[:, 1]) / (end[:, 1] - start[:, 1])
            x = start[:, 0] + along * (end[:, 0] - start[:, 0])
        return np.sort(np.where(crossed, x, np.nan), axis=1)

    def paint(self, mask: Mask, value: bool, origin: Point = (0, 0), stride: float = 1) -> int:
        """Set the region's pixels and count them. `mask` may be a strided part of the image."""
        height, width = mask.shape
        x = self.crossings(origin[1] + np.arange(height) * stride + 0.5)
        columns = np.ceil((np.nan_to_num(x, nan=-np.inf) - 0.5 - origin[0]) / stride)
        edges = columns.clip(0, width).astype(int)
        stops = edges[:, 1::2]
        starts = edges[:, ::2][:, : stops.shape[1]]
        rows, runs = np.nonzero(stops > starts)
        for row, start, stop in zip(rows, starts[rows, runs], stops[rows, runs], strict=True):
            mask[row, start:stop] = value
        return int((stops - starts)[rows, runs].sum())


class Rectangle(Region):
    """`x`, `y` is the first corner; `angle` turns the shape about it, clockwise in degrees."""

    shape: ClassVar[str] = "rectangle"
    x: float = Field(ge=-1e9, le=1e9)
    y: float = Field(ge=-1e9, le=1e9)
    width: float = Field(ge=0, le=1e9)
    height: float = Field(ge=0, le=1e9)
    angle: float = 0

    def outline(self) -> Floats:
        return self._place(np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]))

    def _place(self, unit_square: Floats) -> Floats:
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        sized = unit_square * (self.width, self.height)
        return np.asarray(sized @ np.array([[cos, sin], [-sin, cos]]) + (self.x, self.y))


class Ellipse(Rectangle):
    """The ellipse that fills the rectangle with the same numbers."""

    shape: ClassVar[str] = "ellipse"

    def outline(self) -> Floats:
        turn = np.linspace(0, 2 * np.pi, 180, endpoint=False)
        return self._place((np.column_stack([np.cos(turn), np.sin(turn)]) + 1) / 2)

    def crossings(self, y: Floats) -> Floats:
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        centre_x, centre_y = self._place(np.array([[0.5, 0.5]]))[0]
        a, b, down = self.width / 2, self.height / 2, y - centre_y
        reach = (a * sin) ** 2 + (b * cos) ** 2  # the square of half the height on screen
        with np.errstate(divide="ignore", invalid="ignore"):
            middle = centre_x + down * (a * a - b * b) * sin * cos / reach
            half = a * b * np.sqrt(reach - down**2) / reach
        return np.column_stack([middle - half, middle + half])


class Polygon(Region):
    shape: ClassVar[str] = "polygon"
    points: tuple[Point, ...] = Field(min_length=3)

    def outline(self) -> Floats:
        return np.array(self.points, dtype=float)


SHAPES: dict[str, type[Region]] = {kind.shape: kind for kind in (Rectangle, Ellipse, Polygon)}


def rasterise(
    regions: Sequence[Region], shape: Shape, origin: Point = (0, 0), stride: float = 1
) -> Mask | None:
    """The pixels inside any region and outside every excluded one; None if there is no region."""
    if not regions:
        return None
    inside = np.full(shape, all(region.exclude for region in regions))
    for region in sorted(regions, key=lambda region: region.exclude):
        region.paint(inside, not region.exclude, origin, stride)
    return inside
