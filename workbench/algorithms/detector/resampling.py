"""Moves images between scales, and works through large ones in overlapping blocks."""

from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask, Pixels
from workbench.algorithms.bands import map_bands
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.windows.tiles import shape_of, spans
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_BLOCK, _MARGIN = 640, 48
_GRID = 8
"""Blocks start at multiples of this, where reducing them is quick and their cells line up."""
_BAND_PIXELS = 1 << 21


def resize(values: Pixels, shape: tuple[int, ...]) -> Pixels:
    """Averages when it reduces, and interpolates when it enlarges."""
    way = cv2.INTER_AREA if shape[0] * shape[1] < values.size else cv2.INTER_LINEAR
    return np.asarray(cv2.resize(values, (shape[1], shape[0]), interpolation=way))


def reduce(values: Pixels, factor: float) -> Floats:
    """The means over squares of `factor` pixels, with no full-size floating-point copy."""
    height, width = (max(1, round(side / factor)) for side in values.shape)
    if values.size <= _BAND_PIXELS or values.dtype == np.float32:
        return resize(values.astype(np.float32, copy=False), (height, width))
    narrow = np.empty((len(values), width), np.float32)
    for rows in spans(0, len(values), _BAND_PIXELS // values.shape[1] + 1):
        checkpoint()
        narrow[rows] = resize(values[rows].astype(np.float32), (rows.stop - rows.start, width))
    return resize(narrow, (height, width))


def enlarge_within(values: Pixels, shape: tuple[int, ...], box: Box) -> Floats:
    """One box of `values` as it would be if enlarged to `shape`."""
    parts, steps, starts = [], [], []
    for span, length, full in zip(box, values.shape, shape, strict=True):
        first = max(0, span.start * length // full - 1)
        parts.append(slice(first, span.stop * length // full + 2))
        steps.append(length / full)
        starts.append((span.start + 0.5) * length / full - 0.5 - first)
    back = np.array([[steps[1], 0, starts[1]], [0, steps[0], starts[0]]])
    part, flags = values[tuple(parts)].astype(np.float32), cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    size = shape_of(box)[::-1]
    return np.asarray(cv2.warpAffine(part, back, size, None, flags, cv2.BORDER_REPLICATE))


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
    if wanted is not None:
        boxes = [_trimmed(box, wanted[box]) for box in boxes if wanted[box].any()]

    def band(first: int, last: int) -> None:
        for box in boxes[first:last]:
            checkpoint()
            (rows, own_rows), (columns, own_columns) = map(_with_margin, box, shape)
            work(box, (rows, columns), (own_rows, own_columns))

    if boxes:
        map_bands(band, (len(boxes), shape[0] * shape[1] // len(boxes)))


def _trimmed(box: Box, wanted: Mask) -> Box:
    def span(side: slice, axis: int) -> slice:
        first, last = (
            np.flatnonzero(wanted.any(axis=axis))[[0, -1]] // _GRID * _GRID + side.start
        ).tolist()
        return slice(first, min(last + _GRID, side.stop))

    return span(box[0], 1), span(box[1], 0)


def _with_margin(own: slice, length: int) -> tuple[slice, slice]:
    start, stop = max(0, own.start - _MARGIN), min(length, own.stop + _MARGIN)
    return slice(start, stop), slice(own.start - start, own.stop - start)
