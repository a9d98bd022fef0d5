"""The fields in which a report's particulars are typed, and remembered from film to film."""

from collections.abc import Collection
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QFormLayout, QLineEdit

from workbench.errors import WorkbenchError
from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import STRETCH, button, label, row
from workbench.model.export.particulars import load_logo, logo_bytes
from workbench.model.inspection.particulars import Particulars, labels

_KEY = "particulars"


def usual_particulars(context: WindowContext) -> Particulars:
    with suppress(ValueError):
        return Particulars.model_validate_json(str(context.settings.value(_KEY, "{}")))
    return Particulars()


def remember_particulars(context: WindowContext, particulars: Particulars) -> None:
    context.settings.setValue(_KEY, particulars.model_dump_json())


class ParticularsFields:
    """Adds its rows to a form."""

    def __init__(
        self,
        context: WindowContext,
        form: QFormLayout,
        start: Particulars,
        without: Collection[str] = (),
    ) -> None:
        self._context, self._logo = context, ""
        self._lines = {
            name: QLineEdit(getattr(start, name)) for name in labels() if name not in without
        }
        for name, line in self._lines.items():
            line.setAccessibleName(labels()[name])
            form.addRow(labels()[name], line)
        self._shown = label(muted=True)
        buttons = (
            button("Choose…", "A picture of the firm's logo", self._choose_logo),
            button("Remove", "Print no logo", lambda: self._show_logo("")),
        )
        for one in buttons:
            one.setAutoDefault(False)
        form.addRow("Logo", row(self._shown, STRETCH, *buttons))
        self._show_logo(start.logo)

    def typed(self, general: bool = False) -> Particulars:
        texts = {name: line.text().strip() for name, line in self._lines.items()}
        return Particulars(logo=self._logo, general=general, **texts)

    def _choose_logo(self) -> None:
        pictures = ["Pictures (*.png *.jpg *.jpeg *.bmp *.gif *.tif *.tiff *.webp)"]
        if path := dialogs.choose_file(self._context, "The firm's logo", pictures):
            try:
                self._show_logo(load_logo(path))
            except WorkbenchError as error:
                dialogs.ask(self._context.window, "The firm's logo", str(error), ["OK"])

    def _show_logo(self, logo: str) -> None:
        picture = QPixmap()
        with suppress(WorkbenchError):
            picture.loadFromData(logo_bytes(Particulars(logo=logo)))
        self._logo = "" if picture.isNull() else logo
        self._shown.setText("None")
        if self._logo:
            self._shown.setPixmap(
                picture.scaledToHeight(26, Qt.TransformationMode.SmoothTransformation)
            )
