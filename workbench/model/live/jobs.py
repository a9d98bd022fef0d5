"""Background work. The newest request wins, and a stale answer is never delivered."""

from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from psygnal import Signal

from workbench.algorithms.cancellation import Cancelled, cancellable, checkpoint

Lane: TypeAlias = Literal["pipeline", "files", "saving", "thumbnails", "tuning", "trials", "batch"]
Post: TypeAlias = Callable[[Callable[[], None]], None]
"""Runs a function on the owner's thread, soon. Any thread may call it."""


@dataclass(eq=False)
class Job:
    """The work may call `send` and `report` from its own thread."""

    owner: "Jobs"
    key: Hashable
    label: str
    essential: bool
    share: float | None = None
    cancelled: bool = False

    def send(self, receive: Callable[..., object], *values: Any) -> None:
        """Call `receive` on the owner's thread, unless the job is cancelled by then."""

        def deliver() -> None:
            if not self.cancelled:
                receive(*values)

        self.owner.post(deliver)

    def report(self, label: str, share: float | None = None) -> None:
        checkpoint()
        self.label, self.share = label, share
        self.send(self.owner.changed.emit)


class Jobs:
    """One thread for each lane, which takes its jobs in turn. Call it on the owner's thread."""

    changed = Signal()
    failed = Signal(object)

    def __init__(self, post: Post) -> None:
        self.post = post
        self.pending: list[Job] = []
        self._lanes: dict[Lane, ThreadPoolExecutor] = {}
        self._closed = False

    def submit(
        self,
        lane: Lane,
        work: Callable[[Job], object],
        *,
        key: Hashable = None,
        label: str = "",
        essential: bool = False,
        then: Callable[[], object] | None = None,
    ) -> None:
        """Queue `work`, and cancel any job with the same `key`.

        A job with a `label` shows progress and can be stopped. An `essential` one is finished
        before closing. `then` is called when the job is over, however it ended.
        """
        if self._closed:
            return
        if key is not None:
            self.cancel(key)
        job = Job(self, key, label, essential)
        self.pending.append(job)
        if lane not in self._lanes:
            self._lanes[lane] = ThreadPoolExecutor(1, thread_name_prefix=lane)
        self._lanes[lane].submit(self._run, job, work, then)
        self.changed.emit()

    def running(self, key: Hashable) -> bool:
        return any(job.key == key and not job.cancelled for job in self.pending)

    def rename(self, key: Hashable, label: str) -> None:
        """Give a label to a job that had none, now that someone waits for it."""
        for job in self.pending:
            if job.key == key and label and not job.label:
                job.label = label
                self.changed.emit()

    def cancel(self, key: Hashable) -> None:
        for job in self.pending:
            job.cancelled |= job.key == key

    def stop(self) -> None:
        """Cancel all that shows progress."""
        for job in self.pending:
            job.cancelled |= bool(job.label)
        self.changed.emit()

    def close(self) -> None:
        """Finish what is essential, drop the rest, and end the threads."""
        self._closed = True
        for job in self.pending:
            job.cancelled |= not job.essential
        for lane in self._lanes.values():
            lane.shutdown()
        for job in self.pending:
            job.cancelled = True

    def _run(
        self, job: Job, work: Callable[[Job], object], then: Callable[[], object] | None
    ) -> None:
        try:
            with cancellable(lambda: job.cancelled):
                checkpoint()
                work(job)
        except Cancelled:
            pass
        except Exception as error:
            job.send(self.failed.emit, error)
        self.post(lambda: self._finish(job, then))

    def _finish(self, job: Job, then: Callable[[], object] | None) -> None:
        self.pending.remove(job)
        if not self._closed:
            if then is not None:
                then()
            self.changed.emit()
