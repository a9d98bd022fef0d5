"""Asks what a report is to say, and shows it before it is signed."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QDateEdit, QDialog, QFormLayout, QLabel, QLineEdit, QScrollArea
from shiboken6 import isValid

from workbench.algorithms.arrays import Pixels
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import STRETCH, button, column, holding, label, row
from workbench.gui.widgets.particulars_form import (
    ParticularsFields,
    remember_particulars,
    usual_particulars,
)
from workbench.model.export.catalogue import Exports
from workbench.model.export.particulars import particulars_of, remembered, stated_particulars
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.markup import Signature
from workbench.model.live import products
from workbench.model.live.open_image import OpenImage

_PAGE_WIDTH = 760


def ask_for_report(context: WindowContext, opened: OpenImage) -> Signature | None:
    """Sign the image with what was typed; None if the operator thought better of it."""
    workspace, markup = context.workspace, context.workspace.markup
    known = workspace.inspection.inspector or str(context.settings.value("inspector", ""))
    name, note, date = QLineEdit(known), QLineEdit(markup.note), QDateEdit(QDate.currentDate())
    if markup.signature:
        name.setText(markup.signature.name)
        date.setDate(QDate.fromString(markup.signature.date, "yyyy-MM-dd"))
    date.setCalendarPopup(True)
    date.setDisplayFormat("yyyy-MM-dd")
    form = QFormLayout()
    for text, field in (("Inspector", name), ("Date", date), ("Note", note)):
        form.addRow(text, field)
    stated, usual = stated_particulars(opened.image, workspace.recipe), usual_particulars(context)
    own = markup.particulars or usual.model_copy(update={"general": True})
    job = ParticularsFields(context, form, particulars_of(own, opened.image, workspace.recipe))

    def signature() -> Signature:
        return Signature(name.text(), date.date().toString("yyyy-MM-dd"))

    def signed() -> Inspection:
        inspection = replace(workspace.inspection, inspector=name.text())
        changes = {"note": note.text(), "signature": signature(), "particulars": job.typed()}
        return inspection.with_markup(**changes)

    def show_preview() -> None:
        pages = partial(Exports(opened, signed()).report_pages, signature().date, _PAGE_WIDTH * 2)
        _preview(context, pages)

    preview = button("Preview", "See the pages before they are signed", show_preview)
    preview.setAutoDefault(False)
    findings = context.live.current(products.FINDINGS)
    left = findings.tally.open if findings else 0
    caution = label(f"{wording.counted(left, 'indication')} still open" * bool(left))
    caution.setStyleSheet(f"color: {theme.WARNING}")
    form.addRow(row(caution, STRETCH, preview))
    if not dialogs.confirm_form(context.window, "Report", form, "Export…"):
        return None
    context.settings.setValue("inspector", name.text())
    if job.typed() != markup.particulars:  # an old report that is printed again sets no custom
        remember_particulars(context, remembered(job.typed(), stated, usual))
    workspace.change(signed(), "sign report")
    return signature()


def _preview(context: WindowContext, make_pages: partial[list[Pixels]]) -> None:
    dialog, waiting = QDialog(context.window), label("Making the pages…", muted=True, wrap=True)
    dialog.setWindowTitle("Preview of the report")
    pages = column(waiting, margin=12, spacing=12)
    area = QScrollArea(widgetResizable=True)
    area.setWidget(holding(pages))
    dialog.setLayout(
        column(area, row(STRETCH, button("Close", "Go back", dialog.accept)), margin=8)
    )
    dialog.resize(_PAGE_WIDTH + 70, max(context.window.height() - 60, 400))

    def show(pictures: list[Pixels]) -> None:
        waiting.hide()
        for rgb in pictures:
            height, width = rgb.shape[:2]
            page = QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888)
            sheet = QLabel()
            sheet.setAccessibleName("Page")
            sheet.setPixmap(_fitted(page, dialog.devicePixelRatioF()))
            pages.addWidget(sheet)

    def end() -> None:
        if isValid(waiting):  # the preview may have been closed meanwhile
            waiting.setText("The pages could not be made.")

    context.jobs.submit(
        "pipeline", lambda job: job.send(show, make_pages()), key="preview", then=end
    )
    dialog.exec()
    context.jobs.cancel("preview")
    dialog.deleteLater()


def _fitted(page: QImage, ratio: float) -> QPixmap:
    smooth = Qt.TransformationMode.SmoothTransformation
    pixmap = QPixmap.fromImage(page.scaledToWidth(round(_PAGE_WIDTH * ratio), smooth))
    pixmap.setDevicePixelRatio(ratio)
    return pixmap
