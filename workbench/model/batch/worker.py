"""What a worker does with a task, on this machine or on a cluster."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from workbench import __version__
from workbench.algorithms.bands import limit_threads
from workbench.algorithms.measure.indications import measure
from workbench.errors import WorkbenchError
from workbench.formats import masks
from workbench.formats.folders import content_hash
from workbench.formats.reading import read_image
from workbench.lazy import lazy_imports
from workbench.model.batch.extras import are_whole
from workbench.model.batch.ledger import Record, Slot, mask_path, read_record
from workbench.model.batch.outputs import (
    discard,
    inputs_digest,
    is_handiwork,
    markup_of,
    stored_markup,
    write_failure,
    write_outputs,
)
from workbench.model.batch.request import Task
from workbench.model.batch.rows import Measured, Row
from workbench.model.findings.findings import Findings, Survey, assess, find
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

with lazy_imports():
    import cv2


@dataclass(frozen=True)
class Answer:
    rows: list[Row]
    sha256: str | None
    reused: int = 0
    """How many of the rows an earlier run had done."""


def answer(task: Task) -> Answer | str:
    """Process a frame; or say why not even its failure could be recorded."""
    if task.request.version != __version__:
        raise WorkbenchError(f"A worker has version {__version__}, not {task.request.version}")
    try:
        return _Frame(task).process()
    except (WorkbenchError, OSError) as error:
        return str(error)


def give_up(task: Task, reason: str) -> Answer:
    """Record a task that no worker answered."""
    rows = [slot.row(write_failure(slot, reason, task.frames or 1)) for slot in _slots(task)]
    return Answer(rows, None)


def _slots(task: Task) -> list[Slot]:
    request = task.request
    return [Slot(request, task.source, task.name, task.frame, id) for id in request.methods]


class _Frame:
    """The file is hashed and read at most once, and all methods share its enhancement."""

    def __init__(self, task: Task) -> None:
        self._task, self._request = task, task.request
        self._frames, self._known_hash = task.frames or 1, task.sha256
        self._reused = 0

    def process(self) -> Answer:
        rows = []
        for slot in _slots(self._task):
            try:
                record = self._bring_up_to_date(slot)
            except Exception as error:  # whatever one file does, the rest go on
                record = write_failure(slot, _reason(error), self._frames)
            rows.append(slot.row(record))
        return Answer(rows, self._known_hash, self._reused)

    @property
    def _hash(self) -> str:
        if self._known_hash is None:
            if not self._task.source.path.is_file():
                _ = self._pipeline  # the reader has the better words, and never waits on a pipe
            self._known_hash = content_hash(self._task.source.path)
        return self._known_hash

    @cached_property
    def _pipeline(self) -> Pipeline:
        task, request = self._task, self._request
        limit_threads(task.threads)
        cv2.setNumThreads(task.threads)
        image = read_image(
            task.source.path, task.frame, max_megapixels=request.max_megapixels, raw=request.raw
        )
        self._frames = image.frames
        return Pipeline(image)

    def _bring_up_to_date(self, slot: Slot) -> Record:
        request, old = self._request, read_record(slot.path)
        judged = self._task.judged.get(slot.frame) if slot.method == request.methods[0] else None
        if judged is not None:
            judged.check(slot.source.path, self._hash)
        news = judged is not None and (old and old.markup) != stored_markup(slot, judged.markup)
        if old is not None and not news and self._still_holds(slot, old):
            self._reused += 1
            if old.source != str(slot.source.path):  # the archive has moved
                old = replace(old, source=str(slot.source.path))
                slot.save(old, list(slot.indications()))
            return old
        output = slot.output(self._pipeline.image.frames)
        if old is not None and old.output != output:
            slot.save(slot.record(Measured(), extras=discard(request, old) or []))
            old = None
        recipe, mask = request.recipe.with_method(slot.method), mask_path(request.folder, output)
        free, earlier = request.overwrite_corrected or not is_handiwork(mask, old), markup_of(old)
        remade = not free and earlier.recipe and old and content_hash(mask) == old.mask_hash
        if judged is not None and (free or remade):
            findings = find(self._pipeline, judged.recipe, judged.markup)
            return write_outputs(slot, findings, self._hash, corrected=True)
        if free:
            return write_outputs(slot, find(self._pipeline, recipe), self._hash, corrected=False)
        self._check_owner(mask, old)
        findings = (
            self._judge_again(earlier, recipe) if remade else self._measure_again(mask, recipe, old)
        )
        return write_outputs(slot, findings, self._hash, corrected=True, keep_mask=True)

    def _still_holds(self, slot: Slot, old: Record) -> bool:
        request = self._request
        wanted = not request.overwrite_corrected if old.measured.corrected else request.resume
        if not (wanted and old.inputs and old.settings == request.fingerprint):
            return False
        mask = mask_path(request.folder, old.output)
        return (
            mask.is_file()
            and are_whole(request, old)
            and content_hash(mask) == old.mask_hash
            and inputs_digest(slot, self._hash) == old.inputs
        )

    def _check_owner(self, mask: Path, old: Record | None) -> None:
        own = masks.read_record(mask) or {}
        if (own.get("sha256") or (old and old.source_hash)) != self._hash:
            raise WorkbenchError(
                f"{mask} was corrected for another image, or no batch made it, so it is kept. "
                "Move it away, or ask to overwrite corrected masks."
            )

    def _judge_again(self, markup: Markup, today: Recipe) -> Findings:
        """A correction takes today's calibration and limits, unless it is finished or signed."""
        assert markup.recipe is not None
        own = markup.recipe
        if not (markup.finished or markup.signature):
            own = replace(own, spacing_mm=today.spacing_mm or own.spacing_mm, limits=today.limits)
        return find(self._pipeline, own, replace(markup, recipe=own))

    def _measure_again(self, mask: Path, recipe: Recipe, old: Record | None) -> Findings:
        """The findings of a mask that another program has retouched."""
        pipeline, own = self._pipeline, masks.read_record(mask) or {}
        image, original = pipeline.image, pipeline.original(recipe)
        result = replace(
            pipeline.run(recipe),
            mask=masks.read_mask(mask, image.shape),
            thresholds=tuple(own.get("thresholds", old.measured.thresholds if old else ())),
            reason=None,
        )
        found = measure(result.mask, original, recipe.spacing_for(image))
        reviews = tuple(one for one in markup_of(old).reviews if one.verdict != "rejected")
        survey = Survey(image, original, pipeline.method_input(recipe), result, found, found)
        return assess(survey, recipe, Markup(reviews=reviews))


def _reason(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory for it. Use fewer jobs."
    expected = isinstance(error, WorkbenchError | OSError)
    return str(error) if expected else f"Unexpected {type(error).__name__}: {error}"
