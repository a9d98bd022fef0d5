"""Loops that count grey levels, and pairs of them. Arrays of pixels are flat unless said."""

import math

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels
from workbench.algorithms.compiling import kernel


@kernel
def count_codes(codes: Integers, table: Integers) -> None:
    one = np.uint32(1)
    for four in range(codes.size // 4):  # loading ahead of the stores saves a fifth of the time
        a, b, c, d = codes[4 * four], codes[4 * four + 1], codes[4 * four + 2], codes[4 * four + 3]
        table[a] += one
        table[b] += one
        table[c] += one
        table[d] += one
    for code in codes[codes.size & ~3 :]:
        table[code] += one


@kernel
def count_codes_inside(codes: Integers, inside: Mask, table: Integers) -> None:
    for index in range(codes.size):
        if inside[index]:
            table[codes[index]] += np.uint32(1)


@kernel
def fold_byte_pairs(pairs: Integers, table: Integers) -> None:
    """Add to each byte's count every pair that holds it."""
    for first in range(256):
        row = pairs[first * 256 : first * 256 + 256]
        total = np.uint32(0)
        for second in range(256):
            table[second] += row[second]
            total += row[second]
        table[first] += total


@kernel
def count_floats(
    values: Floats, centre: float, width: float, even: int, counts: Integers, highest: Floats
) -> None:
    """Count into `even` bins of `width` on each side of `centre`, and ever wider ones beyond.

    The bin never falls as the value rises, so the highest value of a bin is an exact cut.
    """
    middle, per_grey = counts.size // 2, 1 / width
    for value in values:
        steps = (value - centre) * per_grey
        if abs(steps) >= even:
            beyond = even + 1024 * math.log(abs(steps) / even)
            steps = math.copysign(min(beyond, middle - 1), steps)
        index = np.uint32(np.int32(steps + middle))
        counts[index] += 1
        highest[index] = max(highest[index], value)


@kernel
def locate_floats(values: Floats, tops: Floats, bins: Integers) -> None:
    """The first bin whose top is not below each value. Quick when the tops are nearly even."""
    last = tops.size - 1
    per_grey = (last - 1) / (tops[last - 1] - tops[0]) if last > 1 else 0.0
    for index in range(values.size):
        value = values[index]
        guess = (value - tops[0]) * per_grey + 1
        found = int(min(guess, last)) if guess > 0 else 0
        while found > 0 and value <= tops[found - 1]:
            found -= 1
        while found < last and value > tops[found]:
            found += 1
        bins[index] = found


@kernel
def look_up(codes: Integers, table: Integers, found: Integers) -> None:
    for index in range(codes.size):
        found[index] = table[codes[index]]


def count_pairs(
    codes: Pixels, inside: Mask, down: int, right: int, size: int, table: Integers
) -> None:
    """Count each pixel of an image with the one `down` (not negative) and `right` of it.

    `table` is a flat square matrix of `size`, with one more entry for the pairs that are not
    `inside`. An empty `inside` means that every pixel counts.
    """
    cells = np.empty(codes.shape[1] - abs(right), np.uint32)
    _count_pairs(codes, inside, down, right, size, table, cells)


@kernel
def _count_pairs(
    codes: Pixels, inside: Mask, down: int, right: int, size: int, table: Integers, cells: Integers
) -> None:
    height, width = codes.shape
    start, stop = max(0, -right), min(width, width - right)
    for row in range(height - down):
        first, second = codes[row, start:stop], codes[row + down, start + right : stop + right]
        for index in range(cells.size):
            cells[index] = np.uint32(first[index]) * np.uint32(size) + np.uint32(second[index])
        if inside.size:
            here, there = inside[row, start:stop], inside[row + down, start + right : stop + right]
            for index in range(cells.size):
                cells[index] = cells[index] if here[index] & there[index] else size * size
        count_codes(cells, table)
