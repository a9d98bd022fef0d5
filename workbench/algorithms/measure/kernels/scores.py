"""The sums and counts behind the measures."""

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels
from workbench.algorithms.compiling import kernel


def sum_quality(
    values: Pixels, mask: Mask, inside: Mask, origin: float, top: int, bottom: int
) -> Floats:
    """Six sums over the rows' pixels that are inside; an `inside` with no rows means all.

    They are of v - origin, its square, and the gradient signed by the pixel's side of its
    neighbours' mean: first over all pixels, then over the marked ones. Last comes the gradient.
    """
    width = values.shape[1]
    # One sum for each column, so that the inner loop has no chain of additions and vectorises.
    sums = np.zeros((7, width))
    room = np.empty((3, width + 2)), np.ones(width, bool)
    _sum_quality(values, mask, inside, origin, (top, bottom), room, sums)
    return sums


@kernel
def _sum_quality(
    values: Pixels,
    mask: Mask,
    inside: Mask,
    origin: float,
    band: tuple[int, int],
    room: tuple[Floats, Mask],
    sums: Floats,
) -> None:
    (height, width), (top, bottom), (rows, everywhere) = values.shape, band, room
    half_root = np.sqrt(0.5)
    for y in range(top - 1, bottom + 1):
        source = values[min(abs(y), max(2 * height - 2 - abs(y), 0))]
        below = rows[(y + 1) % 3]
        for x in range(width):
            below[x + 1] = source[x] - origin
        below[0], below[width + 1] = below[min(2, width)], below[max(width - 1, 1)]
        if y <= top:
            continue
        above, middle = rows[(y + 2) % 3], rows[y % 3]
        counted, marked = inside[y - 1] if len(inside) else everywhere, mask[y - 1]
        for x in range(width):
            a, b, c = above[x], above[x + 1], above[x + 2]
            d, value, e = middle[x], middle[x + 1], middle[x + 2]
            f, g, h = below[x], below[x + 1], below[x + 2]
            across = e - d + (h - a + c - f) * half_root
            down = g - b + (h - a - c + f) * half_root
            gradient = np.sqrt(across * across + down * down) if counted[x] else 0.0
            signed = gradient if 8 * value >= (a + b + c + d) + (e + f + g + h) else -gradient
            value = value if counted[x] else 0.0
            weight = 1.0 if marked[x] else 0.0
            sums[0, x] += value
            sums[1, x] += value * value
            sums[2, x] += signed
            sums[3, x] += weight * value
            sums[4, x] += weight * value * value
            sums[5, x] += weight * signed
            sums[6, x] += gradient


def count_components(mask: Mask, other: Mask, inside: Mask) -> tuple[int, int]:
    """The 8-connected pieces of `mask` inside, and how many of them share a pixel with `other`.

    Only two rows of runs are held, so memory does not grow with the height. Each run counts as a
    piece, and each join of two pieces takes one away.
    """
    most, counts = mask.shape[1] // 2 + 1, np.zeros(2, np.int64)
    runs, flags = np.empty((3, 2 * most), np.int64), np.zeros((2, 2 * most), bool)
    _count_components(mask, other, inside, runs, flags, counts)
    return int(counts[0]), int(counts[1])


@kernel
def _count_components(
    mask: Mask, other: Mask, inside: Mask, runs: Integers, flags: Mask, counts: Integers
) -> None:
    (height, width), most = mask.shape, runs.shape[1] // 2
    starts, stops, parents, touched, line = runs[0], runs[1], runs[2], flags[0], flags[1]
    components = touching = old = old_end = 0
    for y in range(height):
        row, found = mask[y], False
        counted = inside[y] if len(inside) else row
        for x in range(width):
            line[x] = row[x] & counted[x]
            found |= line[x]
        first = run = most * (y % 2)
        x = 0 if found else width
        while x < width:
            if not line[x]:
                x += 1
                continue
            starts[run], parents[run], touched[run] = x, run, False
            while line[x]:
                touched[run] |= other[y, x]
                x += 1
            stops[run] = x
            components += 1
            touching += touched[run]
            while old < old_end and stops[old] < starts[run]:
                old += 1
            neighbour = old
            while neighbour < old_end and starts[neighbour] <= x:
                root = neighbour
                while parents[root] != root:
                    parents[root] = parents[parents[root]]
                    root = parents[root]
                if root != run:  # the newest run is always the root, so the old row can be dropped
                    components -= 1
                    touching -= touched[root] & touched[run]
                    touched[run] |= touched[root]
                    parents[root] = run
                neighbour += 1
            run += 1
        old, old_end = first, run
    counts[0], counts[1] = components, touching
