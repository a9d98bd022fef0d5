"""What is known of the image: its calibration, a note, and the fields of its file."""

from dataclasses import replace

from PySide6.QtWidgets import QFormLayout, QLineEdit, QTreeWidgetItem, QWidget

from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import (
    action_button,
    column,
    icon_button,
    label,
    row,
    tooltip,
    two_columns,
)
from workbench.gui.widgets.number_box import NumberBox

_MOST_MM = 1e6


class InfoPanel(QWidget):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, workspace = context, context.workspace
        self.across, self.down = (NumberBox(low=1e-6, empty="none") for _ in range(2))
        self.across.setToolTip(tooltip("Millimetres from one column to the next"))
        self.down.setToolTip(tooltip("Millimetres from one row to the next"))
        self.across.edited.connect(lambda value: self._calibrate(1, value))
        self.down.edited.connect(lambda value: self._calibrate(0, value))
        forget = icon_button(
            "restore", "Use the file's own spacing", lambda: self._calibrate(0, None)
        )
        draw = action_button(context.commands["Calibrate"])
        self.note = QLineEdit(placeholderText="On this image, for the report")
        self.note.textEdited.connect(
            lambda text: workspace.change_markup("write note", self, note=text)
        )
        self.inspector = QLineEdit(placeholderText="Name, for the report")
        self.note.setAccessibleName("Note")
        self.inspector.setAccessibleName("Inspector")
        self.inspector.textEdited.connect(self._sign)
        for line in (self.note, self.inspector):
            line.editingFinished.connect(workspace.end_gesture)
        form = QFormLayout()
        form.setContentsMargins(6, 4, 6, 0)
        form.setVerticalSpacing(3)
        form.addRow("mm/px", row(self.across, label("×"), self.down, draw, forget, spacing=1))
        form.addRow("Note", self.note)
        form.addRow("Inspector", self.inspector)
        self.fields = two_columns(140)
        self.setLayout(column(form, self.fields))
        self.setFocusProxy(self.across)
        context.live.changed.connect(self._follow)
        self._follow("image")

    def _follow(self, kind: str) -> None:
        if kind not in ("image", "state"):
            return
        workspace, opened = self._context.workspace, self._context.live.opened
        down, across = (opened and workspace.recipe.spacing_for(opened.image)) or (None, None)
        self.across.show_value(across)
        self.down.show_value(down)
        texts = (self.note, workspace.markup.note), (self.inspector, workspace.inspection.inspector)
        for line, text in texts:
            if line.text() != text:
                line.setText(text)
        if kind == "image":
            self._list_fields()

    def _list_fields(self) -> None:
        self.fields.clear()
        if opened := self._context.live.opened:
            image = opened.image
            known = (("File", image.path), ("Format", image.format), ("SHA-256", opened.sha256))
            for name, value in (*known, *image.fields):
                if value:
                    item = QTreeWidgetItem(self.fields, [name, " ".join(str(value).split())])
                    item.setToolTip(0, tooltip(name))
                    item.setToolTip(1, tooltip(str(value)))

    def _calibrate(self, axis: int, value: object) -> None:
        workspace, opened = self._context.workspace, self._context.live.opened
        if value is None or opened is None:
            workspace.change_recipe("calibrate", spacing_mm=None)
        elif not isinstance(value, int | float) or not 0 < value < _MOST_MM:
            self._context.banner.warn(f"The pixel spacing must be a number above 0, not {value}.")
        else:
            spacing = list(workspace.recipe.spacing_for(opened.image) or (value, value))
            if axis == 1 and spacing[0] == spacing[1]:
                spacing[0] = value  # square pixels stay square until the second box says otherwise
            spacing[axis] = value
            workspace.change_recipe("calibrate", spacing_mm=tuple(map(float, spacing)))

    def _sign(self, name: str) -> None:
        workspace = self._context.workspace
        workspace.change(replace(workspace.inspection, inspector=name), "name inspector", "name")
