"""Workers of a Dask cluster that sees the same files under the same paths."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports
from workbench.model.batch.request import Task
from workbench.model.batch.worker import Answer, answer

with lazy_imports():
    import distributed

_CONNECT_SECONDS = 10
_FETCH_SECONDS = 5
_RECOUNT_SECONDS = 5


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            comm = distributed.comm
        except ImportError:
            raise WorkbenchError(
                "A scheduler needs Dask, which is the optional extra 'cluster'. Install it with: "
                f'{sys.executable} -m pip install "threshold-workbench[cluster]"'
            ) from None
        for handler in logging.getLogger("distributed").handlers:
            handler.setLevel(logging.CRITICAL)  # it logs tracebacks of the faults explained below
        self._address = address
        try:
            comm.resolve_address(address)  # a client given a malformed one hangs
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise WorkbenchError(f"Cannot reach the scheduler at {address}: {error}") from None
        self._tasks: dict[Any, Task] = {}
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._threads, self._counted_at = 0, -float("inf")

    @property
    def pending(self) -> int:
        return len(self._tasks)

    @property
    def capacity(self) -> int:
        """Enough to keep each thread busy, yet the scheduler never holds the whole archive."""
        if not self._threads or time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            self._check_connection()
            try:
                self._threads = sum(self._client.nthreads().values())
            except OSError:
                raise self._lost() from None
            self._counted_at = time.monotonic()
        return 2 * self._threads

    def submit(self, task: Task) -> None:
        self._check_connection()
        future = self._client.submit(answer, task, pure=False)
        self._tasks[future] = task
        future.add_done_callback(self._finished.put)

    def collect(self, seconds: float) -> Iterator[tuple[Task, Answer | str]]:
        """Dask gives a dead worker's tasks to others, and gives up on one that kills several."""
        self._check_connection()
        with suppress(Empty):
            future = self._finished.get(timeout=seconds)
            try:
                reply = future.result(timeout=_FETCH_SECONDS)
            except TimeoutError:  # its worker died with the answer, which is being made again
                future.add_done_callback(self._finished.put)
                return
            except distributed.KilledWorker:
                reply = "Several workers in turn died on it."
            except OSError:  # a task's own come back as its answer
                raise self._lost() from None
            except Exception as error:
                self._check_connection()
                raise WorkbenchError(
                    f"The cluster cannot do the work ({type(error).__name__}: {error}). The "
                    "scheduler and every worker need this version of the workbench."
                ) from None
            yield self._tasks.pop(future), reply

    def close(self) -> None:
        """The scheduler drops the tasks that have not begun."""
        with suppress(OSError):
            self._client.close(timeout=2)

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> WorkbenchError:
        return WorkbenchError(
            f"The scheduler at {self._address} was lost. What is done is kept: resume the batch."
        )
