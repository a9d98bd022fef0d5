"""Worker processes on this machine.

Each has its own pipe and one task at a time, so a death costs just the task that caused it. The
standard library's pools lose or hang on every task in flight.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from multiprocessing.resource_tracker import ensure_running
from typing import Any

from workbench.model.batch.request import Task
from workbench.model.batch.worker import Answer, answer

_MOST_AWAITED = 60
"""Windows waits for no more than 63 things at once."""


class Processes:
    def __init__(self, count: int) -> None:
        self._count = count
        self._processes: dict[Any, BaseProcess] = {}
        """By the pipe to each, whose class differs between systems."""
        self._tasks: dict[Any, Task] = {}

    @property
    def pending(self) -> int:
        return len(self._tasks)

    @property
    def capacity(self) -> int:
        return self._count

    def submit(self, task: Task) -> None:
        for pipe, process in list(self._processes.items()):
            if pipe not in self._tasks and not process.is_alive():
                self._bury(pipe)
        pipe = next((pipe for pipe in self._processes if pipe not in self._tasks), None)
        pipe = pipe or self._start()
        self._tasks[pipe] = task
        with suppress(OSError):  # a death is noticed on collecting
            pipe.send(task)

    def collect(self, seconds: float) -> Iterator[tuple[Task, Answer | str]]:
        """Finished tasks, each with its answer or the reason that there is none."""
        pipes = list(self._tasks)
        groups = [pipes[at : at + _MOST_AWAITED] for at in range(0, len(pipes), _MOST_AWAITED)]
        at_once = [pipe for group in groups for pipe in wait(group, 0)]
        ready: list[Any] = at_once or wait(pipes[:_MOST_AWAITED], seconds)
        for pipe in ready:
            try:
                reply = pipe.recv()
            except (EOFError, OSError):
                reply = _death_notice(self._bury(pipe))
            yield self._tasks.pop(pipe), reply

    def close(self) -> None:
        """End the workers at once. Every write is atomic, so there is nothing to wait for."""
        for pipe in list(self._processes):
            self._bury(pipe)

    def _start(self) -> Any:
        context = multiprocessing.get_context("spawn")  # a fork of a Qt process is not safe
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _interrupts_held():
            process.start()
            self._processes[ours] = process
        theirs.close()
        return ours

    def _bury(self, pipe: Any) -> int | None:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()
        return process.exitcode


def _death_notice(status: int | None) -> str:
    if status is None or status >= 0:
        return f"The worker died on it, with exit status {status}."
    cause = (signal.strsignal(-status) or f"signal {-status}").lower()
    hint = " If memory ran out, use fewer jobs." if cause.startswith("killed") else ""
    return f"The worker died on it ({cause}).{hint}"


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started inside never sees Ctrl-C, even while it is still importing."""
    if sys.platform == "win32":
        yield
        return
    ensure_running()  # or the first start would, and release the signal again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(answer(pipe.recv()))


def _die_with_parent() -> None:
    """An orphan must not write into the folder while the next run does."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
