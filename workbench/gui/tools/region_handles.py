"""The points by which a region is reshaped, and the region that dragging one gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.regions.shapes import Polygon, Rectangle, Region

_TURN_OFFSET = 20
_SNAP_DEGREES = 1


@dataclass(frozen=True)
class Handle:
    at: Floats
    moved_to: Callable[[Floats], Region]


def handles(region: Region, scale: float) -> list[Handle]:
    if isinstance(region, Polygon):
        return [
            Handle(np.array(point), partial(_with_corner, region, index))
            for index, point in enumerate(region.points)
        ]
    assert isinstance(region, Rectangle)
    corners = ((0, 0), (1, 0), (1, 1), (0, 1))
    found = [Handle(_at(region, *corner), partial(_resized, region, corner)) for corner in corners]
    turning = _at(region, 1, 0.5) + _axes(region.angle)[0] * _TURN_OFFSET / scale
    return [*found, Handle(turning, partial(_turned, region))]


def distance_to_outline(region: Region, point: Floats) -> float:
    start = region.outline()
    along = np.roll(start, -1, axis=0) - start
    share = ((point - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
    nearest = start + share.clip(0, 1)[:, None] * along
    return float(np.hypot(*(nearest - point).T).min())


def shifted(region: Region, by: Floats) -> Region:
    x, y = np.rint(by).tolist()
    if isinstance(region, Polygon):
        return region.model_copy(update={"points": tuple((a + x, b + y) for a, b in region.points)})
    assert isinstance(region, Rectangle)
    return region.model_copy(update={"x": region.x + x, "y": region.y + y})


def _axes(angle: float) -> Floats:
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return np.array([[cos, sin], [-sin, cos]])


def _at(region: Rectangle, across: float, down: float) -> Floats:
    offset = np.array([across * region.width, down * region.height]) @ _axes(region.angle)
    return np.asarray(offset + np.array([region.x, region.y]))


def _with_corner(region: Polygon, index: int, point: Floats) -> Region:
    points = list(region.points)
    points[index] = tuple(np.rint(point).tolist())
    return region.model_copy(update={"points": tuple(points)})


def _resized(region: Rectangle, corner: tuple[int, int], point: Floats) -> Region:
    fixed, axes = _at(region, 1 - corner[0], 1 - corner[1]), _axes(region.angle)
    reach = np.rint(axes @ (point - fixed))
    x, y = (fixed + np.minimum(reach, 0) @ axes).round(2).tolist()
    width, height = np.maximum(abs(reach), 1).tolist()
    return region.model_copy(update={"x": x, "y": y, "width": width, "height": height})


def _turned(region: Rectangle, point: Floats) -> Region:
    centre = _at(region, 0.5, 0.5)
    angle = round(math.degrees(math.atan2(point[1] - centre[1], point[0] - centre[0])), 1)
    angle = 0.0 if abs(angle) < _SNAP_DEGREES else angle
    x, y = (centre - np.array([region.width, region.height]) / 2 @ _axes(angle)).round(2).tolist()
    return region.model_copy(update={"x": x, "y": y, "angle": angle})
