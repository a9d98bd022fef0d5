"""Moves images between scales, and works through large ones in overlapping blocks."""

from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Pixels
from workbench.algorithms.bands import map_bands
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.windows import spans

_BLOCK = 700
_BAND_PIXELS = 1 << 21


def resize(values: Pixels, shape: tuple[int, ...]) -> Pixels:
    """Averages when it reduces, and interpolates when it enlarges."""
    import cv2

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
    for axis in (1, 0):
        span, length = box[axis], values.shape[axis]
        places = (np.arange(span.start, span.stop) + 0.5) * length / shape[axis] - 0.5
        places = places.clip(0, length - 1)
        if axis:  # only the rows that the second turn reads
            top = max(0, box[0].start * len(values) // shape[0] - 1)
            part = values[top : box[0].stop * len(values) // shape[0] + 2]
        else:
            places -= top
        before = places.astype(np.intp)
        share = np.expand_dims((places - before).astype(np.float32), 1 - axis)
        low, high = (part.take(before + step, axis, mode="clip") for step in (0, 1))
        part = low * (1 - share) + high * share
    return part


def blur(values: Floats, sigma: float) -> Floats:
    """Borders repeat, since a mirror would turn every slope at the border into a valley."""
    import cv2

    side = 2 * int(3 * sigma + 0.5) + 1
    return np.asarray(
        cv2.GaussianBlur(values, (side, side), sigma, borderType=cv2.BORDER_REPLICATE)
    )


def for_blocks(work: Callable[[Box, Box, Box], None], shape: tuple[int, ...], margin: int) -> None:
    """Call `work(box, box with its margin, box within that)` on every core.

    The blocks depend on the shape alone, so the result is the same on any machine.
    """

    def parts(length: int) -> list[tuple[slice, slice, slice]]:
        found = []
        for own in spans(0, length, _BLOCK):
            start, stop = max(0, own.start - margin), min(length, own.stop + margin)
            found.append((own, slice(start, stop), slice(own.start - start, own.stop - start)))
        return found

    blocks = [(rows, columns) for rows in parts(shape[0]) for columns in parts(shape[1])]

    def band(first: int, last: int) -> None:
        for rows, columns in blocks[first:last]:
            checkpoint()
            work((rows[0], columns[0]), (rows[1], columns[1]), (rows[2], columns[2]))

    map_bands(band, (len(blocks), shape[0] * shape[1] // len(blocks)))
