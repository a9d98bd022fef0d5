"""Loops over a mask's runs: finding them, joining them into pieces, and painting them."""

import numpy as np

from workbench.algorithms.arrays import Integers, Mask, Pixels
from workbench.algorithms.compiling import kernel

_CHUNK = 64


@kernel
def count_runs(rows: Pixels, counts: Integers) -> None:
    """The number of runs of non-zero bytes in each row."""
    for y in range(len(rows)):
        before, after = rows[y, :-1], rows[y, 1:]
        count = np.int32(rows[y, 0] != 0)
        for x in range(len(after)):
            count = np.int32(count + ((after[x] != 0) & (before[x] == 0)))
        counts[y] = count


def list_runs(rows: Pixels, first: Integers, edges: Integers) -> None:
    """Write each run's start and stop to the flat `edges`, from run `first[y]` on for row y."""
    _list_runs(rows, first, edges, np.empty(rows.shape[1] + 2, np.int32))


@kernel
def _list_runs(rows: Pixels, first: Integers, edges: Integers, found: Integers) -> None:
    width = rows.shape[1]
    for y in range(len(rows)):
        if first[y] == first[y + 1]:
            continue
        count, state = 0, False
        for left in range(0, width, _CHUNK):
            chunk = rows[y, left : left + _CHUNK]
            marked = np.uint8(0)
            for x in range(len(chunk)):  # compiles to a few vector instructions
                marked = np.uint8(marked + (chunk[x] != 0))
            if marked == (len(chunk) if state else 0):
                continue
            for x in range(len(chunk)):  # no branch, so speckle costs no mispredictions
                found[count] = left + x
                count += (chunk[x] != 0) != state
                state = chunk[x] != 0
        found[count] = width
        for index in range(2 * (first[y + 1] - first[y])):
            edges[2 * first[y] + index] = found[index]


@kernel
def join_runs(first: Integers, edges: Integers, reach: int, labels: Integers) -> int:
    """Number the connected pieces in reading order; `reach` is 1 if corners connect, else 0."""
    for run in range(len(labels)):
        labels[run] = run
    for y in range(1, len(first) - 1):
        upper, lower = first[y - 1], first[y]
        while upper < first[y] and lower < first[y + 1]:
            if max(edges[upper, 0], edges[lower, 0]) < (
                min(edges[upper, 1], edges[lower, 1]) + reach
            ):
                one, other = upper, lower
                while labels[one] != one:
                    labels[one] = labels[labels[one]]
                    one = labels[one]
                while labels[other] != other:
                    labels[other] = labels[labels[other]]
                    other = labels[other]
                labels[max(one, other)] = min(one, other)
            if edges[upper, 1] < edges[lower, 1]:
                upper += 1
            else:
                lower += 1
    count = 0
    for run in range(len(labels)):  # a parent comes before its child, so it is numbered already
        if labels[run] == run:
            labels[run] = count
            count += 1
        else:
            labels[run] = labels[labels[run]]
    return count


@kernel
def paint_runs(
    rows: Pixels, first: Integers, edges: Integers, labels: Integers, values: Pixels
) -> None:
    """Fill each run with its piece's value, unless that is zero."""
    for y in range(len(rows)):
        for run in range(first[y], first[y + 1]):
            value = values[labels[run]]
            if value:
                rows[y, edges[run, 0] : edges[run, 1]] = value


@kernel
def touch_runs(
    inside: Mask, first: Integers, edges: Integers, labels: Integers, reach: int, touching: Mask
) -> None:
    """Note the pieces that hold or adjoin a pixel that is not `inside`."""
    height, width = inside.shape
    for y in range(height):
        for run in range(first[y], first[y + 1]):
            if touching[labels[run]]:
                continue
            for near in range(max(y - 1, 0), min(y + 2, height)):
                more = 1 if near == y else reach
                for x in range(max(edges[run, 0] - more, 0), min(edges[run, 1] + more, width)):
                    if not inside[near, x]:
                        touching[labels[run]] = True


@kernel
def bound_components(first: Integers, edges: Integers, labels: Integers, bounds: Integers) -> None:
    """Each piece's top, left, bottom, right, and the column of its first pixel."""
    for y in range(len(first) - 1):
        for run in range(first[y], first[y + 1]):
            piece = labels[run]
            if bounds[piece, 2] == 0:
                bounds[piece, 0] = y
                bounds[piece, 1] = bounds[piece, 4] = edges[run, 0]
            bounds[piece, 1] = min(bounds[piece, 1], edges[run, 0])
            bounds[piece, 2] = y + 1
            bounds[piece, 3] = max(bounds[piece, 3], edges[run, 1])


@kernel
def span_components(
    first: Integers, edges: Integers, labels: Integers, origins: Integers, spans: Integers
) -> None:
    """Each piece's outermost start and stop in each row y, at `spans[origins[piece] + y]`."""
    for y in range(len(first) - 1):
        for run in range(first[y], first[y + 1]):
            at = origins[labels[run]] + y
            if spans[at, 1] == 0:
                spans[at, 0] = edges[run, 0]
            spans[at, 1] = edges[run, 1]
