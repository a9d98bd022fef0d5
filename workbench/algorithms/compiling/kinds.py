"""What machine code must know of an argument. There is code for each mix of kinds."""

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np


@dataclass(frozen=True, eq=False)
class Array:
    """Made by `array_kind` alone, so that looking one up compares nothing but its identity."""

    dtype: np.dtype[Any]
    dimensions: int
    packed: bool
    """Whether it is C-contiguous. If not, its strides are passed too."""


array_kind = cache(Array)
Kind: TypeAlias = "Array | type | tuple[Kind, ...]"


def scalars_of(kind: Kind) -> list[np.dtype[Any]]:
    """The numbers that stand for it in a call. An array's are its address and its sizes."""
    if isinstance(kind, Array):
        return [np.dtype(np.uintp)] + [np.dtype(np.intp)] * kind.dimensions * (2 - kind.packed)
    if isinstance(kind, tuple):
        return [scalar for part in kind for scalar in scalars_of(part)]
    return [np.dtype(kind)]
