"""All methods, by family: tick to compare, click the name to make it active."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from workbench.algorithms.registry import METHODS, Method
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import action_button, column, row, tooltip
from workbench.model.inspection.inspection import DEFAULT_COMPARED

_ID = Qt.ItemDataRole.UserRole


def swatch(colour: str) -> QIcon:
    square = QPixmap(10, 10)
    square.fill(QColor(colour))
    made = QIcon(square)
    made.addPixmap(square, QIcon.Mode.Selected)
    return made


class MethodPicker(QWidget):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context = context
        self._shown: object = None
        self._just_ticked = False
        self.search = QLineEdit(placeholderText="Search methods", clearButtonEnabled=True)
        self.search.textChanged.connect(self._filter)
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(8)
        self.tree.setMouseTracking(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setColumnWidth(0, self.fontMetrics().averageCharWidth() * 24 + 66)
        self.tree.setColumnWidth(1, 0)  # it stretches, but never shrinks below this
        self.tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._families: dict[str, QTreeWidgetItem] = {}
        self.items = {entry.id: self._make_item(entry) for entry in METHODS}
        self.tree.itemChanged.connect(self._tick)
        self.tree.itemPressed.connect(self._press)
        self.tree.itemClicked.connect(self._activate)
        self.tree.itemActivated.connect(self._activate)
        workspace, add = context.workspace, context.commands.add
        every = add(
            "Compare", "Try all", "Tick every method", lambda: workspace.compare(self.items),
            keys="Ctrl+T",
        )  # fmt: skip
        tip = "Go back to the short selection"
        few = add("Compare", "Usual methods", tip, self._usual, short="Usual", keys="Ctrl+Shift+T")
        add("Compare", "Next method", "Make the next tile active", lambda: self._step(1), keys="N")
        tip = "Make the previous tile active"
        add("Compare", "Previous method", tip, lambda: self._step(-1), keys="Shift+N")
        top = row(self.search, action_button(every), action_button(few), margin=4)
        self.setLayout(column(top, self.tree, spacing=0))
        workspace.changed.connect(self._follow)

    def _make_item(self, entry: Method) -> QTreeWidgetItem:
        if entry.family not in self._families:
            family = self._families[entry.family] = QTreeWidgetItem(self.tree, [entry.family])
            family.setFlags(Qt.ItemFlag.ItemIsEnabled)
            family.setForeground(0, QColor(theme.MUTED))
            family.setFirstColumnSpanned(True)
        item = QTreeWidgetItem(self._families[entry.family], [entry.name, entry.advice])
        item.setData(0, _ID, entry.id)
        item.setForeground(1, QColor(theme.MUTED))
        for index in range(2):
            item.setStatusTip(index, entry.advice)
            item.setToolTip(index, tooltip(f"{entry.name}\n{entry.advice}"))
        return item

    def _follow(self) -> None:
        inspection = self._context.workspace.inspection
        state = inspection.compared, inspection.recipe.method
        if state == self._shown:
            return
        first, self._shown = self._shown is None, state
        with QSignalBlocker(self.tree):
            for method, item in self.items.items():
                ticked = method in inspection.compared
                item.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                shown = method in inspection.shown
                item.setIcon(0, swatch(self._context.colours[method]) if shown else QIcon())
        if first:
            self._filter("")
        self.tree.setCurrentItem(self.items[inspection.recipe.method])

    def _filter(self, text: str) -> None:
        words, shown = text.lower().split(), self._context.workspace.inspection.shown
        for entry in METHODS:
            known_by = f"{entry.id} {entry.name} {entry.family} {entry.advice}".lower()
            self.items[entry.id].setHidden(not all(word in known_by for word in words))
        in_use = {METHODS[method].family for method in shown}
        for name, family in self._families.items():
            members = (family.child(index) for index in range(family.childCount()))
            family.setHidden(all(member is None or member.isHidden() for member in members))
            family.setExpanded(bool(words) or name in in_use)

    def _tick(self, item: QTreeWidgetItem) -> None:
        self._just_ticked = True
        method, workspace = item.data(0, _ID), self._context.workspace
        compared = [other for other in workspace.inspection.compared if other != method]
        workspace.compare(compared + [method] * (item.checkState(0) == Qt.CheckState.Checked))

    def _press(self) -> None:
        self._just_ticked = False

    def _activate(self, item: QTreeWidgetItem) -> None:
        ticked, self._just_ticked = self._just_ticked, False
        if item.childCount():
            item.setExpanded(not item.isExpanded())
        elif ticked:
            self.tree.setCurrentItem(self.items[self._context.workspace.recipe.method])
        else:
            self._context.workspace.activate(item.data(0, _ID))

    def _usual(self) -> None:
        self._context.workspace.compare(DEFAULT_COMPARED)

    def _step(self, by: int) -> None:
        inspection = self._context.workspace.inspection
        shown = inspection.shown
        index = shown.index(inspection.recipe.method) + by
        self._context.workspace.activate(shown[index % len(shown)])
