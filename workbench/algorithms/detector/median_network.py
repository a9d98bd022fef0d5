"""The comparisons that find a median whatever the values are, so that many can be found at once."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from workbench.algorithms.arrays import Integers


@cache
def median_network(count: int) -> tuple[Integers, int]:
    """Rows of (one, other, place of the lesser, place of the greater), and the median's place.

    The values start in the first `count` places, and two more are needed.
    """
    needed, swaps = {count // 2}, []
    for swap in reversed(list(_merge_exchange(count))):
        if needed.intersection(swap):
            needed.update(swap)
            swaps.append(swap)
    places, free, moves = list(range(count)), (count, count + 1), []
    for low, high in reversed(swaps):
        read = places[low], places[high]
        moves.append((*read, *free))
        (places[low], places[high]), free = free, read
    return np.array(moves), places[count // 2]


def _merge_exchange(count: int) -> Iterator[tuple[int, int]]:
    """Batcher's sort, as in Knuth, The Art of Computer Programming, algorithm 5.2.2M."""
    powers = [1 << power for power in reversed(range((count - 1).bit_length()))]
    for p in powers:
        for distance, side in [(p, 0), *((q - p, p) for q in powers if q > p)]:
            yield from ((i, i + distance) for i in range(count - distance) if i & p == side)
