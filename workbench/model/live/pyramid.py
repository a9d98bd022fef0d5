"""Images and masks at every halving of size, so that drawing costs the same for any image."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from workbench.algorithms.arrays import Integers, Mask, Pixels, Polarity, Shape
from workbench.algorithms.bands import map_bands
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

_SMALLEST_SIDE = 2


@dataclass(frozen=True)
class Grid:
    """The screen's pixels laid over the image: `step` image pixels apart, from (left, top)."""

    left: float
    top: float
    step: float
    shape: Shape

    def cells(self, axis: int, level: int, size: int, at: float = 0.5) -> Integers:
        """Along one axis of a level that is `size` long: the cell `at` each screen pixel."""
        screen = np.arange(self.shape[axis]) + at
        cells = ((self.top, self.left)[axis] + screen * self.step) / 2**level
        return np.asarray(cells.clip(0, size - 1), np.intp)

    @lru_cache(maxsize=16)  # noqa: B019  (a grid is four numbers, and all tiles share one)
    def spans(self, axis: int, level: int, size: int) -> tuple[Integers, Integers]:
        """The first and the last cell of each screen pixel. Together they leave out none."""
        if self.step <= 1:
            return (self.cells(axis, level, size),) * 2
        first = self.cells(axis, level, size, at=0)
        last = np.maximum(first, self.cells(axis, level, size + 1, at=1) - 1)
        last[-1] = self.cells(axis, level, size, at=0.999)[-1]  # no later pixel would show it
        return first, last

    def level(self, count: int, rounding: Callable[[float], int]) -> int:
        return min(count - 1, rounding(math.log2(max(self.step, 1))))


class Drawable(Protocol):
    def sample(self, grid: Grid) -> Pixels:
        """One value for each screen pixel."""

    def __hash__(self) -> int: ...


def _levels(first: Pixels, halve: Callable[[Pixels], Pixels]) -> list[Pixels]:
    levels = [first]
    while max(levels[-1].shape[:2]) > _SMALLEST_SIDE:
        levels.append(_halved(levels[-1], halve))
    return levels


def _halved(source: Pixels, halve: Callable[[Pixels], Pixels]) -> Pixels:
    height, width = source.shape[:2]
    target = np.empty(((height + 1) // 2, (width + 1) // 2, *source.shape[2:]), source.dtype)

    def fill(top: int, bottom: int) -> None:
        for start in range(top, bottom, 64):
            stop = min(start + 64, bottom)
            target[start:stop] = halve(_even(source[2 * start : 2 * stop]))

    map_bands(fill, target.shape)
    return target


def _even(values: Pixels) -> Pixels:
    extra = [(0, values.shape[0] % 2), (0, values.shape[1] % 2)]
    if extra == [(0, 0), (0, 0)]:
        return values
    return np.pad(values, extra + [(0, 0)] * (values.ndim - 2), mode="edge")


def _mean(values: Pixels) -> Pixels:
    rows = np.add(values[::2], values[1::2], dtype=np.result_type(values, np.float32))
    mean: Pixels = (rows[:, ::2] + rows[:, 1::2]) * 0.25
    return mean if values.dtype.kind == "f" else np.rint(mean)


def _gather(values: Pixels, span: tuple[Integers, Integers], axis: int, join: np.ufunc) -> Pixels:
    first, last = span
    picked: Pixels = values[first] if axis == 0 else values.take(first, axis=1)
    if not np.array_equal(first, last):
        join(picked, values[last] if axis == 0 else values.take(last, axis=1), out=picked)
    for at in np.flatnonzero(last - first > 1):  # only at the image's far edge
        lines, target = values.swapaxes(0, axis), picked.swapaxes(0, axis)
        target[at] = join.reduce(lines[first[at] : last[at] + 1])
    return picked


class ImagePyramid:
    """Reduced by the mean, for display."""

    def __init__(self, values: Pixels) -> None:
        self.levels = _levels(values, _mean)

    def sample(self, grid: Grid) -> Pixels:
        level = grid.level(len(self.levels), round)
        values = self.levels[level]
        rows, columns = (grid.cells(axis, level, values.shape[axis]) for axis in (0, 1))
        crop: Pixels = values[rows, columns[0] : columns[-1] + 1]
        return np.asarray(crop.take(columns - columns[0], axis=1))


class ExtremePyramid:
    """Reduced to the value most like a defect, so that any threshold can be shown at once."""

    def __init__(self, values: Pixels, polarity: Polarity) -> None:
        extreme = self._extreme = np.minimum if polarity == "dark" else np.maximum

        def halve(part: Pixels) -> Pixels:
            rows = extreme(part[::2], part[1::2])
            return np.asarray(extreme(rows[:, ::2], rows[:, 1::2]))

        self.levels = _levels(values, halve)

    def sample(self, grid: Grid) -> Pixels:
        level = grid.level(len(self.levels), math.floor)
        values = self.levels[level]
        rows, (first, last) = (grid.spans(axis, level, values.shape[axis]) for axis in (0, 1))
        crop = _gather(values[:, first[0] : last[-1] + 1], rows, 0, self._extreme)
        return _gather(crop, (first - first[0], last - first[0]), 1, self._extreme)


# Four bits for each byte: whether either of each pair of its bits is set.
_PAIRS = np.packbits(
    np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).reshape(256, 4, 2).any(axis=2),
    axis=1,
)[:, 0]


def _any_bits(packed: Pixels) -> Pixels:
    nibbles = _PAIRS.take(packed[::2] | packed[1::2])
    return np.asarray(nibbles[:, ::2] | nibbles[:, 1::2] >> 4)


class MaskPyramid:
    """Reduced by "any", so that a crack one pixel wide still shows; kept as bits."""

    def __init__(self, mask: Mask) -> None:
        self.shape: Shape = (mask.shape[0], mask.shape[1])
        self.levels = [np.packbits(mask, axis=1)]
        while max(self.shape) >> (len(self.levels) - 1) > _SMALLEST_SIDE:
            self.levels.append(_halved(self.levels[-1], _any_bits))

    def sample(self, grid: Grid) -> Pixels:
        level = grid.level(len(self.levels), math.floor)
        rows, (first, last) = (
            grid.spans(axis, level, -(-self.shape[axis] >> level)) for axis in (0, 1)
        )
        start = first[0] // 8
        packed = _gather(self.levels[level][:, start : last[-1] // 8 + 1], rows, 0, np.bitwise_or)
        columns = first - start * 8, last - start * 8
        # Whole rows are picked much faster than single pixels, which pays for turning twice.
        turned = cv2.transpose(np.unpackbits(packed, axis=1))
        return cv2.transpose(_gather(turned, columns, 0, np.bitwise_or))

    def unpack(self) -> Mask:
        return np.unpackbits(self.levels[0], axis=1, count=self.shape[1]).view(bool)


@dataclass(frozen=True, eq=False)
class Patch:
    """Something drawable that covers a box of the image at a reduced size; `fill` lies around."""

    content: Drawable
    left: int
    top: int
    stride: int
    shape: Shape
    fill: float = 0

    def sample(self, grid: Grid) -> Pixels:
        left, top = (grid.left - self.left) / self.stride, (grid.top - self.top) / self.stride
        own = Grid(left, top, grid.step / self.stride, grid.shape)
        values = self.content.sample(own)
        y = top + (np.arange(grid.shape[0]) + 0.5) * own.step
        x = left + (np.arange(grid.shape[1]) + 0.5) * own.step
        values[(y < 0) | (y >= self.shape[0])] = self.fill
        values[:, (x < 0) | (x >= self.shape[1])] = self.fill
        return values
