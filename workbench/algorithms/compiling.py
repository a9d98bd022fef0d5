"""Compiled loops. numba is slow to load, so import their modules under `lazy_imports`."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and keep the machine code on disk."""
    try:
        compiled = numba.njit(function, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        compiled = numba.njit(function, nogil=True, error_model="numpy")
    return cast(Function, compiled)
