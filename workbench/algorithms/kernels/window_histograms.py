"""Histograms of a moving window, kept column by column so that its size does not matter.

After Perreault and Hébert, "Median Filtering in Constant Time". A block has the window's margin
around the pixels that are answered for.
"""

import numpy as np

from workbench.algorithms.arrays import Integers, Pixels
from workbench.algorithms.kernels import kernel

_STRIDE = 64


@kernel
def _advance(bins: Pixels, row: int, height: int, width: int, state: tuple[Pixels, Pixels]) -> bool:
    """Move the window's foot to `row`, and say whether it is now wholly in the block.

    `state` holds the histogram of each column after an empty one, and that of the row's first
    window without its last column.
    """
    columns, first = state
    for x in range(bins.shape[1]):
        columns[x + 1, bins[row, x]] += 1
    for x in range(width - 1):
        first[bins[row, x]] += 1
    if row >= height:
        for x in range(bins.shape[1]):
            columns[x + 1, bins[row - height, x]] -= 1
        for x in range(width - 1):
            first[bins[row - height, x]] -= 1
    return row >= height - 1


@kernel
def select_bins(bins: Pixels, count: int, rank: int, found: Integers, left: Integers) -> None:
    """The bin that holds each window's pixel of a `rank`, and that pixel's rank within the bin."""
    height, width = len(bins) - len(found) + 1, bins.shape[1] - found.shape[1] + 1
    columns, first = np.zeros((bins.shape[1] + 1, count), np.int16), np.zeros(count, np.int32)
    chosen = 0
    for row in range(len(bins)):
        if not _advance(bins, row, height, width, (columns, first)):
            continue
        counts = first.copy()
        below = counts[:chosen].sum()
        for x in range(found.shape[1]):
            entering, leaving = columns[x + width], columns[x]
            change, limit = np.int32(0), np.int32(chosen)
            for index in range(count):
                step = np.int16(entering[index] - leaving[index])
                counts[index] += step
                change = np.int32(change + (step if np.int32(index) < limit else np.int16(0)))
            below += change
            while below > rank:
                chosen -= 1
                below -= counts[chosen]
            while below + counts[chosen] <= rank:
                below += counts[chosen]
                chosen += 1
            found[row - height + 1, x], left[row - height + 1, x] = chosen, rank - below


@kernel
def deal_ranks(order: Integers, per_bin: int, bins: Pixels, rows: Pixels, columns: Pixels) -> None:
    """Deal the sorted pixels into bins of equal count, and note where each one lies."""
    width, flat = np.uint32(bins.shape[1]), bins.reshape(-1)
    for start in range(0, len(order), per_bin):
        index = start // per_bin
        for rank in range(start, min(start + per_bin, len(order))):
            place = np.uint32(order[rank])
            flat[place], rows[rank], columns[rank] = index, place // width, place % width


@kernel
def search_bins(
    rows: Pixels,
    columns: Pixels,
    per_bin: int,
    window: tuple[int, int],
    found: Pixels,
    left: Pixels,
) -> None:
    """Turn each `found` bin into the block's rank of its `left`-th member inside the window."""
    height, width = np.uint16(window[0]), np.uint16(window[1])
    for y in range(found.shape[0]):
        for x in range(found.shape[1]):
            rank, wanted = np.uint64(found[y, x] * per_bin), left[y, x]
            while per_bin > _STRIDE:
                seen = np.uint16(0)
                for step in range(_STRIDE):
                    at = rank + np.uint64(step)
                    down, across = np.uint16(rows[at] - y), np.uint16(columns[at] - x)
                    seen = np.uint16(seen + ((down < height) & (across < width)))
                if seen > wanted:
                    break
                rank, wanted = rank + np.uint64(_STRIDE), wanted - seen
            while wanted >= 0:
                down, across = np.uint16(rows[rank] - y), np.uint16(columns[rank] - x)
                wanted -= (down < height) & (across < width)
                rank += np.uint64(1)
            found[y, x] = rank - np.uint64(1)


@kernel
def split_bins(bins: Pixels, count: int, found: Integers) -> None:
    """The last bin of each window's dark class by Otsu's criterion; -1 if one bin holds all."""
    height, width = len(bins) - len(found) + 1, bins.shape[1] - found.shape[1] + 1
    columns, first = np.zeros((bins.shape[1] + 1, count), np.int16), np.zeros(count, np.int32)
    area = height * width
    for row in range(len(bins)):
        if not _advance(bins, row, height, width, (columns, first)):
            continue
        counts = first.copy()
        for x in range(found.shape[1]):
            entering, leaving, total = columns[x + width], columns[x], 0
            for index in range(count):
                counts[index] += entering[index] - leaving[index]
                total += counts[index] * index
            chosen, dark, moment, best_spread, best_sizes = -1, 0, 0, 0.0, 1.0
            for index in range(count):
                dark += counts[index]
                moment += counts[index] * index
                if dark == area:
                    break
                spread, sizes = float(total * dark - moment * area) ** 2, dark * (area - dark)
                if spread * best_sizes > best_spread * sizes:
                    chosen, best_spread, best_sizes = index, spread, float(sizes)
            found[row - height + 1, x] = chosen
