"""What the operator has seen at full size, and the screens that lead along the rest."""

import math

import numpy as np

from workbench.algorithms.arrays import Box, Mask, Point, Shape
from workbench.model.live.inspected_area import InspectedArea
from workbench.model.live.pyramid import Grid

_LEAST_CELL, _MOST_CELLS = 8, 512
_STRIDE = 0.95
"""As a share of a screen. The rest overlaps, so that the eye can find its place again."""


class Coverage:
    """Kept in square cells. One counts as seen once all of it has been on screen at one time."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self.cell = max(_LEAST_CELL, math.ceil(max(shape) / _MOST_CELLS))
        self._seen = np.zeros([math.ceil(side / self.cell) for side in shape], bool)
        self._area: InspectedArea | None = None
        self._wanted: Mask = ~self._seen

    def keep_to(self, area: InspectedArea | None) -> None:
        """Ask only for that area to be seen, or for the whole image."""
        if area is not self._area:
            self._area, self._wanted = area, np.ones_like(self._seen)
            if area is not None:
                rows, columns = self._seen.shape
                self._wanted = area.pixels.sample(Grid(0, 0, self.cell, (rows, columns))) > 0

    def see(self, box: Box) -> None:
        self._seen[self._cells_within(box)] = True

    @property
    def begun(self) -> bool:
        return bool(self._seen.any())

    @property
    def unseen(self) -> Mask:
        return self._wanted & ~self._seen

    @property
    def share_seen(self) -> float:
        return 1 - np.count_nonzero(self.unseen) / np.count_nonzero(self._wanted)

    def screens(self, size: Shape) -> list[tuple[Point, bool]]:
        """In reading order, each view's centre (x, y) and whether it holds anything unseen.

        Views of that size together show all that is wanted.
        """
        wanted, unseen = self._wanted, self.unseen
        high, wide = (max(1, int(_STRIDE * side / self.cell)) for side in size)
        upright = np.count_nonzero(wanted.any(axis=1)) > np.count_nonzero(wanted.any(axis=0))
        if upright:
            wanted, unseen, high, wide = wanted.T, unseen.T, wide, high
        screens = []
        for number, along in enumerate(_stretches(wanted, wide)):
            # Down one stretch and up the next, so that no step jumps.
            for across in _stretches(wanted[:, along].T, high)[:: (-1) ** number]:
                x, y = ((cells.start + cells.stop) / 2 * self.cell for cells in (along, across))
                screens.append(((y, x) if upright else (x, y), bool(unseen[across, along].any())))
        return screens

    def _cells_within(self, box: Box) -> Box:
        rows, columns = (
            slice(
                -(-part.start // self.cell), None if part.stop >= side else part.stop // self.cell
            )
            for part, side in zip(box, self._shape, strict=True)
        )
        return rows, columns


def _stretches(wanted: Mask, most: int) -> list[slice]:
    """The fewest equal stretches of columns that hold the wanted cells, less the empty ones."""
    used = np.flatnonzero(wanted.any(axis=0))
    if not used.size:
        return []
    start, stop = int(used[0]), int(used[-1]) + 1
    ends = np.linspace(start, stop, math.ceil((stop - start) / most) + 1).round().astype(int)
    stretches = map(slice, ends[:-1].tolist(), ends[1:].tolist())
    return [one for one in stretches if wanted[:, one].any()]
