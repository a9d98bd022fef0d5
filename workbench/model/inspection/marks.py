"""Rulers, arrows and notes that the operator puts on an image. None changes the mask."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from workbench.algorithms.arrays import Point, Spacing

MarkKind: TypeAlias = Literal["ruler", "arrow", "note"]
_BARB = math.radians(25)


def distance(start: Point, end: Point, spacing: Spacing | None) -> float:
    """In millimetres, or without a spacing in pixels."""
    down, across = spacing or (1, 1)
    return math.hypot((end[0] - start[0]) * across, (end[1] - start[1]) * down)


@dataclass(frozen=True)
class Mark:
    """An arrow points at its `end`. A note's two points are one."""

    kind: MarkKind
    start: Point
    end: Point
    text: str = ""

    def caption(self, spacing: Spacing | None) -> str:
        if self.kind != "ruler":
            return self.text
        length = distance(self.start, self.end, spacing)
        size = f"{length:.0f}" if length >= 1000 else f"{length:.4g}"
        return f"{size} {'mm' if spacing else 'px'}  {self.text}".rstrip()

    def segments(self, size: float) -> list[tuple[Point, Point]]:
        """The straight lines that draw it, with ticks and barbs about `size` long."""
        heading = math.atan2(self.end[1] - self.start[1], self.end[0] - self.start[0])

        def away(point: Point, turn: float, length: float) -> Point:
            angle = heading + turn
            return point[0] + length * math.cos(angle), point[1] + length * math.sin(angle)

        def tick(point: Point, turn: float) -> tuple[Point, Point]:
            return away(point, turn, size / 2), away(point, turn, -size / 2)

        if self.kind == "note":
            return [tick(self.start, 0), tick(self.start, math.pi / 2)]
        if self.kind == "ruler":
            ends = [tick(point, math.pi / 2) for point in (self.start, self.end)]
        else:
            ends = [(self.end, away(self.end, side * _BARB, -size)) for side in (1, -1)]
        return [(self.start, self.end), *ends]

    def caption_corner(self, width: float, height: float, gap: float) -> Point:
        """The top left of a caption: at the start, on the side away from the line."""
        (x, y), (end_x, end_y) = self.start, self.end
        if abs(end_x - x) >= abs(end_y - y):
            return x - gap - width if end_x > x else x + gap, y - height / 2
        return x - width / 2, y - gap - height if end_y > y else y + gap
