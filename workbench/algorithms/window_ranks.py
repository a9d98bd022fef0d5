"""The exact median in a moving window, at any depth."""

import math

import numpy as np

from workbench.algorithms.arrays import Pixels, Shape
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.windows import spans

_LEAST_SIDE = 40


def window_median(block: Pixels, window: Shape, upper: bool = True) -> Pixels:
    """The median of every window that lies wholly in the block.

    A window of even area has two middle values; `upper` chooses between them.
    """
    height, width = window
    medians = np.empty((len(block) - height + 1, block.shape[1] - width + 1), block.dtype)
    largest = 255 if block.dtype == np.uint8 else 0 if block.dtype == np.float64 else 5
    if height == width and height % 2 and height <= largest:
        import cv2

        reach = height // 2
        return cv2.medianBlur(block, height)[reach:, reach:][: len(medians), : medians.shape[1]]
    rank = (height * width - (not upper)) // 2
    for rows in spans(0, len(medians), max(_LEAST_SIDE, height)):
        checkpoint()
        for columns in spans(0, medians.shape[1], max(_LEAST_SIDE, width)):
            part = block[rows.start : rows.stop + height - 1]
            part = part[:, columns.start : columns.stop + width - 1]
            medians[rows, columns] = _select(part, window, rank)
    return medians


def _select(block: Pixels, window: Shape, rank: int) -> Pixels:
    """A moving histogram finds the bin. Where a bin holds several levels, it is then searched."""
    from workbench.algorithms.kernels.window_histograms import deal_ranks, search_bins, select_bins

    shape = len(block) - window[0] + 1, block.shape[1] - window[1] + 1
    found, left = np.empty(shape, np.int32), np.empty(shape, np.int32)
    count = 64 * math.ceil(math.sqrt(block.size) / 96)
    if block.dtype.kind != "f":
        low = int(block.min())
        if (levels := int(block.max()) - low + 1) <= max(256, 2 * count):
            select_bins((block - low).astype(np.uint16), -(-levels // 64) * 64, rank, found, left)
            return found + low
    flat, per_bin = block.ravel(), -(-block.size // count)
    order = np.argsort(flat, kind="stable" if flat.itemsize <= 2 else None)  # the quicker of each
    bins = np.empty(block.shape, np.uint16)
    rows, columns = np.zeros((2, block.size + 64), np.uint16)
    deal_ranks(order, per_bin, bins, rows, columns)
    select_bins(bins, count, rank, found, left)
    search_bins(rows, columns, per_bin, window, found, left)
    return flat.take(order.take(found))
