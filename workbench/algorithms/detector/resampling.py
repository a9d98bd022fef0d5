"""Moves images between scales, and works through large ones in overlapping blocks."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Integers, Mask, Pixels
from workbench.algorithms.bands import map_bands, map_cores
from workbench.algorithms.compiling import Stretched, aligned
from workbench.algorithms.detector.kernels import filters
from workbench.algorithms.windows.tiles import shape_of, spans
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_FEW_PIXELS = 1 << 21
_BLOCK, _MARGIN = 640, 48
_GRID = 8
"""Blocks start at multiples of this, where reducing them is quick and their cells line up."""


def resize(values: Pixels, shape: tuple[int, ...]) -> Pixels:
    """Averages when it reduces, and interpolates when it enlarges."""
    if values.dtype == np.float32 and shape[0] < len(values) and shape[1] < values.shape[1]:
        return _averaged(values, shape)
    way = cv2.INTER_AREA if shape[0] * shape[1] < values.size else cv2.INTER_LINEAR
    return np.asarray(cv2.resize(values, (shape[1], shape[0]), interpolation=way))


def reduce(values: Pixels, factor: float) -> Floats:
    """The means over squares of `factor` pixels, with no full-size floating-point copy."""
    return _averaged(values, tuple(max(1, round(side / factor)) for side in values.shape))


def _averaged(values: Pixels, shape: tuple[int, ...]) -> Floats:
    halved = values.shape == (2 * shape[0], 2 * shape[1])
    if halved and (values.dtype == np.float32 or values.size < _FEW_PIXELS):  # OpenCV is quicker
        return np.asarray(
            cv2.resize(
                values.astype(np.float32, copy=False), shape[::-1], interpolation=cv2.INTER_AREA
            )
        )
    values, means = np.ascontiguousarray(values), aligned(shape)
    (tops, down), across = map(_shares, values.shape, shape)

    def fill(top: int, bottom: int) -> None:
        line = np.zeros(values.shape[1] + across[1].shape[1], np.float32)
        filters.average(values, (tops[top:], down[top:]), across, line, means[top:bottom])

    map_bands(fill, (shape[0], values.size // shape[0]))
    return means


@lru_cache(256)
def _shares(length: int, count: int) -> tuple[Integers, Floats]:
    """Where `length` pixels become `count`: the first of each, and the weights from there on."""
    starts = np.arange(count)[:, None] * length
    firsts = starts // count
    widest = int(((starts + length - 1) // count - firsts).max()) + 1
    edges = (firsts + np.arange(widest + -widest % filters.TAPS)) * count
    covered = np.minimum(edges + count, starts + length) - np.maximum(edges, starts)
    return firsts.ravel(), (covered.clip(0) / length).astype(np.float32)


def cells_under(box: Box, cells: tuple[int, ...], shape: tuple[int, ...]) -> Box:
    """Those of a reduced image that one box of it is made from, when it is enlarged to `shape`."""
    rows, columns = (
        slice(max(0, span.start * length // full - 1), span.stop * length // full + 2)
        for span, length, full in zip(box, cells, shape, strict=True)
    )
    return rows, columns


def enlarge_within(values: Pixels, shape: tuple[int, ...], box: Box) -> Floats:
    """One box of `values` as it would be if enlarged to `shape`."""
    parts = cells_under(box, values.shape, shape)
    steps = [length / full for length, full in zip(values.shape, shape, strict=True)]
    starts = [
        (span.start + 0.5) * step - 0.5 - part.start
        for span, step, part in zip(box, steps, parts, strict=True)
    ]
    back = np.array([[steps[1], 0, starts[1]], [0, steps[0], starts[0]]])
    part, flags = (
        values[parts].astype(np.float32, copy=False),
        cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
    )
    size = shape_of(box)[::-1]
    return np.asarray(
        cv2.warpAffine(part, back, size, aligned(size[::-1]), flags, cv2.BORDER_REPLICATE)
    )


def stretch(values: Floats, shape: tuple[int, ...], box: Box | None = None) -> Stretched:
    """As `enlarge_within`, or by default all of it, for a `pixelwise` formula to read."""
    rows, columns = box or (slice(0, shape[0]), slice(0, shape[1]))
    own, above, share = _between(len(values), shape[0], rows.start, rows.stop)
    # One row more than there is repeats the last.
    wide = enlarge_within(values, (len(values), shape[1]), (own, columns))
    return Stretched(wide, above, share)


@lru_cache(1024)
def _between(length: int, full: int, start: int, stop: int) -> tuple[slice, Integers, Floats]:
    """The rows that a span is made from, and the `above` and `share` of its own."""
    places = ((np.arange(start, stop) + 0.5) * (length / full) - 0.5).clip(0, length - 1)
    above = places.astype(np.intp)
    return slice(int(above[0]), int(above[-1]) + 2), above - above[0], (places - above).astype("f4")


def for_blocks(
    work: Callable[[Box, Box, Box], None], shape: tuple[int, ...], wanted: Mask | None = None
) -> None:
    """Call `work(box, box with its margin, box within that)` on every core.

    The blocks depend on the shape alone, so the result is the same on any machine. Each is
    trimmed to its `wanted` pixels, and left out if it has none.
    """

    def parts(length: int) -> list[slice]:
        cells = spans(0, -(-length // _GRID), _BLOCK // _GRID)
        return [slice(one.start * _GRID, min(one.stop * _GRID, length)) for one in cells]

    boxes = [(rows, columns) for rows in parts(shape[0]) for columns in parts(shape[1])]
    # Once glibc has freed this much in one piece, it stops giving each block's arrays back to the
    # system, which would have to clear them again for the next.
    np.empty(31 << 20, np.uint8)
    map_cores(
        lambda box: work(box, *with_margin(box, shape, _MARGIN)), trimmed(boxes, wanted, _GRID)
    )


def trimmed(boxes: list[Box], wanted: Mask | None, grid: int) -> list[Box]:
    """Those that hold `wanted` pixels, each cut down to them in steps of `grid`."""

    def span(side: slice, held: Mask) -> slice:
        first, last = (np.flatnonzero(held)[[0, -1]] // grid * grid + side.start).tolist()
        return slice(first, min(last + grid, side.stop))

    if wanted is None:
        return boxes
    return [
        (span(box[0], rows), span(box[1], np.asarray(wanted[box].any(axis=0))))
        for box in boxes
        if (rows := np.asarray(wanted[box].any(axis=1))).any()
    ]


def with_margin(box: Box, shape: tuple[int, ...], margin: int) -> tuple[Box, Box]:
    """A box that is wider as far as the image goes, and the given one within that."""
    rows, columns = (
        slice(max(0, side.start - margin), min(length, side.stop + margin))
        for side, length in zip(box, shape, strict=True)
    )
    return (rows, columns), within(box, (rows, columns))


def within(box: Box, around: Box) -> Box:
    rows, columns = (
        slice(side.start - outer.start, side.stop - outer.start)
        for side, outer in zip(box, around, strict=True)
    )
    return rows, columns
