"""Keeps recent arrays while they fit a budget, so that going back to a setting costs nothing."""

from collections import OrderedDict
from collections.abc import Callable, Hashable

import numpy as np

from workbench.algorithms.arrays import Pixels


class RecentArrays:
    """No array takes over a quarter of the budget. A mask that would is kept as bits."""

    def __init__(self, budget_bytes: int) -> None:
        self._budget = budget_bytes
        self._kept: OrderedDict[Hashable, tuple[Pixels, int | None]] = OrderedDict()

    def get(self, inputs: Hashable, compute: Callable[[], Pixels]) -> Pixels:
        if inputs in self._kept:
            self._kept.move_to_end(inputs)
            kept, width = self._kept[inputs]
            return kept if width is None else np.unpackbits(kept, axis=1, count=width).view(bool)
        array, most = compute(), self._budget // 4
        if array.nbytes <= most:
            self._kept[inputs] = array, None
        elif array.dtype == bool and array.nbytes <= 8 * most:
            self._kept[inputs] = np.packbits(array, axis=1), array.shape[1]
        while sum(kept.nbytes for kept, _ in self._kept.values()) > self._budget:
            self._kept.popitem(last=False)
        return array
