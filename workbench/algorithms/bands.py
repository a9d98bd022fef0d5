"""Splits an image into bands of rows and works on them with every core."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from itertools import pairwise
from typing import TypeVar

from workbench.algorithms.cancellation import checkpoint

Answer = TypeVar("Answer")

_WORTH_A_THREAD = 1 << 19
_BAND_PIXELS = 1 << 22


def core_count() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


_threads = core_count()


def limit_threads(count: int) -> None:
    """Use at most `count` threads from now on, as a batch worker must."""
    global _threads
    _threads = max(1, count)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(core_count(), thread_name_prefix="band")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # threads do not survive a fork


def map_bands(
    work: Callable[[int, int], Answer], shape: tuple[int, ...], least_rows: int = 1
) -> list[Answer]:
    """Call `work(top, bottom)` for each band and return the answers from top to bottom.

    `work` must release the GIL to gain anything, must not itself call `map_bands`, and must give
    the same image wherever the seams fall. Cancellation is checked between bands.
    """
    rows, pixels = shape[0], shape[0] * shape[1]
    if pixels < _WORTH_A_THREAD:
        checkpoint()
        return [work(0, rows)]
    count = _threads * -(-pixels // (_BAND_PIXELS * _threads))
    count = max(1, min(count, rows // least_rows))
    bands = list(pairwise(rows * index // count for index in range(count + 1)))
    answers: list[Answer] = []
    for start in range(0, count, _threads):
        checkpoint()
        own, *others = bands[start : start + _threads]
        futures = [_pool().submit(work, *band) for band in others]
        try:
            answers.append(work(*own))
        finally:
            wait(futures)
        answers.extend(future.result() for future in futures)
    return answers
