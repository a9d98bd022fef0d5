"""Hands a batch's tasks to its workers, a few at a time."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import chain

from workbench.algorithms.bands import core_count
from workbench.algorithms.cancellation import Cancelled, cancellable
from workbench.errors import WorkbenchError
from workbench.formats.writers.atomic import check_writable, remove_unfinished
from workbench.model.batch.cluster import Cluster
from workbench.model.batch.ledger import Plan, locked, read_record, record_paths
from workbench.model.batch.outputs import discard
from workbench.model.batch.planning import make_plan
from workbench.model.batch.processes import Processes
from workbench.model.batch.request import BatchRequest, Task
from workbench.model.batch.rows import Row
from workbench.model.batch.sources import Source
from workbench.model.batch.summaries import Totals, table_names, write_summaries
from workbench.model.batch.worker import give_up
from workbench.model.inspection.judged import Judged
from workbench.model.recipe.file import load_recipe, save_recipe

_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Progress:
    done: int
    total: int
    """In frames. It grows as stacks are opened."""
    rows: tuple[Row, ...] = ()
    """Those just finished."""
    waiting: bool = False
    """The cluster has no workers at present."""


def run_batch(
    request: BatchRequest,
    on_progress: Callable[[Progress], object] = lambda progress: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Totals:
    """Both functions are called on this thread. A stopped run still sums up what is done."""
    try:
        with cancellable(should_stop):
            plan = make_plan(request)
    except Cancelled:
        return Totals(stopped=True)
    folder, cores = plan.request.folder, request.jobs or core_count()
    workers = Processes(cores) if request.scheduler is None else Cluster(request.scheduler)
    with closing(workers), locked(folder), cancellable(lambda: False):
        _begin(plan)
        threads = 1 if request.scheduler else max(1, cores // len(plan.sources))
        with closing(workers):
            reused, finished = _dispatch(plan, workers, threads, on_progress, should_stop)
        remove_unfinished(folder)
        if finished:
            _discard_strays(plan)
        return replace(write_summaries(plan), reused=reused, stopped=not finished)


def _begin(plan: Plan) -> None:
    request, path = plan.request, plan.request.folder / "recipe.toml"
    for name in table_names(plan):  # now, and not after hours of work
        check_writable(request.folder / name)
    kept = None
    with suppress(WorkbenchError):
        kept = load_recipe(path)
    if kept != request.recipe:
        save_recipe(request.recipe, path, inputs=filter(None, [request.recipe_path]))
    for name in table_names(plan):  # if this run is killed, they must not be taken for its results
        with suppress(OSError):
            (request.folder / name).unlink()
    plan.save()


def _dispatch(
    plan: Plan,
    workers: Processes | Cluster,
    threads: int,
    on_progress: Callable[[Progress], object],
    should_stop: Callable[[], bool],
) -> tuple[int, bool]:
    """How many rows were already done, and whether the end was reached."""
    request, done, total, reused = plan.request, 0, len(plan.sources), 0

    def judged(source: Source) -> dict[int, Judged]:
        return plan.judged.get(source.path.resolve(), {}) if plan.judged else {}

    firsts = (
        Task(request, source, name, request.frame or 0, threads=threads, judged=judged(source))
        for source, name in zip(plan.sources, plan.names, strict=True)
    )
    queues: deque[Iterator[Task]] = deque([firsts])
    on_progress(Progress(done, total))
    while done < total and not should_stop():
        while queues and workers.pending < workers.capacity:
            if (task := next(queues[0], None)) is None:
                queues.popleft()
            else:
                workers.submit(task)
        if not workers.capacity:
            on_progress(Progress(done, total, waiting=True))
        for task, reply in workers.collect(_POLL_SECONDS):
            if should_stop():  # a signal to the whole group may have ended the worker too
                return reused, False
            answer = give_up(task, reply) if isinstance(reply, str) else reply
            if task.frames is None and request.frame is None:
                frames = max(row.frames for row in answer.rows)
                queues.appendleft(_later_frames(task, frames, answer.sha256))
                total += frames - 1
            done, reused = done + 1, reused + answer.reused
            on_progress(Progress(done, total, tuple(answer.rows)))
    return reused, done == total


def _later_frames(first: Task, frames: int, sha256: str | None) -> Iterator[Task]:
    for frame in range(1, frames):
        yield replace(first, frame=frame, frames=frames, sha256=sha256, threads=1)


def _discard_strays(plan: Plan) -> None:
    """Remove what this run has made again under other names. What stays of it joins the new row."""
    live = {slot.path.name for frame in plan.frames() for slot, _ in frame}
    strays = defaultdict(list)
    for path in record_paths(plan.request.folder):
        if path.name not in live and (record := read_record(path)):
            strays[record.source, record.subject].append((path, record))
    for slot, _ in chain.from_iterable(plan.frames() if strays else ()):
        for path, stray in strays.get((str(slot.source.path), slot.subject), ()):
            if (staying := discard(plan.request, stray)) is None:
                continue
            if staying and (own := read_record(slot.path)):
                slot.save(replace(own, extras=[*own.extras, *staying]), list(slot.indications()))
            path.unlink()
