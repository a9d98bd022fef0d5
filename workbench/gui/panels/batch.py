"""Run on folder, and its results: worst first, each ready to be opened and corrected."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QSplitter, QWidget

from workbench.algorithms.cancellation import cancellable
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.flows.batch_request import ask_for_batch
from workbench.gui.flows.opening import Opening
from workbench.gui.panels.files import Thumbnails
from workbench.gui.plots.drift import DriftPlot
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import action_button, column, row, spare_label
from workbench.gui.widgets.table import Column, Table, numbers, words
from workbench.model import batch
from workbench.model.batch import BatchRequest, Progress, Row
from workbench.model.export.catalogue import Exports
from workbench.model.inspection.inspection import Entry
from workbench.model.inspection.markup import Markup
from workbench.model.live.jobs import Job
from workbench.model.recipe.recipe import Recipe

_THUMBNAIL = QSize(84, 32)
_SECONDS_PER_ROW = 0.001
"""Between two updates of the table during a run: the longer it is, the more one costs."""


class BatchPage(QWidget):
    def __init__(self, context: WindowContext, opening: Opening) -> None:
        super().__init__()
        self._context, self._opening = context, opening
        self.folder: Path | None = None
        self.rows: list[Row] = []
        self._worst: list[Row] = []
        self._thumbnails = Thumbnails(context, _THUMBNAIL)
        self.drift = DriftPlot()
        self.table = Table(_THUMBNAIL.height() + 4)
        self.table.setIconSize(_THUMBNAIL)
        self.table.opened.connect(lambda index: self._open(self._worst[index]))
        self.table.chosen.connect(
            lambda index: self.drift.mark(self.rows.index(self._worst[index]))
        )
        self._thumbnails.arrived.connect(self.table.viewport().update)
        self.drift.picked.connect(
            lambda index: self.table.select(self._worst.index(self.rows[index]))
        )
        self.remark = spare_label()
        names = ("Run on folder", "Open a folder's results", "Save the correction")
        buttons = (action_button(context.commands[name], text=True) for name in names)
        splitter = QSplitter()
        splitter.addWidget(self.table)
        splitter.addWidget(self.drift)
        splitter.setSizes([7000, 3000])
        layout = column(row(*buttons, self.remark, margin=2), spacing=0)
        layout.addWidget(splitter, 1)
        self.setLayout(layout)

    def ask_and_run(self) -> None:
        if self._context.jobs.running("batch"):
            self._context.banner.warn("A folder is being run. Stop it first, or wait for its end.")
        elif request := ask_for_batch(self._context):
            self._context.jobs.submit("batch", partial(self._look_first, request))

    def ask_and_load(self) -> None:
        if folder := dialogs.choose_folder(self._context, "The folder that a run wrote to"):
            self.load(folder)

    def save_correction(self) -> None:
        context, opened, folder = self._context, self._context.live.opened, self.folder
        shown = opened and (opened.image.path, opened.image.frame)
        own = [one for one in self.rows if (one.source, one.frame) == shown]
        if context.jobs.running("batch"):
            context.banner.warn("The folder is still being run. Save the correction at its end.")
            return
        if opened is None or folder is None or not own:
            context.banner.warn("Open one of the run's results first: double-click its row.")
            return
        exports = Exports(opened, context.workspace.inspection)
        chosen = next((one for one in own if one.method == context.workspace.recipe.method), own[0])

        def work(job: Job) -> None:
            batch.save_correction(folder, chosen, exports.findings())
            job.send(context.say, f"Saved the corrected mask of {chosen.label}")
            job.send(self.load, folder)

        context.jobs.submit("pipeline", work, label="Saving the correction", essential=True)

    def _look_first(self, request: BatchRequest, job: Job) -> None:
        earlier = batch.read_rows(request.folder) if batch.is_batch_folder(request.folder) else []
        occupied = request.folder.is_dir() and any(request.folder.iterdir())
        job.send(self._confirm, request, occupied, sum(one.corrected for one in earlier))

    def _confirm(self, request: BatchRequest, occupied: bool, corrected: int) -> None:
        if occupied:
            text = f"{request.folder} is not empty. Masks and tables in it will be replaced."
            answers = ["Run"]
            if corrected:
                text += f" It has {wording.counted(corrected, 'corrected mask')}."
                answers = ["Keep the corrections", "Replace them too"]
            if corrected and request.judged:
                text += " Either way, what is judged in this inspection is written as it is here."
            answer = dialogs.ask(self._context.window, "Run on folder", text, answers)
            if answer == dialogs.CANCEL:
                return
            request = replace(request, overwrite_corrected=answer == "Replace them too")
        self._show(request.folder, [])
        end = partial(self._end, request.folder)
        work = partial(self._run, request)
        self._context.jobs.submit("batch", work, key="batch", label="Starting the run", then=end)

    def _run(self, request: BatchRequest, job: Job) -> None:
        done: list[Row] = []
        due = 0.0

        def progress(state: Progress) -> None:
            nonlocal due
            done.extend(state.rows)
            if state.rows and (now := time.monotonic()) >= due:
                due = now + len(done) * _SECONDS_PER_ROW
                job.send(self._show, request.folder.resolve(), tuple(done))
            if not job.cancelled:
                job.report(
                    f"{state.done:,} of {state.total:,} images", state.done / (state.total or 1)
                )

        with cancellable(lambda: False):  # a stopped run must still write its summary
            totals = batch.run_batch(request, progress, lambda: job.cancelled)
        if totals.passed_over:
            job.send(self._context.banner.warn, totals.passed_over_text)

    def _end(self, folder: Path) -> None:
        if batch.is_batch_folder(folder):
            self.load(folder)

    def load(self, folder: Path) -> None:
        self._context.jobs.submit(
            "batch", lambda job: job.send(self._show, folder, batch.read_rows(folder))
        )

    def _show(self, folder: Path, rows: Sequence[Row]) -> None:
        selected = None if self.table.row is None else self._worst[self.table.row]
        self.folder, self.rows = folder, list(rows)
        worst = self._worst = batch.worst_first(rows)

        def picture(index: int) -> object:
            one = worst[index]
            make = partial(batch.thumbnail, folder, one, 2 * _THUMBNAIL.width())
            return self._thumbnails.get((folder, one), make)

        def colour(index: int) -> str | None:
            one = worst[index]
            return (
                theme.WARNING if one.status == "failed" else theme.ERROR if one.exceeded else None
            )

        states = [one.result or ("corrected" if one.corrected else one.status) for one in worst]
        cuts = [one.thresholds[0] if one.thresholds else None for one in worst]
        largest = numbers("Largest", "The longest indication", [one.largest for one in worst])
        columns = [
            words(
                "Image",
                "Double-click to open it",
                [one.label for one in worst],
                picture=picture,
                width=230,
            ),
            words("Status", "How it went", states, width=76),
            *([_assessments(worst)] if any(one.assessment for one in worst) else []),
            numbers("Marked", "The share marked", [one.share for one in worst], wording.percent),
            numbers("Count", "The number of indications", [one.count for one in worst]),
            replace(largest, text=lambda at: f"{largest.text(at)} {worst[at].unit}", width=76),
            numbers("Threshold", "The first, if there are several", cuts),
        ]
        if any(one.scores for one in worst):
            dice = [one.scores.dice if one.scores else None for one in worst]
            columns.append(numbers("Dice", "Against the reference", dice, "{:.3f}".format))
        remarks = list(map(_remark, worst))
        columns.append(words("Remark", "Why it failed, the limits exceeded, stale files", remarks))
        self.table.show_columns(columns, len(worst), colour)
        self.table.select(worst.index(selected) if selected in worst else None)
        self.drift.show_rows(rows)
        tally = Counter(one.assessment or one.status for one in rows)
        tally += Counter("with stale files" for one in rows if one.stale)
        self.remark.setText(
            "  " + ", ".join(f"{count:,} {state}" for state, count in tally.items())
        )

    def _open(self, one: Row) -> None:
        context, folder = self._context, self.folder
        assert folder is not None

        def work(job: Job) -> None:
            entry = Entry(one.source, frame=one.frame, raw=batch.read_request(folder).raw)
            resume = partial(
                self._resume_work,
                one,
                batch.batch_recipe(folder, one),
                batch.correction_of(folder, one),
            )
            job.send(self._opening.show, entry, None, resume)

        context.jobs.submit("files", work)

    def _resume_work(self, one: Row, recipe: Recipe, correction: Markup | None) -> None:
        workspace = self._context.workspace
        if workspace.markup.judged:
            return  # the operator is already at work on it
        if correction is not None:
            own = {"examples": workspace.markup.examples, "reference": workspace.markup.reference}
            resumed = workspace.inspection.with_markup(**vars(correction) | own).unshelved()
            workspace.change(resumed, "open correction")
            return
        workspace.set_recipe(recipe, "use the run's recipe")
        if one.corrected:
            self._context.banner.warn(
                f"The run keeps a mask of {one.label} that was corrected elsewhere. This is the "
                "recipe's own mask; Save the correction would replace the corrected one."
            )


def _assessments(rows: Sequence[Row]) -> Column:
    return words("Assessment", "Against your limits", [one.assessment for one in rows], width=96)


def _remark(one: Row) -> str:
    stale = [f"Stale: {', '.join(one.stale)}."] * bool(one.stale)
    return " ".join((one.reason, *one.exceeded, *one.warnings, *stale)).strip()
