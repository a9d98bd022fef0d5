"""All methods, by family: tick to compare, click the name to make it active."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from workbench.algorithms.registry import METHODS, Method
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.flows.variants import TRY_ALL, USUAL
from workbench.gui.widgets.controls import action_button, column, label, row, tooltip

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
        self.tree = QTreeWidget()
        self.tree.setAccessibleName("Methods")
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(8)
        self.tree.setMouseTracking(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._families: dict[str, QTreeWidgetItem] = {}
        self.items = {entry.id: self._make_item(entry) for entry in METHODS}
        self.tree.itemChanged.connect(self._tick)
        self.tree.itemPressed.connect(self._press)
        self.tree.itemClicked.connect(self._activate)
        self.tree.itemActivated.connect(self._activate)
        buttons = (action_button(context.commands[name]) for name in (TRY_ALL, USUAL))
        top = row(self.search, *buttons, margin=4)
        self.advice = label(muted=True, wrap=True)
        self.advice.setContentsMargins(8, 4, 8, 4)
        self.advice.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 8)
        self.advice.hide()
        self.tree.itemEntered.connect(self._advise)
        self.tree.currentItemChanged.connect(self._advise)
        self.setLayout(column(top, self.tree, self.advice, spacing=0))
        context.workspace.changed.connect(self._follow)

    def show_advice(self, shown: bool) -> None:
        """With the whole side to itself, the list opens every family and says what each is for."""
        self.advice.setVisible(shown)
        self._filter(self.search.text())

    def _advise(self, item: QTreeWidgetItem | None) -> None:
        self.advice.setText(item.statusTip(0) if item else "")

    def _make_item(self, entry: Method) -> QTreeWidgetItem:
        if entry.family not in self._families:
            family = self._families[entry.family] = QTreeWidgetItem(self.tree, [entry.family])
            family.setFlags(Qt.ItemFlag.ItemIsEnabled)
            family.setForeground(0, QColor(theme.MUTED))
            family.setFirstColumnSpanned(True)
        item = QTreeWidgetItem(self._families[entry.family], [entry.name])
        item.setData(0, _ID, entry.id)
        item.setStatusTip(0, entry.advice)
        item.setToolTip(0, tooltip(entry.advice))
        return item

    def _follow(self) -> None:
        comparison, method = (
            self._context.workspace.comparison,
            self._context.workspace.recipe.method,
        )
        state = comparison.ticked, comparison.ids, method
        if state == self._shown:
            return
        first, self._shown = self._shown is None, state
        with QSignalBlocker(self.tree):
            for id, item in self.items.items():
                ticked, variant = id in comparison.ticked, comparison.linked_with(id)
                item.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                item.setIcon(0, swatch(self._context.colours[variant.id]) if variant else QIcon())
        if first:
            self._filter("")
        self.tree.setCurrentItem(self.items[method])

    def _filter(self, text: str) -> None:
        words, shown = text.lower().split(), self._context.workspace.comparison
        for entry in METHODS:
            known_by = f"{entry.id} {entry.name} {entry.family} {entry.advice}".lower()
            self.items[entry.id].setHidden(not all(word in known_by for word in words))
        in_use = {METHODS[one.recipe.method].family for one in shown}
        for name, family in self._families.items():
            members = (family.child(index) for index in range(family.childCount()))
            family.setHidden(all(member is None or member.isHidden() for member in members))
            family.setExpanded(bool(words) or name in in_use or not self.advice.isHidden())

    def _tick(self, item: QTreeWidgetItem) -> None:
        self._just_ticked = True
        method, workspace = item.data(0, _ID), self._context.workspace
        compared = [other for other in workspace.comparison.ticked if other != method]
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
            self._context.workspace.choose(item.data(0, _ID))
