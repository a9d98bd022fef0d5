"""The median and Otsu's cut in a moving window."""

import math
from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Pixels, Shape
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.windows.kernels.bitsets import select_places
from workbench.algorithms.windows.kernels.histograms import (
    deal_ranks,
    search_bins,
    select_bins,
    split_bins,
)
from workbench.algorithms.windows.tiles import spans
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_LEAST_SIDE = 40
_LARGEST_FOR_BITSETS = 128
"""Their memory grows with the cube of the window's side."""


def window_median(block: Pixels, window: Shape, upper: bool = True) -> Pixels:
    """The exact median of every window that lies wholly in the block, at any depth.

    A window of even area has two middle values; `upper` chooses between them.
    """
    height, width = window
    opencv_limit = 255 if block.dtype == np.uint8 else 0 if block.dtype == np.float64 else 5
    if height == width and height % 2 and height <= opencv_limit:
        reach = height // 2
        medians = cv2.medianBlur(block, height)
        return medians[reach : len(block) - reach, reach : block.shape[1] - reach]
    rank = (height * width - (not upper)) // 2
    return _by_parts(block, window, lambda part, shape: _select(part, shape, window, rank))


def window_otsu(bins: Pixels, window: Shape) -> Pixels:
    """For every window in a block of int16 bin numbers, the last dark bin, or -1 if it is flat."""

    def split(part: Pixels, shape: Shape) -> Pixels:
        found, low = np.empty(shape, np.int32), int(part.min())
        split_bins((part - low).astype(np.uint16), (int(part.max()) - low) // 16 * 16 + 16, found)
        return np.where(found < 0, found, found + low)

    return _by_parts(bins, window, split)


def _by_parts(block: Pixels, window: Shape, work: Callable[[Pixels, Shape], Pixels]) -> Pixels:
    """A small part spans few levels, which keeps its histograms short."""
    height, width = window
    answers = np.empty((len(block) - height + 1, block.shape[1] - width + 1), block.dtype)
    for rows in spans(0, len(answers), max(_LEAST_SIDE, height)):
        strip = block[rows.start : rows.stop + height - 1]
        for columns in spans(0, answers.shape[1], max(_LEAST_SIDE, width)):
            checkpoint()
            own = answers[rows, columns]
            own[:] = work(strip[:, columns.start : columns.stop + width - 1], own.shape)
    return answers


def _select(block: Pixels, shape: Shape, window: Shape, rank: int) -> Pixels:
    """Few levels are counted directly. Many are sorted first, and then found by their ranks."""
    found, left = np.empty(shape, np.int32), np.empty(shape, np.int32)
    count = 64 * math.ceil(math.sqrt(block.size) / 96)
    if block.dtype.kind != "f":
        low = int(block.min())
        if (levels := int(block.max()) - low + 1) <= max(256, 2 * count):
            select_bins((block - low).astype(np.uint16), -(-levels // 64) * 64, rank, found, left)
            return found + low
    flat, per_bin = block.ravel(), -(-block.size // count)
    order = np.argsort(flat, kind="stable" if flat.itemsize <= 2 else None)  # the quicker of each
    if max(window) <= _LARGEST_FOR_BITSETS:
        select_places(order, window, rank, found)
        return flat.take(found)
    bins = np.empty(block.shape, np.uint16)
    rows, columns = np.zeros((2, block.size + 64), np.uint16)
    deal_ranks(order, per_bin, bins, rows, columns)
    select_bins(bins, count, rank, found, left)
    search_bins(rows, columns, per_bin, window, found, left)
    return flat.take(order.take(found))
