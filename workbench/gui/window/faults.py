"""An unexpected error is logged and shown, and the window stays open."""

import logging
import platform
import traceback
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from workbench import __version__
from workbench.gui.widgets.controls import STRETCH, button, column, label, row


class FaultDialog(QDialog):
    """One dialog for all faults, so that one which repeats cannot bury the window."""

    def __init__(self, parent: QWidget, log: Path) -> None:
        super().__init__(parent)
        self._log = log
        self.setWindowTitle("Something went wrong")
        self.setWindowModality(Qt.WindowModality.NonModal)
        self.resize(640, 380)
        self.details = QPlainTextEdit(readOnly=True)
        text = f"The last action failed. Your work is still open. The details are also in {log}."
        copy = button("Copy details", "Put the details on the clipboard", self._copy)
        close = button("Close", "Go back to the work", self.hide)
        self.setLayout(
            column(label(text, wrap=True), self.details, row(STRETCH, copy, close), margin=12)
        )

    def report(self, error: BaseException) -> None:
        system = f"{platform.platform()}, Python {platform.python_version()}"
        trace = "".join(traceback.format_exception(error))
        text = f"Threshold Workbench {__version__} on {system}\n{trace}"
        if text != self.details.toPlainText():
            self.details.setPlainText(text + self._write(text))
        self.show()

    def _write(self, text: str) -> str:
        """Log the text; the answer says why not, if that failed."""
        try:
            self._log.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(self._log, "a", 1 << 20, 1, "utf-8", errors="replace")
        except OSError as error:
            return f"\nThe log could not be written: {error.strerror}"
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        handler.emit(logging.makeLogRecord({"msg": text}))
        handler.close()
        return ""

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())
