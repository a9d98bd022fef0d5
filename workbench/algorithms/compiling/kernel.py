"""Calls a kernel's machine code for the kinds of arguments that it is given."""

import ctypes
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import update_wrapper, wraps
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Pixels
from workbench.algorithms.compiling.kinds import Kind, array_kind, scalars_of
from workbench.algorithms.compiling.memory import address_of, aligned
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.algorithms.compiling import machine, store, translation

Function = TypeVar("Function", bound=Callable[..., Any])
_announce: ContextVar[Callable[[], object]] = ContextVar("announce", default=lambda: None)
_compiling = threading.Lock()


def _unlock() -> None:
    global _compiling
    _compiling = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock)


def kernel(function: Function) -> Function:
    """Compile on first call, and release the GIL while it runs.

    It takes arrays, numbers and tuples of those, gives a whole number or None, and makes no arrays.
    The code is kept until its file changes, so it may use no kernel or constant of another file.
    """
    return cast(Function, update_wrapper(_Kernel(function), function))


@contextmanager
def announcing(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` whenever the work inside has to wait for a kernel to be compiled."""
    token = _announce.set(announce)
    try:
        yield
    finally:
        _announce.reset(token)


class Stretched(NamedTuple):
    """A small image that a formula reads as if enlarged, which saves making the large one."""

    rows: Floats
    """At the full width."""
    above: Integers
    share: Floats
    """For each row at the full height: the one of `rows` above it, and the share of the next."""


def pixelwise(formula: Callable[..., float]) -> Callable[..., Floats]:
    """Make a formula of single numbers work on images of one shape, in one pass and in float32.

    Its terms are images, `Stretched` ones or numbers. It may be given the image to write `into`.
    """
    loop = _Kernel(formula, pixelwise=True)

    @wraps(formula)
    def on_images(*terms: Any, into: Pixels | None = None) -> Floats:
        (shape,) = {
            (len(one.above), one.rows.shape[1]) if isinstance(one, Stretched) else one.shape
            for one in (*terms, into)
            if isinstance(one, np.ndarray | Stretched)
        }
        answer = aligned(shape) if into is None else into
        loop(answer, *map(_as_term, terms))
        return answer

    return on_images


def _as_term(term: Any) -> Any:
    if isinstance(term, np.ndarray):
        return term if term.strides[1] == term.itemsize else term.copy()
    return term if isinstance(term, Stretched) else np.float32(term)


class _Kernel:
    def __init__(self, function: Callable[..., Any], pixelwise: bool = False) -> None:
        self.plain, self._pixelwise = function, pixelwise
        self._loaded: dict[Kind, Callable[..., int]] = {}

    def __call__(self, *arguments: Any) -> int:
        scalars: list[Any] = []
        kinds = _flatten(arguments, scalars, strided=self._pixelwise)
        answer, fault = ctypes.c_int64(), ctypes.c_void_p()
        if (self._loaded.get(kinds) or self._load(kinds))(answer, fault, *scalars):
            raise ValueError(f"The kernel {self.plain.__name__} refused its arguments.")
        return answer.value

    def _load(self, kinds: tuple[Kind, ...]) -> Callable[..., int]:
        name = store.name_of(self.plain, kinds, machine.describe())
        if (code := store.read(self.plain, name)) is None:
            with _compiling:
                if kinds in self._loaded:  # another thread was at it
                    return self._loaded[kinds]
                _announce.get()()
                code = machine.assemble(
                    *translation.translate(self.plain, kinds, self._pixelwise), name
                )
                store.write(self.plain, name, code)
                return self._loaded.setdefault(kinds, machine.link(code, name, scalars_of(kinds)))
        return self._loaded.setdefault(kinds, machine.link(code, name, scalars_of(kinds)))


def _flatten(
    arguments: Iterable[Any], scalars: list[Any], strided: bool = False
) -> tuple[Kind, ...]:
    """Their kinds. Adds their numbers to `scalars`, in the order of `scalars_of`."""
    kinds: list[Kind] = []
    for one in arguments:
        if isinstance(one, np.ndarray):
            packed = one.flags.c_contiguous and not strided
            kinds.append(array_kind(one.dtype, one.ndim, packed))
            scalars += (address_of(one), *one.shape, *(() if packed else one.strides))
        elif isinstance(one, tuple):
            kinds.append(_flatten(one, scalars))
        else:
            kinds.append(type(one))
            scalars.append(one.item() if isinstance(one, np.generic) else one)
    return tuple(kinds)
