"""A folder that can be typed or browsed for."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import icon_button, row


class FolderField(QWidget):
    def __init__(self, context: WindowContext, name: str, folder: Path | None) -> None:
        super().__init__()
        self.line = QLineEdit(str(folder or ""))
        self.line.setObjectName(name)
        self.line.setAccessibleName(name)
        self.line.setMinimumWidth(380)

        def browse() -> None:
            if chosen := dialogs.choose_folder(context, name):
                self.line.setText(str(chosen))

        self.setLayout(row(self.line, icon_button("folder-open-outline", "Browse", browse)))

    @property
    def folder(self) -> Path | None:
        text = self.line.text().strip()
        return Path(text).expanduser().absolute() if text else None
