"""Medians of float32 by comparisons alone, which the processor makes for several pixels at once."""

from workbench.algorithms.arrays import Floats, Integers
from workbench.algorithms.compiling import kernel

LANES = 96


@kernel
def _sorted(a: float, b: float, c: float, d: float, e: float) -> tuple[float, ...]:
    a, b, d, e = min(a, b), max(b, a), min(d, e), max(e, d)
    c, e = min(c, e), max(e, c)
    c, d, b, e = min(c, d), max(d, c), min(b, e), max(e, b)
    a, d = min(a, d), max(d, a)
    a, c, b, d = min(a, c), max(c, a), min(b, d), max(d, b)
    return a, min(b, c), max(c, b), d, e


@kernel
def _sorted_from(row: Floats, x: int) -> tuple[float, ...]:
    return _sorted(row[x], row[x + 1], row[x + 2], row[x + 3], row[x + 4])


@kernel
def medians_of_25(values: Floats, ranks: Floats, medians: Floats) -> None:
    """Of each 5 x 5 square; the borders repeat. `ranks` has room for five rows and their ends.

    With a square's columns sorted and then its rows, the median lies on the three middle diagonals.
    """
    height, width = values.shape
    r0, r1, r2, r3, r4 = ranks[0], ranks[1], ranks[2], ranks[3], ranks[4]
    for y in range(height):
        v0, v1, v2 = values[max(y - 2, 0)], values[max(y - 1, 0)], values[y]
        v3, v4, row = values[min(y + 1, height - 1)], values[min(y + 2, height - 1)], medians[y]
        for x in range(width):
            column = _sorted(v0[x], v1[x], v2[x], v3[x], v4[x])
            r0[x + 2], r1[x + 2], r2[x + 2], r3[x + 2], r4[x + 2] = column
        for rank in range(5):
            ranks[rank, 0] = ranks[rank, 1] = ranks[rank, 2]
            ranks[rank, width + 2] = ranks[rank, width + 3] = ranks[rank, width + 1]
        for x in range(width):
            a, b, c = _sorted_from(r0, x), _sorted_from(r1, x), _sorted_from(r2, x)
            d, e = _sorted_from(r3, x), _sorted_from(r4, x)
            low, high = max(a[3], b[2], c[1], d[0]), min(b[4], c[3], d[2], e[1])
            middle = _sorted(a[4], b[3], c[2], d[1], e[0])[2]
            row[x] = max(min(low, high), min(max(low, high), middle))


@kernel
def _copy(target: Floats, source: Floats) -> None:
    for x in range(len(target)):
        target[x] = source[x]


@kernel
def medians_by_network(
    padded: Floats, swaps: Integers, middle: int, lanes: Floats, medians: Floats
) -> None:
    """Sorts many square windows at once, each in a column of `lanes`, by a network of `swaps`.

    A swap names two rows to read and two others to write, since one in place is much slower.
    """
    side, width = len(padded) - len(medians) + 1, medians.shape[1]
    for y in range(len(medians)):
        for left in range(0, width, LANES):
            count = min(LANES, width - left)
            for place in range(side * side):
                _copy(lanes[place, :count], padded[y + place // side, left + place % side :])
            for swap in range(len(swaps)):
                one, other = lanes[swaps[swap, 0]], lanes[swaps[swap, 1]]
                low, high = lanes[swaps[swap, 2]], lanes[swaps[swap, 3]]
                for x in range(LANES):
                    a, b = one[x], other[x]
                    low[x], high[x] = min(a, b), max(b, a)
            _copy(medians[y, left : left + count], lanes[middle])
