"""Draws flaws and textures for the generated samples, with numpy alone for a quick start."""

from itertools import pairwise

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Point, Shape

_EDGE = 0.22
"""A flaw's true outline is where it has this share of its full depth."""


def soft_step(distance: Floats) -> Floats:
    """Rises smoothly from 0 to 1 as `distance` passes 0."""
    return np.asarray(0.5 + 0.5 * np.tanh(distance))


class Sketch:
    """How much the flaws change each pixel, and which pixels they cover."""

    def __init__(self, shape: Shape, seed: int) -> None:
        self.shape = shape
        self.random = np.random.default_rng(seed)
        self.depth: Floats = np.zeros(shape, np.float32)
        self.reference: Mask = np.zeros(shape, bool)
        self.y: Floats = np.arange(shape[0], dtype=np.float32)[:, None]
        self.x: Floats = np.arange(shape[1], dtype=np.float32)

    def spot(self, centre: Point, radius: float, depth: float, stretch: float = 1) -> None:
        """A round flaw with a soft rim, `stretch` times as wide as it is high."""
        x, y = centre
        rows, columns = self._around(x, y, x, y, 1.5 * radius * max(stretch, 1) + 3)
        distance = np.hypot((self.x[columns] - x) / stretch, self.y[rows] - y)
        rim = 1 / (1 + np.exp(np.minimum((distance - radius) / (0.5 + 0.07 * radius), 30)))
        self._add(rows, columns, rim * (1 - 0.35 * np.minimum(distance / radius, 1) ** 2), depth)

    def line(self, points: Floats, width: float, depth: float) -> None:
        """A flaw along N x 2 points (x, y), whose depth varies and fades toward both ends."""
        along = np.linspace(0, np.pi, len(points) + 1)[1:-1]
        depths = depth * np.sin(along) ** 0.3 * (1 + 0.15 * self.wander(len(along), 3))
        for ((x0, y0), (x1, y1)), own in zip(pairwise(points.tolist()), depths, strict=True):
            rows, columns = self._around(x0, y0, x1, y1, 1.5 * width)
            x, y, dx, dy = self.x[columns] - x0, self.y[rows] - y0, x1 - x0, y1 - y0
            share = ((x * dx + y * dy) / (dx * dx + dy * dy)).clip(0, 1)
            squared = (x - share * dx) ** 2 + (y - share * dy) ** 2
            self._add(rows, columns, _EDGE ** (squared / (width / 2) ** 2), own)

    def path(self, start: Point, end: Point, roughness: float, steps: int = 24) -> Floats:
        """Points from `start` to `end` that stray by about `roughness` pixels."""
        stray = [self.wander(steps + 1, 4) + self.wander(steps + 1, 1) / 3 for _ in range(2)]
        return np.asarray(np.linspace(start, end, steps + 1) + roughness * np.column_stack(stray))

    def wander(self, count: int, period: float) -> Floats:
        """A smooth random curve of about unit size that turns every `period` steps."""
        knots = self.random.standard_normal(int(count / period) + 2)
        place = np.arange(count) / period
        eased = np.floor(place) + (1 - np.cos(np.pi * (place % 1))) / 2
        return np.asarray(np.interp(eased, np.arange(len(knots)), knots), np.float32)

    def clouds(self, period: float, terms: int = 4) -> Floats:
        """Smooth mottle of about unit size."""
        height, width = self.shape
        total = np.zeros(self.shape, np.float32)
        for _ in range(terms):
            total += self.wander(height, period)[:, None] * (
                self.wander(width, period) / terms**0.5
            )
        return total

    def grain(self) -> Floats:
        """Noise of unit deviation that clumps over a pixel or two, as film grain does."""
        height, width = self.shape
        noise = self.random.random((height + 2, width + 2), np.float32) - 0.5
        noise = noise[:-2] + 2 * noise[1:-1] + noise[2:]
        return np.asarray((noise[:, :-2] + 2 * noise[:, 1:-1] + noise[:, 2:]) * (12**0.5 / 6))

    def _around(
        self, x0: float, y0: float, x1: float, y1: float, margin: float
    ) -> tuple[slice, slice]:
        return (
            slice(max(int(min(y0, y1) - margin), 0), int(max(y0, y1) + margin) + 1),
            slice(max(int(min(x0, x1) - margin), 0), int(max(x0, x1) + margin) + 1),
        )

    def _add(self, rows: slice, columns: slice, profile: Floats, depth: float) -> None:
        np.maximum(self.depth[rows, columns], profile * depth, out=self.depth[rows, columns])
        self.reference[rows, columns] |= profile > _EDGE
