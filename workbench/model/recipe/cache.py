"""Keeps recent pictures and masks within a budget, so that going back costs nothing."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, Protocol, TypeVar

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels


class Sized(Protocol):
    @property
    def nbytes(self) -> int: ...


Kept = TypeVar("Kept", bound=Sized)


class Recent(Generic[Kept]):
    """The least recently used goes first. The newest stays, whatever its size."""

    def __init__(self, budget_bytes: int) -> None:
        self.budget = budget_bytes
        self._kept: OrderedDict[Hashable, Kept] = OrderedDict()

    def get(self, inputs: Hashable) -> Kept | None:
        if inputs in self._kept:
            self._kept.move_to_end(inputs)
        return self._kept.get(inputs)

    def keep(self, inputs: Hashable, value: Kept) -> None:
        self.make_room(value.nbytes)
        self._kept[inputs] = value

    def make_room(self, nbytes: int) -> None:
        while self._kept and sum(one.nbytes for one in self._kept.values()) + nbytes > self.budget:
            self._kept.popitem(last=False)


class RecentMasks:
    """The masks of one image. One that would take over a quarter of the budget is kept as bits."""

    def __init__(self, budget_bytes: int, width: int) -> None:
        self._recent: Recent[Pixels] = Recent(budget_bytes)
        self._width = width

    def get(self, inputs: Hashable, compute: Callable[[], Mask]) -> Mask:
        kept = self._recent.get(inputs)
        if kept is None:
            mask = compute()
            small = mask.nbytes <= self._recent.budget // 4
            self._recent.keep(inputs, mask if small else np.packbits(mask, axis=1))
            return mask
        if kept.dtype == bool:
            return kept
        return np.unpackbits(kept, axis=1, count=self._width).view(bool)
