"""Histograms of a moving window, kept column by column so that its size does not matter.

After Perreault and Hébert, "Median Filtering in Constant Time". A block has the window's margin
around the pixels that are answered for.
"""

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Pixels
from workbench.algorithms.compiling import kernel

_STRIDE = 64


def select_bins(bins: Pixels, count: int, rank: int, found: Integers, left: Integers) -> None:
    """The bin that holds each window's pixel of a `rank`, and that pixel's rank within the bin."""
    columns = np.zeros((bins.shape[1] + 1, count), np.int16)  # after an empty one
    _select_bins(bins, rank, found, left, columns, np.zeros((2, count), np.int32))


@kernel
def _select_bins(
    bins: Pixels, rank: int, found: Integers, left: Integers, columns: Integers, windows: Integers
) -> None:
    height, width = len(bins) - len(found) + 1, bins.shape[1] - found.shape[1] + 1
    first = windows[0]  # a row's first window, without its last column
    counts, count = windows[1], len(first)
    chosen = 0
    for row in range(len(bins)):
        for source, weight in ((row, 1), (row - height, -1)):
            for x in range(bins.shape[1] if source >= 0 else 0):
                columns[x + 1, bins[source, x]] += weight
            for x in range(width - 1 if source >= 0 else 0):
                first[bins[source, x]] += weight
        if row < height - 1:
            continue
        below = 0
        for index in range(count):
            counts[index] = first[index]
            below += first[index] * (index < chosen)
        for x in range(found.shape[1]):
            entering, leaving = columns[x + width], columns[x]
            change, limit = np.int32(0), np.int32(chosen)
            for index in range(count):
                step = np.int16(entering[index] - leaving[index])
                counts[index] += step
                change = np.int32(change + (step if np.int32(index) < limit else np.int16(0)))
            below += int(change)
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
    width, flat = np.uint32(bins.shape[1]), bins.flat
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
            while True:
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


def split_bins(bins: Pixels, count: int, found: Integers) -> None:
    """The last bin of each window's dark class by Otsu's criterion; -1 if one bin holds all.

    The histograms are kept cumulative, so that every cut is judged on its own, several at once.
    """
    columns, window = np.zeros((2, bins.shape[1] + 1, count), np.int32), np.empty((3, count))
    ordered = window[2].view(np.int64)  # sorts as the scores do, and has a quicker maximum
    _split_bins(bins, found, columns, window, ordered)


@kernel
def _split_bins(
    bins: Pixels, found: Integers, columns: Integers, window: Floats, ordered: Integers
) -> None:
    height, width = len(bins) - len(found) + 1, bins.shape[1] - found.shape[1] + 1
    counts, moments, area, count = columns[0], columns[1], float(height * width), len(ordered)
    dark, moment, scores = window[0], window[1], window[2]
    for row in range(len(bins)):
        dark[:] = moment[:] = 0
        for x in range(bins.shape[1]):
            own, gone = np.uint64(x + 1), np.uint64(max(x + 1 - width, 0))
            new = np.int32(bins[row, x])
            old = np.int32(bins[row - height, x] if row >= height else count)
            for index in range(count):
                enters, leaves = int(np.int32(index) >= new), int(np.int32(index) >= old)
                counts[own, index] += enters - leaves
                moments[own, index] += enters * new - leaves * old
            if row < height - 1:
                continue
            for index in range(count):
                dark[index] += np.int32(counts[own, index] - counts[gone, index])
                moment[index] += np.int32(moments[own, index] - moments[gone, index])
            if x < width - 1:
                continue
            total, best, chosen = moment[count - 1], 0, count
            for index in range(count):
                spread = total * dark[index] - moment[index] * area
                scores[index] = spread * spread / max(dark[index] * (area - dark[index]), 1.0)
            for index in range(count):
                best = max(best, ordered[index])
            for index in range(count):
                chosen = min(chosen, index if ordered[index] == best else count)
            found[row - height + 1, x - width + 1] = chosen if best else -1
