"""Splits an image into bands of rows and works on them with every core."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from functools import cache
from itertools import pairwise
from typing import TypeVar

from workbench.algorithms.cancellation import checkpoint

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_WORTH_A_THREAD = 1 << 19
_BAND_PIXELS = 1 << 22
_sharing = ContextVar("within a task that is shared out", default=False)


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
    return ThreadPoolExecutor(max(1, core_count() - 1), thread_name_prefix="band")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # threads do not survive a fork


def map_bands(
    work: Callable[[int, int], Answer], shape: tuple[int, ...], least_rows: int = 1
) -> list[Answer]:
    """Call `work(top, bottom)` for each band and return the answers from top to bottom.

    `work` must give the same image wherever the seams fall.
    """
    rows, pixels = shape[0], shape[0] * shape[1]
    if pixels < _WORTH_A_THREAD:
        checkpoint()
        return [work(0, rows)]
    count = _threads * -(-pixels // (_BAND_PIXELS * _threads))
    count = max(1, min(count, rows // least_rows))
    bands = list(pairwise(rows * index // count for index in range(count + 1)))
    return map_cores(lambda band: work(*band), bands)


def map_cores(work: Callable[[Task], Answer], tasks: Sequence[Task]) -> list[Answer]:
    """The answers in order. `work` must release the GIL to gain anything.

    Each core takes the next task as it comes free. Cancellation is checked between tasks.
    """
    if _sharing.get() or len(tasks) < 2:
        return [_checked(work, task) for task in tasks]
    waiting, answers = deque(enumerate(tasks)), {}

    def take_turns() -> None:
        _sharing.set(True)
        try:
            while (turn := _next(waiting)) is not None:
                answers[turn[0]] = _checked(work, turn[1])
        finally:
            waiting.clear()

    helpers = [
        _pool().submit(copy_context().run, take_turns) for _ in range(min(_threads, len(tasks)) - 1)
    ]
    try:
        copy_context().run(take_turns)
    finally:  # one that has not started is not waited for, as the threads may be busy for others
        started = [helper for helper in helpers if not helper.cancel()]
        wait(started)
    for helper in started:
        helper.result()
    return [answers[index] for index in range(len(tasks))]


def _checked(work: Callable[[Task], Answer], task: Task) -> Answer:
    checkpoint()
    return work(task)


def _next(waiting: deque[Task]) -> Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None
