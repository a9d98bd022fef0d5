"""A form made from a parameter class."""

from collections.abc import Callable, Collection, Hashable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLabel, QToolButton, QWidget

from workbench.algorithms.parameters import Description, Parameters
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.widgets.accessibility import name_controls
from workbench.gui.widgets.controls import label, tooltip
from workbench.gui.widgets.fields import FIELDS, Field, NumberField

Change = Callable[[Mapping[str, object], Hashable], object]
"""Takes the changed values, and the gesture that they are part of or None."""


class Form(QWidget):
    def __init__(
        self,
        context: WindowContext,
        kind: type[Parameters],
        change: Change,
        only: Collection[str] = (),
        sliders: bool = True,
    ) -> None:
        super().__init__()
        self._context, self._change, self._sliders = context, change, sliders
        self._shown: Parameters | None = None
        self._described = [
            one
            for one in kind.describe()
            if (not only or one.name in only)
            and one.kind in FIELDS  # no hand types shifts or weights
        ]
        self.fields: dict[str, Field] = {}
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(3)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._advanced = [one for one in self._described if one.advanced]
        for described in self._described:
            if not described.advanced:
                self._add(described)
        self.more = QToolButton(self)
        self.more.setText("More options")
        self.more.setIcon(theme.icon("chevron-down", theme.MUTED))
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.setStyleSheet(f"color: {theme.MUTED}; padding: 0")
        self.more.clicked.connect(self._unfold)
        self._rows.addRow(self.more)
        self._rows.setRowVisible(self.more, bool(self._advanced))

    def show_values(self, parameters: Parameters, usual: Parameters | None = None) -> None:
        """Advanced fields stay folded while they have the `usual` values, or else the defaults."""
        if parameters == self._shown:
            return
        self._shown = parameters
        if any(
            getattr(parameters, one.name) != getattr(usual, one.name, one.default)
            for one in self._advanced
        ):
            self._unfold()
        self._refresh()

    def show_field(self, name: str, visible: bool) -> None:
        self._rows.setRowVisible(self.fields[name], visible)

    def show_names(self, names: Mapping[str, str]) -> None:
        """For fields whose meaning depends on another field."""
        for name, text in names.items():
            if isinstance(shown := self._rows.labelForField(self.fields[name]), QLabel):
                shown.setText(wording.title(text))

    def show_units(self, units: Mapping[str, str]) -> None:
        """For units that depend on the image."""
        for name, unit in units.items():
            if isinstance(field := self.fields[name], NumberField):
                field.box.set_unit(unit)
        self._refresh()

    def _refresh(self) -> None:
        for name, field in self.fields.items():
            field.show_value(getattr(self._shown, name))

    def _unfold(self) -> None:
        advanced, self._advanced = self._advanced, []
        self._rows.setRowVisible(self.more, False)
        for described in advanced:
            self._add(described)
        self._refresh()

    def _add(self, described: Description) -> None:
        field = self.fields[described.name] = FIELDS[described.kind](described)
        if isinstance(field, NumberField) and field.slider and not self._sliders:
            field.slider.hide()
        field.setToolTip(tooltip(described.help))
        name_controls(field, wording.title(described.name))
        field.edited.connect(partial(self._edit, described.name, None))
        field.dragged.connect(partial(self._drag, described.name))
        field.released.connect(self._context.pacer.release)
        if described.kind == "switch":
            self._rows.addRow(field)
        else:
            name = label(wording.title(described.name))
            name.setToolTip(field.toolTip())
            name.setMinimumWidth(72)
            self._rows.addRow(name, field)

    def _edit(self, name: str, gesture: Hashable, value: object) -> None:
        if not self._context.attempt(lambda: self._change({name: value}, gesture)):
            self._refresh()

    def _drag(self, name: str, value: object) -> None:
        self._context.pacer.drag(lambda: self._edit(name, (id(self), name), value))
