"""The connected pieces of a mask, kept as runs along rows: far smaller than a label image."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels, Shape, Spacing
from workbench.algorithms.bands import map_bands
from workbench.algorithms.masks.kernels.runs import (
    bound_components,
    count_runs,
    join_runs,
    list_runs,
    paint_runs,
    span_components,
    touch_runs,
)
from workbench.algorithms.masks.kernels.sizes import feret_diameters

_PIXELS_PER_PIECE = 64
"""Measuring a piece takes about as long as filtering this many pixels."""


@dataclass(frozen=True, eq=False)
class Runs:
    """The stretches of marked pixels along each row, in reading order."""

    shape: Shape
    first: Integers
    """Row y has the runs from `first[y]` up to `first[y + 1]`."""
    edges: Integers
    """N x 2: each run's first column, and the column after its last."""

    @property
    def rows(self) -> Integers:
        return np.repeat(np.arange(self.shape[0], dtype=np.int32), np.diff(self.first))

    @property
    def lengths(self) -> Integers:
        return self.edges[:, 1] - self.edges[:, 0]

    @property
    def places(self) -> Integers:
        """Where each run starts in the flattened image."""
        return self.rows * np.int64(self.shape[1]) + self.edges[:, 0]

    def run_at(self, row: int, column: int) -> int | None:
        if not 0 <= row < self.shape[0]:
            return None
        start, stop = self.first[row : row + 2]
        run = int(start + np.searchsorted(self.edges[start:stop, 1], column, side="right"))
        return run if run < stop and self.edges[run, 0] <= column else None


@dataclass(frozen=True, eq=False)
class Components:
    runs: Runs
    labels: Integers
    """The piece that each run belongs to, from 0."""
    count: int
    diagonal: bool
    """Whether pixels that meet at a corner are connected."""

    @cached_property
    def areas(self) -> Floats:
        """In pixels."""
        return np.bincount(self.labels, self.runs.lengths, self.count).astype(float)

    @property
    def boxes(self) -> Integers:
        """N x 4: top, left, and the row and column after the last."""
        return self._bounds[:, :4]

    @property
    def anchors(self) -> Integers:
        """N x 2: the (row, column) of each piece's first pixel."""
        return self._bounds[:, ::4]

    @cached_property
    def _bounds(self) -> Integers:
        bounds = np.zeros((self.count, 5), np.int32)
        bound_components(self.runs.first, self.runs.edges, self.labels, bounds)
        return bounds

    def spans(self) -> tuple[Integers, Integers]:
        """Each piece's outermost start and stop in each of its rows, and where its rows begin."""
        tops = self.boxes[:, 0]
        offsets = np.concatenate([[0], np.cumsum(self.boxes[:, 2] - tops, dtype=np.int64)])
        spans = np.zeros((offsets[-1], 2), np.int32)
        span_components(self.runs.first, self.runs.edges, self.labels, offsets[:-1] - tops, spans)
        return spans, offsets

    def feret_diameters(self, spacing: Spacing = (1.0, 1.0)) -> tuple[Floats, Floats]:
        """Each piece's length and width, as callipers would take them."""
        spans, offsets = self.spans()
        sizes = np.empty((self.count, 2))
        tallest, (down, across) = int(np.diff(offsets).max(initial=0)), map(float, spacing)
        map_bands(
            lambda a, b: feret_diameters(spans, offsets[a:], tallest, down, across, sizes[a:b]),
            self.workload,
        )
        return sizes[:, 0], sizes[:, 1]

    @property
    def workload(self) -> Shape:
        """A shape by which `map_bands` shares out the pieces as if they were rows."""
        return self.count, _PIXELS_PER_PIECE

    def touching_border(self, inside: Mask | None) -> Mask:
        """Which pieces reach the image's edge, or adjoin a pixel that is not `inside`."""
        touching = np.asarray((self.boxes == (0, 0, *self.runs.shape)).any(axis=1))
        if inside is not None:
            runs, inside = self.runs, np.ascontiguousarray(inside)
            touch_runs(inside, runs.first, runs.edges, self.labels, int(self.diagonal), touching)
        return touching

    def holding(self, marks: Mask) -> Mask:
        """Which pieces hold any of `marks`, all of which must lie on the pieces."""
        held = np.zeros(self.count, bool)
        runs = np.searchsorted(self.runs.places, find_runs(marks).places, side="right") - 1
        held[self.labels[runs]] = True
        return held

    def overlaps(self, patch: Mask, top: int, left: int) -> dict[int, int]:
        """How many pixels each piece shares with a small mask whose corner is at (top, left)."""
        runs, (height, width) = self.runs, patch.shape
        first = runs.first[min(top, runs.shape[0]) : top + height + 1]
        own = slice(first[0], first[-1])
        rows = np.repeat(np.arange(len(first) - 1), np.diff(first))
        start, stop = (runs.edges[own].astype(np.int64) - left).clip(0, width).T
        before = np.pad(patch.cumsum(axis=1, dtype=np.int32), ((0, 0), (1, 0)))
        shared = before[rows, stop] - before[rows, start]
        pieces, places = np.unique(self.labels[own][shared > 0], return_inverse=True)
        counts = np.bincount(places, shared[shared > 0]).astype(int)
        return dict(zip(pieces.tolist(), counts.tolist(), strict=True))

    def highest(self, values: Pixels) -> Floats:
        """Each piece's greatest value."""
        highest, starts = np.full(self.count, -np.inf), self.runs.places
        if self.count:
            edges = np.column_stack([starts, starts + self.runs.lengths]).ravel()
            by_run = np.maximum.reduceat(values.ravel(), edges[edges < values.size])[::2]
            np.maximum.at(highest, self.labels, by_run)
        return highest

    def reordered(self, order: Integers) -> "Components":
        """The same pieces, numbered so that piece `order[i]` becomes piece i."""
        numbers = np.empty(self.count, np.int32)
        numbers[order] = np.arange(self.count)
        return replace(self, labels=numbers[self.labels])

    def paint(self, values: Pixels) -> Pixels:
        """An image in which each piece has its own value, and all else is zero."""
        runs, values = self.runs, np.ascontiguousarray(values)
        image = np.zeros(runs.shape, values.dtype)
        map_bands(
            lambda a, b: paint_runs(image[a:b], runs.first[a:], runs.edges, self.labels, values),
            runs.shape,
        )
        return image


def find_runs(mask: Mask) -> Runs:
    rows = np.ascontiguousarray(mask, bool).view(np.uint8)
    first = np.zeros(len(rows) + 1, np.int64)
    map_bands(lambda a, b: count_runs(rows[a:b], first[a + 1 :]), rows.shape)
    np.cumsum(first, out=first)
    edges = np.empty(2 * first[-1], np.int32)
    map_bands(lambda a, b: list_runs(rows[a:b], first[a:], edges), rows.shape)
    return Runs((rows.shape[0], rows.shape[1]), first, edges.reshape(-1, 2))


def find_components(mask: Mask, *, diagonal: bool = True) -> Components:
    """The 8-connected pieces, or the 4-connected ones, numbered in reading order."""
    runs = find_runs(mask)
    labels = np.empty(len(runs.edges), np.int32)
    count = join_runs(runs.first, runs.edges, int(diagonal), labels)
    return Components(runs, labels, count, diagonal)
