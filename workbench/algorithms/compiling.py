"""Compiled loops. numba is slow to load, so import their modules under `lazy_imports`."""

import os
import sys
import tempfile
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def choose_cache(install: str) -> None:
    """Keep the machine code with the user if the install cannot be written to.

    numba would try a temporary file there, which on Windows retries a denial without end.
    """
    probe = f"{install}.{os.getpid()}.tmp"
    try:
        os.close(os.open(probe, os.O_CREAT | os.O_WRONLY | getattr(os, "O_TEMPORARY", 0)))
    except OSError:
        home = os.environ.get("LOCALAPPDATA") or tempfile.gettempdir()
        numba.config.CACHE_DIR = numba.config.CACHE_DIR or f"{home}/threshold-workbench/kernels"


if sys.platform == "win32":
    choose_cache(__file__)


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and keep the machine code on disk."""
    try:
        compiled = numba.njit(function, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        compiled = numba.njit(function, nogil=True, error_model="numpy")
    return cast(Function, compiled)
