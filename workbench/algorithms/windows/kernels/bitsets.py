"""The pixel of a given rank in a small moving window, at any depth.

The block is sorted once. The ranks that lie in a band of rows, or of columns, are a set of bits,
and a window's are those that both sets have.
"""

from typing import Any

import numpy as np

from workbench.algorithms.arrays import Integers, Pixels
from workbench.algorithms.compiling import kernel

_ONE = np.uint64(1)
_PAIRS, _FOURS = np.uint64(0x5555555555555555), np.uint64(0x3333333333333333)
_BYTES, _EACH_BYTE = np.uint64(0x0F0F0F0F0F0F0F0F), np.uint64(0x0101010101010101)


@kernel
def _count_bits(bits: Any) -> Any:
    """The compiler knows this idiom and makes one instruction of it."""
    bits -= (bits >> _ONE) & _PAIRS
    bits = (bits & _FOURS) + ((bits >> np.uint64(2)) & _FOURS)
    bits = (bits + (bits >> np.uint64(4))) & _BYTES
    return np.int64((bits * _EACH_BYTE) >> np.uint64(56))


@kernel
def _join_lines(sets: Pixels, size: int) -> None:
    """Turn the set of each line, counted from 1, into that of `size` lines, counted from 0."""
    for line in range(1, len(sets)):
        own, earlier = sets[line], sets[line - 1]
        for word in range(len(own)):
            own[word] ^= earlier[word]
    for line in range(len(sets) - size):
        own, later = sets[line], sets[line + size]
        for word in range(len(own)):
            own[word] ^= later[word]


def select_places(order: Integers, window: tuple[int, int], rank: int, found: Integers) -> None:
    """Where each window's pixel of `rank` lies in the flat block, which `order` sorts."""
    height, width = window
    tall, wide, words = len(found) + height - 1, found.shape[1] + width - 1, len(order) // 64 + 1
    in_rows = np.zeros((tall + 1, words), np.uint64)
    in_columns = np.zeros((wide + 1, words), np.uint64)
    word_of = np.zeros((tall, wide + 16), np.uint16)
    lanes = (found.shape[1] + 15) // 16 * 16
    starts, belows = np.zeros(lanes, np.uint16), np.zeros(lanes, np.int16)
    _select_places(order, window, rank, found, (in_rows, in_columns, word_of, starts, belows))


@kernel
def _select_places(
    order: Integers, window: tuple[int, int], rank: int, found: Integers, room: tuple[Pixels, ...]
) -> None:
    (height, width), (in_rows, in_columns, word_of, starts, belows) = window, room
    wide, lanes = len(in_columns) - 1, len(starts)
    for index in range(len(order)):
        y, x = np.uint32(order[index]) // np.uint32(wide), np.uint32(order[index]) % np.uint32(wide)
        bit = _ONE << np.uint64(index & 63)
        in_rows[y + _ONE, index >> 6] |= bit
        in_columns[x + _ONE, index >> 6] |= bit
        word_of[y, x] = index >> 6
    _join_lines(in_rows, height)
    _join_lines(in_columns, width)

    # Each window starts from the word where the one above it ended, and the ranks below that.
    for top in range(len(found)):
        for across in range(width if top else 0):
            entering, leaving = word_of[top + height - 1, across:], word_of[top - 1, across:]
            for lane in range(lanes):
                belows[lane] += (entering[lane] < starts[lane]) - (leaving[lane] < starts[lane])
        for left in range(found.shape[1]):
            word, below = np.uint64(starts[left]), np.int64(belows[left])
            while below > rank:
                word -= _ONE
                below -= _count_bits(in_rows[top, word] & in_columns[left, word])
            bits = in_rows[top, word] & in_columns[left, word]
            while below + _count_bits(bits) <= rank:
                below += _count_bits(bits)
                word += _ONE
                bits = in_rows[top, word] & in_columns[left, word]
            starts[left], belows[left] = word, below
            for skipped in range(4):  # the usual few without a branch, which is hard to predict
                bits &= bits - np.uint64(skipped < rank - below)
            for _ in range(rank - below - 4):
                bits &= bits - _ONE
            lowest = np.uint64(_count_bits(~bits & (bits - _ONE)))
            found[top, left] = order[word * np.uint64(64) + lowest]
