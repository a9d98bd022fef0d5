"""Cuts an image into tiles with the mirrored margin that a moving window needs."""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import DTypeLike

from workbench.algorithms.arrays import Box, Floats, Integers, Pixels, Shape
from workbench.algorithms.bands import map_bands
from workbench.algorithms.cancellation import checkpoint

Answer = TypeVar("Answer")

TILE: Shape = (256, 1024)
"""Small enough for a formula's temporaries to stay in the processor's cache."""
_WINDOWS_ACROSS = 4
_STRIP_PIXELS = 1 << 14


def mirrored(values: Pixels, top: int, bottom: int, left: int, right: int) -> Pixels:
    """A copy of a box that may reach off the image, which mirrors without repeating its edge."""
    height, width = values.shape
    block = np.empty((bottom - top, right - left), values.dtype)
    for rows, from_rows in _reflections(top, bottom, height):
        for columns, from_columns in _reflections(left, right, width):
            block[rows, columns] = values[from_rows, from_columns]
    return block


def _reflections(start: int, stop: int, length: int) -> list[tuple[slice, slice]]:
    """The runs of start to stop that go one way through the image: where to, and where from."""
    if length == 1 or (start >= 0 and stop <= length):
        return [(slice(None), slice(None) if length == 1 else slice(start, stop))]
    runs, place, last = [], start, length - 1
    while place < stop:
        turn, offset = divmod(place, last)
        count = min(last - offset, stop - place)
        first, step = (last - offset, -1) if turn % 2 else (offset, 1)
        target = slice(place - start, place - start + count)
        runs.append((target, slice(first, first + step * count, step)))
        place += count
    return runs


def mirrored_places(start: int, stop: int, length: int) -> Integers:
    """The row or column of the image that stands at each place from `start` to `stop`."""
    last = length - 1
    return np.asarray(last - np.abs(np.arange(start, stop) % max(2 * last, 1) - last))


def surroundings(values: Pixels, box: Box, window: Shape) -> Pixels:
    """The box and all that its pixels' windows cover.

    An even window has the centre of the next smaller odd one: its extra row is below, and its
    extra column to the right.
    """
    (rows, columns), (height, width) = box, window
    top, left = rows.start - (height - 1) // 2, columns.start - (width - 1) // 2
    return mirrored(values, top, rows.stop + height // 2, left, columns.stop + width // 2)


def spans(start: int, stop: int, least: int) -> list[slice]:
    """Equal parts of a range, none shorter than `least` unless the range is."""
    count = max(1, (stop - start) // least)
    edges = (start + (stop - start) * index // count for index in range(count + 1))
    return [slice(*pair) for pair in pairwise(edges)]


def map_tiles(
    work: Callable[[Box], Answer],
    shape: tuple[int, ...],
    window: Shape = (1, 1),
    tile: Shape | None = None,
) -> list[Answer]:
    """Call `work` for each tile, on every core.

    Tiles grow with the window, so that their margins stay a bounded share of the work.
    """
    height, width = (
        max(side, _WINDOWS_ACROSS * reach) for side, reach in zip(tile or TILE, window, strict=True)
    )

    def band(top: int, bottom: int) -> list[Answer]:
        answers = []
        for rows in spans(top, bottom, height):
            for columns in spans(0, shape[1], width):
                checkpoint()
                answers.append(work((rows, columns)))
        return answers

    return [answer for answers in map_bands(band, shape, window[0]) for answer in answers]


def tiled(
    work: Callable[[Box], Pixels], shape: tuple[int, ...], dtype: DTypeLike, window: Shape = (1, 1)
) -> Pixels:
    """A new image, made of what `work` gives for each tile."""
    image = np.empty(shape, dtype)

    def fill(box: Box) -> None:
        image[box] = work(box)

    map_tiles(fill, shape, window)
    return image


def in_strips(formula: Callable[..., Pixels], *arrays: Pixels) -> Floats:
    """A formula of each pixel's values, a few rows at a time: a large window's tile is large."""
    answer = np.empty(arrays[0].shape)
    for rows in spans(0, len(answer), _STRIP_PIXELS // len(answer[0]) + 1):
        answer[rows] = formula(*(np.asarray(array[rows], float) for array in arrays))
    return answer


def shape_of(box: Box) -> Shape:
    return box[0].stop - box[0].start, box[1].stop - box[1].start
