"""Loops that measure pieces from their outermost start and stop in each row."""

import math

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels
from workbench.algorithms.compiling import kernel

GAP = 2
"""Pixels next to an indication that are left out of its surround, as its edge is blurred."""
REACH = 6


def feret_diameters(
    spans: Integers, offsets: Integers, tallest: int, down: float, across: float, sizes: Floats
) -> None:
    """The greatest and least width of the convex hull of each piece's pixel-edge midpoints."""
    hull = np.empty((4 * tallest + 4, 2), np.int64)  # (x, y) in half pixels
    _feret_diameters(spans, offsets, down, across, sizes, hull)


@kernel
def _feret_diameters(
    spans: Integers, offsets: Integers, down: float, across: float, sizes: Floats, hull: Integers
) -> None:
    for piece in range(len(sizes)):
        start, rows = offsets[piece], offsets[piece + 1] - offsets[piece]
        count = 0
        for side in range(2):  # down the left, then up the right
            floor, inward = count, 1 - 2 * side
            for step in range(2 * rows + 1):
                y = 2 * rows - step if side else step
                above = 2 * spans[start + max((y - 1) // 2, 0), side]
                below = 2 * spans[start + min(y // 2, rows - 1), side]
                x = (max(above, below) if side else min(above, below)) + inward * (1 - y % 2)
                while count >= floor + 2:
                    x0, y0 = hull[count - 2, 0], hull[count - 2, 1]
                    if (hull[count - 1, 0] - x0) * (y - y0) < (hull[count - 1, 1] - y0) * (x - x0):
                        break
                    count -= 1
                hull[count, 0], hull[count, 1] = x, y
                count += 1
        longest, narrowest = 0.0, math.inf
        for one in range(count):
            following = one + 1 if one + 1 < count else 0
            edge_x = (hull[following, 0] - hull[one, 0]) * across
            edge_y = (hull[following, 1] - hull[one, 1]) * down
            farthest = 0.0
            for other in range(count):
                dx = (hull[other, 0] - hull[one, 0]) * across
                dy = (hull[other, 1] - hull[one, 1]) * down
                longest = max(longest, dx * dx + dy * dy)
                farthest = max(farthest, abs(edge_x * dy - edge_y * dx))
            if farthest > 0:
                narrowest = min(narrowest, farthest / math.sqrt(edge_x**2 + edge_y**2))
        sizes[piece, 0] = math.sqrt(longest) / 2
        sizes[piece, 1] = max(narrowest / 2, min(down, across))


@kernel
def sum_components(
    values: Pixels, first: Integers, edges: Integers, labels: Integers, sums: Floats
) -> None:
    """Each piece's sums of 1, x, y, xx, xy, yy and the grey value, over pixel centres."""
    for row in range(len(first) - 1):
        for run in range(first[row], first[row + 1]):
            start, stop, piece = edges[run, 0], edges[run, 1], labels[run]
            count, x, y = float(stop - start), (start + stop) / 2, row + 0.5
            grey = 0.0
            for column in range(start, stop):
                grey += values[row, column]
            sums[piece, 0] += count
            sums[piece, 1] += count * x
            sums[piece, 2] += count * y
            sums[piece, 3] += count * (x * x + (count * count - 1) / 12)
            sums[piece, 4] += count * x * y
            sums[piece, 5] += count * y * y
            sums[piece, 6] += grey


@kernel
def read_surrounds(
    values: Pixels, mask: Mask, spans: Integers, offsets: Integers, tops: Integers, found: Floats
) -> None:
    """The mean and deviation of the unmarked pixels in a band around each piece; NaN if none."""
    height, width = mask.shape
    for piece in range(len(found)):
        top, bottom = tops[piece], tops[piece] + offsets[piece + 1] - offsets[piece]
        origin = offsets[piece] - top
        count, base, total, squares = 0, 0.0, 0.0, 0.0
        for gap in (GAP, -1):  # where the band holds too little, take all that is within reach
            count, total, squares = 0, 0.0, 0.0
            for y in range(max(top - REACH, 0), min(bottom + REACH, height)):
                left, right, near_left, near_right = width, 0, width, 0
                for row in range(max(y - REACH, top), min(y + REACH + 1, bottom)):
                    start, stop = spans[origin + row, 0], spans[origin + row, 1]
                    left, right = min(left, start - REACH), max(right, stop + REACH)
                    if abs(row - y) <= gap:
                        near_left = min(near_left, start - gap)
                        near_right = max(near_right, stop + gap)
                left, right = max(left, 0), min(right, width)
                if near_right == 0:
                    near_left = near_right = right
                for begin, end in ((left, near_left), (near_right, right)):
                    for x in range(begin, end):
                        if not mask[y, x]:
                            if count == 0:
                                base = float(values[y, x])  # keeps the squares small
                            difference = values[y, x] - base
                            count += 1
                            total += difference
                            squares += difference * difference
            if count >= 8:
                break
        found[piece, 0] = base + total / count
        found[piece, 1] = math.sqrt(abs(squares / count - (total / count) ** 2))
