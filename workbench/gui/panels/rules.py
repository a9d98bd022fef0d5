"""The table in which acceptance rules are edited."""

from collections.abc import Callable

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
)

from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.measure.rules import MEASURES, SHAPES, Rule
from workbench.errors import WorkbenchError
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import STRETCH, Choice, button, column, label, row, tooltip
from workbench.gui.widgets.number_box import NumberBox
from workbench.model.findings.defect_types import DEFECT_TYPES
from workbench.model.recipe.file import load_limits, save_limits

_COLUMNS = {
    "name": ("Name", "As breaches and the report call it", 120),
    "applies_to": ("Applies to", "All indications, a shape, or a type", 170),
    "ignore_below": ("Ignore\nbelow mm", "Shorter indications do not count", 72),
    "join": ("Join a gap\nunder k ×", "Neighbours this close count as one", 76),
    "join_by": ("of the", "Which of the two neighbours' lengths", 88),
    "measure": ("Measure", "What is held against the limit", 150),
    "within": ("Within\nmm", "In any stretch of this length; in all the weld if empty", 60),
    "within_t": ("Within\n× t", "The stretch in wall thicknesses; the shorter holds", 60),
    "limit": ("Limit", "In mm, % or indications. Beside a multiple of t it is the cap", 60),
    "limit_t": ("Limit\n× t", "The limit in wall thicknesses", 60),
}
_CHOICES: dict[str, list[tuple[object, str]]] = {
    "join_by": [(name, name) for name in ("smaller", "longer")],
    "measure": list(MEASURES.items()),
}
_FILTERS = ["Rules or a recipe (*.toml)"]


def edit_rules(context: WindowContext) -> None:
    dialog = RulesDialog(context)
    if dialog.exec() == QDialog.DialogCode.Accepted:
        context.workspace.change_recipe("change rules", limits=dialog.limits())
    dialog.deleteLater()


class RulesDialog(QDialog):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context.window)
        self._context, self._limits = context, context.workspace.recipe.limits
        self.setWindowTitle("Acceptance rules")
        self.table = QTableWidget(0, len(_COLUMNS))
        for place, (heading, tip, width) in enumerate(_COLUMNS.values()):
            self.table.setHorizontalHeaderItem(place, item := QTableWidgetItem(heading))
            item.setToolTip(tooltip(tip))
            self.table.setColumnWidth(place, width)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.setStyleSheet(
            f"QTableWidget > QWidget > QLineEdit {{ border: 1px solid {theme.LINE} }}"
        )
        self.table.currentCellChanged.connect(self._explain)
        self.thickness = NumberBox(low=0, unit="mm", empty="not set")
        self.thickness.setAccessibleName("Wall thickness")
        self.thickness.keep_what_is_typed()
        self.remark = label(wrap=True)
        standard = QDialogButtonBox.StandardButton
        ending = QDialogButtonBox(standard.Ok | standard.Cancel)
        ending.accepted.connect(self._finish)
        ending.rejected.connect(self.reject)
        buttons = [
            button("Add", "Add a rule", lambda: self._add({})),
            button("Remove", "Remove the rule that has the cursor", self._remove),
            button(
                "Load…", "Take the rules and limits of a file", lambda: self._attempt(self._load)
            ),
            button(
                "Save…", "Save the rules and limits to share", lambda: self._attempt(self._save)
            ),
        ]
        for one in buttons:
            one.setAutoDefault(False)
        top = row(*buttons, STRETCH, label("Wall thickness t"), self.thickness)
        self.setLayout(column(top, self.table, self.remark, ending, margin=12, spacing=8))
        self.resize(1000, 340)
        self._show(self._limits)

    def limits(self) -> Limits:
        rules = [self._rule(line) for line in range(self.table.rowCount())]
        return self._limits.changed({"thickness": self.thickness.typed(), "rules": rules}, "limits")

    def _finish(self) -> None:
        if self._attempt(self.limits):
            self.accept()

    def _show(self, limits: Limits) -> None:
        self._limits = limits
        self.thickness.show_value(limits.thickness)
        self.table.setRowCount(0)
        for rule in limits.rules:
            self._add(dict(rule))
        self._explain()

    def _add(self, values: dict[str, object]) -> None:
        self.table.insertRow(line := self.table.rowCount())
        for place, (name, (heading, _, _)) in enumerate(_COLUMNS.items()):
            value = values.get(name, Rule.model_fields[name].default)
            cell: QComboBox | QLineEdit
            if name in _CHOICES:
                cell = Choice(_CHOICES[name], lambda _: self._explain())
                cell.show_value(value)
            elif name == "applies_to":
                cell = QComboBox(editable=True)
                cell.addItems([*SHAPES, *sorted(DEFECT_TYPES.values())])
                cell.setCurrentText(str(value))
                cell.currentTextChanged.connect(self._explain)
            else:
                cell = QLineEdit(f"{value:.12g}" if isinstance(value, float) else str(value or ""))
                cell.textEdited.connect(self._explain)
            cell.setAccessibleName(heading.replace("\n", " "))
            self.table.setCellWidget(line, place, cell)
        self.table.setCurrentCell(line, 0)

    def _remove(self) -> None:
        self.table.removeRow(self.table.currentRow())
        self._explain()

    def _rule(self, line: int) -> Rule:
        values: dict[str, object] = {}
        for place, name in enumerate(_COLUMNS):
            cell = self.table.cellWidget(line, place)
            if isinstance(cell, QComboBox):
                values[name] = cell.currentText() if cell.isEditable() else cell.currentData()
            elif isinstance(cell, QLineEdit) and (text := cell.text().strip()):
                values[name] = text if name == "name" else text.replace(",", ".")
        return Rule.parse(values, f"Rule {line + 1}")

    def _explain(self) -> None:
        """The rule that has the cursor, in words."""
        line = self.table.currentRow()
        whole = line >= 0 and self.table.cellWidget(line, len(_COLUMNS) - 1) is not None
        self.remark.setStyleSheet(f"color: {theme.MUTED}")
        advice = "The numbers are yours: the workbench holds no standard's tables."
        self._attempt(lambda: self.remark.setText(str(self._rule(line)) if whole else advice))

    def _attempt(self, action: Callable[[], object]) -> bool:
        try:
            action()
        except WorkbenchError as error:
            self.remark.setText(str(error))
            self.remark.setStyleSheet(f"color: {theme.WARNING}")
            return False
        return True

    def _load(self) -> None:
        if path := dialogs.choose_file(self._context, "Load rules", _FILTERS):
            thickness = self._limits.changed({"thickness": self.thickness.typed()}, "limits")
            self._show(load_limits(path, thickness))

    def _save(self) -> None:
        limits = self.limits()
        if path := dialogs.choose_target(self._context, "Save rules", "rules.toml", _FILTERS):
            save_limits(limits, path)
