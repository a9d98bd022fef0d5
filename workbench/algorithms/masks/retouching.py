"""Hand edits, which lie on top of a method's mask and so survive a change of threshold."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workbench.algorithms.arrays import Mask, Point


@dataclass(frozen=True)
class Stroke:
    """A drag of a round brush: every pixel whose centre is within `radius` of the path."""

    points: tuple[Point, ...]
    radius: float
    marks: bool = True
    """False for the eraser."""
    runs: tuple[tuple[int, int, int], ...] = ()
    """The pixels that a click or a box grew to, as slices of rows: (row, start, stop)."""

    def paint(self, mask: Mask, value: bool) -> None:
        height, width = mask.shape
        for row, start, stop in self.runs:
            mask[row : row + 1, start:stop] = value
        for (x0, y0), (x1, y1) in pairwise((self.points[0], *self.points)):
            left, right = np.clip([min(x0, x1) - self.radius, max(x0, x1) + self.radius], 0, width)
            top, low = np.clip([min(y0, y1) - self.radius, max(y0, y1) + self.radius], 0, height)
            rows, columns = (
                slice(int(top), int(np.ceil(low))),
                slice(int(left), int(np.ceil(right))),
            )
            y = np.arange(rows.start, rows.stop)[:, None] + 0.5 - y0
            x = np.arange(columns.start, columns.stop) + 0.5 - x0
            dx, dy = x1 - x0, y1 - y0
            along = ((x * dx + y * dy) / max(dx * dx + dy * dy, 1e-12)).clip(0, 1)
            covered = (x - along * dx) ** 2 + (y - along * dy) ** 2 <= self.radius**2
            mask[rows, columns][covered] = value


def apply_strokes(mask: Mask, strokes: Sequence[Stroke], inside: Mask | None) -> Mask:
    """The mask with the strokes on top, still empty outside the region."""
    if not strokes:
        return mask
    edited = mask.copy()
    for stroke in strokes:
        stroke.paint(edited, stroke.marks)
    if inside is not None:
        edited &= inside
    return edited
