"""Lets long work be stopped between its parts, without every function taking a flag."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_cancelled: ContextVar[Callable[[], bool]] = ContextVar("is_cancelled", default=lambda: False)


class Cancelled(BaseException):
    """The work is no longer wanted. Not an Exception, so that no error handler swallows it."""


def checkpoint() -> None:
    """Raise `Cancelled` if the surrounding work was stopped."""
    if _is_cancelled.get()():
        raise Cancelled


@contextmanager
def cancellable(is_cancelled: Callable[[], bool]) -> Iterator[None]:
    """Make every `checkpoint` inside ask `is_cancelled`."""
    token = _is_cancelled.set(is_cancelled)
    try:
        yield
    finally:
        _is_cancelled.reset(token)
