"""Where arrays lie."""

import ctypes
import math
import sys

import numpy as np

from workbench.algorithms.arrays import Floats, Pixels

_LINE = 16
"""The float32 in one line of the processor's cache."""
_pointer_at = ctypes.c_void_p.from_address


def address_of(array: Pixels) -> int:
    """As `array.ctypes.data`, in a tenth of the time. NumPy's C interface fixes where it is."""
    return _pointer_at(id(array) + object.__basicsize__).value or 0


def aligned(shape: tuple[int, ...], lead: int = 0) -> Floats:
    """Uninitialised float32, of which number `lead` starts a line of the cache.

    A filter on such arrays is up to a third quicker.
    """
    size = math.prod(shape)
    room = np.empty(size + _LINE, np.float32)
    start = -(address_of(room) // 4 + lead) % _LINE
    return room[start : start + size].reshape(shape)


def give_back() -> None:
    """Return freed memory to the system. glibc would keep up to a few hundred megabytes."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
