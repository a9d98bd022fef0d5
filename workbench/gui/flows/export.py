"""Exports. Each is made from the exact, full-size result, never from what is on screen."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QInputDialog

from workbench.gui.context import WindowContext
from workbench.gui.flows.all_reports import AllReports
from workbench.gui.flows.export_folder import ExportFolder
from workbench.gui.flows.reporting import ask_for_report
from workbench.gui.view import layers
from workbench.gui.widgets import dialogs
from workbench.model.export.catalogue import Exports
from workbench.model.live.jobs import Job

_MENU = "File/Export"
_LOSSLESS = ("PNG (*.png)", "TIFF (*.tif *.tiff)")


class Exporting:
    def __init__(self, context: WindowContext) -> None:
        self._context = context
        self._foreground = 255
        self._folder = ExportFolder(context)
        add, one = partial(context.commands.add, _MENU), self._export
        context.commands.add(
            "File",
            "Export mask…",
            "Save the active mask at full size, with a record of how it was made",
            lambda: one("-mask.png", _LOSSLESS, partial(Exports.mask, foreground=self._foreground)),
            keys="Ctrl+E",
            icon="export-variant",
        )
        add(
            "Report…",
            "A PDF record of the inspection of this image",
            self._report,
            keys="Ctrl+P",
            icon="file-document-outline",
        )
        self._all_reports = AllReports(context, self._folder)
        for text, tip, ending, filters, write in (
            ("Table of indications", "For a spreadsheet", "-indications.xlsx",
             ["Workbook (*.xlsx)", "CSV (*.csv)"], Exports.table),
            ("Label image", "Each indication's pixels hold its number", "-labels.png", _LOSSLESS,
             Exports.labels),
            ("Class image", "Each pixel holds its class, from 1 for the darkest", "-classes.png",
             _LOSSLESS, Exports.classes),
            ("ImageJ ROI set", "The indications' outlines, for ImageJ and Fiji", "-rois.zip",
             ["ROI set (*.zip)"], Exports.rois),
            ("COCO JSON", "The indications as annotations", "-coco.json", ["JSON (*.json)"],
             Exports.coco),
            ("DICOM copy", "For the archive: the image, with the mask as an overlay",
             "-indications.dcm", ["DICOM (*.dcm)"], Exports.dicom),
        ):  # fmt: skip
            add(f"{text}…", tip, partial(one, ending, filters, write))
        add("Overlay picture…", "The image with its numbered indications", self._overlay)
        add("Comparison sheet…", "All compared masks and the histogram in a picture", self._sheet)
        add("All compared masks…", "One file for each tile", self._all, keys="Ctrl+Shift+E")
        context.commands.separate(_MENU)
        add(
            "Foreground value…",
            "The value of defect pixels in exported masks",
            self._ask_foreground,
        )
        context.commands.separate("File")

    def _exports(self) -> Exports | None:
        opened = self._context.live.opened
        if opened is None:
            self._context.banner.warn("There is no image to export from.")
            return None
        return Exports(opened, self._context.workspace.inspection)

    def _export(
        self, ending: str, filters: Sequence[str], write: Callable[[Exports, Path], None]
    ) -> None:
        exports = self._exports()
        if exports and (path := self._folder.choose("Export", exports.stem + ending, filters)):
            self._run(path.name, partial(write, exports, path))

    def _run(self, name: str, write: Callable[[], None]) -> None:
        def work(job: Job) -> None:
            write()
            job.send(self._context.say, f"Exported {name}")

        self._context.jobs.submit("pipeline", work, label=f"Exporting {name}", essential=True)

    def _overlay(self) -> None:
        context, window = self._context, None
        if (picture := layers.shown_picture(context)) and not context.display.show_enhanced:
            # Not the contrast that follows the view, which suits only a part of the image.
            own = context.display.contrasts.get(False)
            low, high = own or layers.first_contrast(context, picture)
            window = low * picture.unit, high * picture.unit
        colour = context.active_colour
        write = partial(Exports.overlay, colour=colour, window=window)
        self._export("-overlay.png", [*_LOSSLESS, "JPEG (*.jpg *.jpeg)"], write)

    def _sheet(self) -> None:
        colours = {id: self._context.colours[id] for id in self._context.workspace.comparison.ids}
        self._export("-comparison.png", _LOSSLESS, partial(Exports.sheet, colours=colours))

    def _all(self) -> None:
        context, exports = self._context, self._exports()
        title = "Export all compared masks: each tile's name is added to this name"
        if exports is None:
            return
        base = self._folder.choose(title, exports.stem, _LOSSLESS, confirm=False)
        if base is None:
            return
        paths = exports.compared_paths(base)
        if dialogs.may_replace(context.window, paths.values()):
            self._run(f"{len(paths)} masks", partial(exports.compared, paths, self._foreground))

    def _report(self) -> None:
        exports = self._exports()
        if exports and (signature := ask_for_report(self._context, exports.opened)):
            write = partial(Exports.report, date=signature.date)
            self._export("-report.pdf", ["PDF (*.pdf)"], write)

    def _ask_foreground(self) -> None:
        value, accepted = QInputDialog.getInt(
            self._context.window,
            "Foreground value",
            "Value of defect pixels",
            self._foreground,
            1,
            255,
        )
        if accepted:
            self._foreground = value
