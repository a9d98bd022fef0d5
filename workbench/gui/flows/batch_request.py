"""Asks what to run on a folder."""

from PySide6.QtWidgets import QCheckBox, QFormLayout

from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.folder_field import FolderField
from workbench.model.batch import BatchRequest
from workbench.model.inspection.judged import judged_frames


def ask_for_batch(context: WindowContext) -> BatchRequest | None:
    inspection = context.workspace.inspection
    here = inspection.entry.path and inspection.entry.path.parent
    images = FolderField(context, "Images", here)
    results = FolderField(context, "Results", here and here.parent / f"{here.name}-results")
    references = FolderField(context, "References", None)
    references.line.setPlaceholderText("Optional: masks to score by, paired by name")
    overlays, reports = QCheckBox("Write overlay pictures"), QCheckBox("Write PDF reports")
    dicom = QCheckBox("Write DICOM copies with the masks")
    workbook = QCheckBox("Write the tables as a workbook (.xlsx) too")
    workbook.setChecked(True)
    resume = QCheckBox("Keep what is already done with this recipe")
    resume.setChecked(True)
    form = QFormLayout()
    for field in (images, results, references):
        form.addRow(field.line.objectName(), field)
    for switch in (workbook, overlays, reports, dicom, resume):
        form.addRow("", switch)
    if not dialogs.confirm_form(context.window, "Run on folder", form, "Run"):
        return None
    if images.folder is None or results.folder is None:
        context.banner.warn("A run needs a folder of images and a folder for the results.")
        return None
    return BatchRequest(
        (images.folder,),
        results.folder,
        inspection.working.active.recipe,
        judged=judged_frames(inspection),
        references=references.folder,
        overlays=overlays.isChecked(),
        reports=reports.isChecked(),
        dicom_copies=dicom.isChecked(),
        workbook=workbook.isChecked(),
        resume=resume.isChecked(),
        raw=inspection.entry.raw,
        max_megapixels=context.live.max_megapixels,
    )
