"""A report for each finished image, from one dialog."""

from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QLineEdit

from workbench.errors import WorkbenchError
from workbench.formats.folders import cause_of
from workbench.gui import wording
from workbench.gui.context import WindowContext
from workbench.gui.flows.export_folder import ExportFolder
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import label
from workbench.gui.widgets.folder_field import FolderField
from workbench.gui.widgets.particulars_form import (
    ParticularsFields,
    remember_particulars,
    usual_particulars,
)
from workbench.model.export.all_reports import Planned, plan_reports, signed, write_report
from workbench.model.export.whole_report import write_whole_report
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.markup import Signature
from workbench.model.inspection.particulars import Particulars
from workbench.model.live.jobs import Job

_NAME = "Reports of all finished images"
_WHOLE = "One report of all images"
_OWN_FIRST = "What an image's file or its own last report says comes first."


class AllReports:
    def __init__(self, context: WindowContext, folder: ExportFolder) -> None:
        self._context = context
        tip = "A PDF for each image that has a result"
        context.commands.add("File/Export", f"{_NAME}…", tip, self._ask, keys="Ctrl+Shift+P")
        tip = "One PDF of every image, after a first page of their results"
        context.commands.add("File/Export", f"{_WHOLE}…", tip, self._ask_whole)
        self._folder = folder

    def _ask_whole(self) -> None:
        context, inspection = self._context, self._context.workspace.inspection
        if not inspection.entries:
            return
        form, name = self._form()
        job = ParticularsFields(context, form, usual_particulars(context), without=["weld"])
        form.addRow(label(_OWN_FIRST, muted=True, wrap=True))
        if not dialogs.confirm_form(context.window, _WHOLE, form, "Export…"):
            return
        usual, signature = job.typed(general=True), Signature(name.text(), date.today().isoformat())
        if path := self._folder.choose("Export", "inspection-report.pdf", ["PDF (*.pdf)"]):
            inspection = self._sign(signed(inspection, signature, usual), signature.name, usual)

            def work(job: Job) -> None:
                limit = context.live.max_megapixels
                outcomes = write_whole_report(path, inspection, signature, usual, limit, job.report)
                job.send(context.say, f"Exported {path.name}")
                if left := [one.image for one in outcomes if one.report is None]:
                    raise WorkbenchError(f"{path.name} says why it lacks {', '.join(left)}.")

            context.jobs.submit("pipeline", work, label="Writing the report", essential=True)

    def _form(self) -> tuple[QFormLayout, QLineEdit]:
        known = self._context.workspace.inspection.inspector
        form, name = (
            QFormLayout(),
            QLineEdit(known or str(self._context.settings.value("inspector", ""))),
        )
        form.addRow("Inspector", name)
        return form, name

    def _sign(self, inspection: Inspection, name: str, usual: Particulars) -> Inspection:
        self._context.settings.setValue("inspector", name)
        remember_particulars(self._context, usual.model_copy(update={"general": False}))
        self._context.workspace.change(
            inspection := replace(inspection, inspector=name), "sign reports"
        )
        return inspection

    def _ask(self) -> None:
        context, inspection = self._context, self._context.workspace.inspection
        count = len(plan_reports(inspection, Path()))
        if not count:
            context.banner.warn("No image is finished. Give each its result with F6, F7 or F8.")
            return
        films = inspection.paths[0].parent if inspection.paths else Path.home() / "samples"
        folder = FolderField(context, "Folder", films.parent / f"{films.name}-exports")
        left = sum(
            not any(one.finished for _, one in entry.markups) for entry in inspection.entries
        )
        said = f"{wording.counted(count, 'report')}, dated today unless already signed."
        said += f" Left out for want of a result: {wording.counted(left, 'image')}." * bool(left)
        form, name = self._form()
        form.addRow("Folder", folder)
        job = ParticularsFields(context, form, usual_particulars(context), without=["weld"])
        form.addRow(label(f"{said} {_OWN_FIRST}", muted=True, wrap=True))
        if not dialogs.confirm_form(context.window, _NAME, form, "Export") or not folder.folder:
            return
        usual, signature = job.typed(general=True), Signature(name.text(), date.today().isoformat())
        inspection = signed(inspection, signature, usual)
        planned = plan_reports(inspection, folder.folder)
        if dialogs.may_replace(context.window, [one.path for one in planned]):
            self._sign(inspection, signature.name, usual)
            work = partial(self._write, planned, folder.folder)
            context.jobs.submit("pipeline", work, label="Writing reports", essential=True)

    def _write(self, planned: list[Planned], folder: Path, job: Job) -> None:
        """One image that cannot be reported does not hold up the others."""
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WorkbenchError(f"Cannot make {folder}: {cause_of(error)}.") from None
        refusals = []
        for done, one in enumerate(planned):
            job.report(f"Writing {one.path.name}", done / len(planned))
            try:
                write_report(one, self._context.live.max_megapixels)
            except WorkbenchError as error:
                refusals.append(f"{one.path.name} was not written. {error}")
        written = wording.counted(len(planned) - len(refusals), "report")
        job.send(self._context.say, f"Exported {written} to {folder}")
        if refusals:
            raise WorkbenchError(" ".join(refusals))
