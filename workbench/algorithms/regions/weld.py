"""A weld as it was found: its centre line and its width."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Spacing


@dataclass(frozen=True, eq=False)
class Weld:
    toes: Floats
    """2 x N x 2: for each side of the bead, N points (x, y) that face those of the other."""

    @property
    def centre(self) -> Floats:
        """N x 2 points (x, y)."""
        return np.asarray(self.toes.mean(axis=0))

    @property
    def width(self) -> float:
        """The bead's, from toe to toe, in the median."""
        return float(np.median(np.linalg.norm(self.toes[1] - self.toes[0], axis=1)))

    def outline(self) -> Floats:
        return np.vstack([self.toes[0], self.toes[1][::-1]])

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.centre, axis=0), axis=1).sum())

    def scaled(self, spacing: Spacing | None) -> "Weld":
        """In millimetres, if there is a spacing."""
        return self if spacing is None else Weld(self.toes * spacing[::-1])

    def place(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """How far points lie along the centre line from its start, and to the right of it.

        It starts at its left end, or at its upper end if it is steep.
        """
        points, centre = np.column_stack([x, y]), self.centre
        along, across, nearest = np.zeros(len(x)), np.zeros(len(x)), np.full(len(x), np.inf)
        start = 0.0
        for first, step in zip(centre, np.diff(centre, axis=0), strict=False):
            length = float(np.hypot(*step))
            forward, sideways = np.array([step, (-step[1], step[0])]) @ (points - first).T / length
            distance = np.hypot(forward - forward.clip(0, length), sideways)
            nearer = distance < nearest
            along[nearer], across[nearer] = (
                start + forward[nearer].clip(0, length),
                sideways[nearer],
            )
            nearest, start = np.minimum(nearest, distance), start + length
        return along, across
