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
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import label
from workbench.gui.widgets.folder_field import FolderField
from workbench.model.export.all_reports import Planned, plan_reports, signed, write_report
from workbench.model.inspection.markup import Signature
from workbench.model.live.jobs import Job

_NAME = "Reports of all finished images"


class AllReports:
    def __init__(self, context: WindowContext) -> None:
        self._context = context
        tip = "A PDF for each image that has a result"
        context.commands.add("File/Export", f"{_NAME}…", tip, self._ask, keys="Ctrl+Shift+P")

    def _ask(self) -> None:
        context, inspection = self._context, self._context.workspace.inspection
        count = len(plan_reports(inspection, Path()))
        if not count:
            context.banner.warn("No image is finished. Give each its result with F6, F7 or F8.")
            return
        films = inspection.paths[0].parent if inspection.paths else Path.home() / "samples"
        name = QLineEdit(inspection.inspector or str(context.settings.value("inspector", "")))
        folder = FolderField(context, "Folder", films.parent / f"{films.name}-exports")
        left = sum(
            not any(one.finished for _, one in entry.markups) for entry in inspection.entries
        )
        said = f"{wording.counted(count, 'report')}, dated today unless already signed."
        said += f" Left out for want of a result: {wording.counted(left, 'image')}." * bool(left)
        form = QFormLayout()
        form.addRow("Inspector", name)
        form.addRow("Folder", folder)
        form.addRow(label(said, muted=True, wrap=True))
        if not dialogs.confirm_form(context.window, _NAME, form, "Export") or not folder.folder:
            return
        inspection = signed(inspection, Signature(name.text(), date.today().isoformat()))
        planned = plan_reports(inspection, folder.folder)
        if dialogs.may_replace(context.window, [one.path for one in planned]):
            context.settings.setValue("inspector", name.text())
            context.workspace.change(replace(inspection, inspector=name.text()), "sign reports")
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
