"""A sortable table over columns of values. It holds no item for a cell, so any length is fluid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCompleter,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from workbench.algorithms.arrays import Integers, Pixels
from workbench.gui import wording
from workbench.gui.widgets.controls import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROLES = Qt.ItemDataRole
# Looked up once: naming an enum's member costs more than making a cell's text.
_TEXT, _EDIT, _TIP = _ROLES.DisplayRole.value, _ROLES.EditRole.value, _ROLES.ToolTipRole.value
_ALIGNMENT, _COLOUR = _ROLES.TextAlignmentRole.value, _ROLES.ForegroundRole.value
_PICTURE = _ROLES.DecorationRole.value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable


@dataclass(frozen=True)
class Column:
    heading: str
    help: str
    text: Callable[[int], str]
    keys: Callable[[], Pixels]
    """What to sort the rows by."""
    numeric: bool = False
    picture: Callable[[int], object] | None = None
    edit: Callable[[int, str], object] | None = None
    width: int | None = None
    choices: Sequence[str] = ()
    """Offered while a cell is edited. Any other text will do too."""


def numbers(
    heading: str,
    help: str,
    values: Pixels | Sequence[float | None],
    text: Callable[[float], str] = wording.number,
) -> Column:
    """None and NaN show as empty, and sort last."""
    array = np.asarray(values, float)

    def cell(row: int) -> str:
        return "" if np.isnan(array[row]) else text(float(array[row]))

    return Column(heading, help, cell, lambda: array, numeric=True)


def words(heading: str, help: str, values: Sequence[str], **options: Any) -> Column:
    return Column(heading, help, values.__getitem__, lambda: np.array(values), **options)


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.order: Integers = np.empty(0, np.intp)
        self.colour: Callable[[int], str | None] = lambda row: None

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _TIP, _ALIGNMENT) or orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        if role == _ALIGNMENT:
            return _RIGHT if column.numeric else _LEFT
        return column.heading if role == _TEXT else tooltip(column.help)

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _EDIT, _TIP, _ALIGNMENT, _COLOUR, _PICTURE):
            return None
        column, row = self.columns[index.column()], int(self.order[index.row()])
        if role == _ALIGNMENT:
            return _RIGHT if column.numeric else _LEFT
        if role == _COLOUR:
            return QColor(colour) if (colour := self.colour(row)) else None
        if role == _PICTURE:
            return column.picture(row) if column.picture else None
        if role == _TIP:
            return None if column.numeric else tooltip(column.text(row))
        return column.text(row)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.columns[index.column()].edit else _FIXED

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if edit := self.columns[index.column()].edit:
            edit(int(self.order[index.row()]), str(value))
        return edit is not None


class _Delegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, model = super().createEditor(parent, option, index), index.model()
        assert isinstance(editor, QLineEdit) and isinstance(model, _Model)
        if choices := model.columns[index.column()].choices:
            completer = QCompleter(list(choices), editor, maxVisibleItems=len(choices))
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            editor.setCompleter(completer)
            if popup := completer.popup():
                popup.setMinimumWidth(popup.sizeHintForColumn(0) + 12)
            QTimer.singleShot(0, editor, completer.complete)
        return editor


class Table(QTableView):
    """Rows are known by their place in the columns' values, however they are sorted on screen."""

    chosen = Signal(int)
    opened = Signal(int)

    def __init__(self, row_height: int = 0) -> None:
        super().__init__()
        self._model = _Model(self)
        self._quiet = False
        self.setModel(self._model)
        self.setItemDelegate(_Delegate(self))
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(row_height or self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSectionsClickable(True)
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.sortIndicatorChanged.connect(lambda: self._sort(len(self._model.order)))
        self.selectionModel().currentRowChanged.connect(self._choose)
        self.activated.connect(lambda index: self.opened.emit(self.row_at(index.row())))

    def show_columns(
        self,
        columns: Sequence[Column],
        rows: int,
        colour: Callable[[int], str | None] = lambda row: None,
    ) -> None:
        model = self._model
        model.colour = colour
        if [one.heading for one in columns] == [one.heading for one in model.columns]:
            self._sort(rows, columns)
            return
        self._sort(rows, columns, reset=True)
        for index, column in enumerate(columns):
            room = self.fontMetrics().horizontalAdvance(column.heading) + 26
            self.setColumnWidth(index, column.width or max(room, 56))

    @property
    def row(self) -> int | None:
        index = self.currentIndex()
        return self.row_at(index.row()) if index.isValid() else None

    def row_at(self, place: int) -> int:
        return int(self._model.order[place])

    def select(self, row: int | None) -> None:
        """Move the selection without emitting `chosen`."""
        if row == self.row:
            return
        self._quiet = True
        if row is None:
            self.selectionModel().clear()
        else:
            self._go_to(int(np.flatnonzero(self._model.order == row)[0]))
        self._quiet = False

    def step(self, by: int) -> None:
        """Select the next or the previous row on screen."""
        index, count = self.currentIndex(), len(self._model.order)
        if count:
            self._go_to(min(max(index.row() + by, 0), count - 1) if index.isValid() else 0)

    def edit_cell(self, heading: str) -> None:
        if self.currentIndex().isValid():
            column = [one.heading for one in self._model.columns].index(heading)
            self.setCurrentIndex(self.currentIndex().siblingAtColumn(column))
            self.edit(self.currentIndex())

    def _go_to(self, place: int) -> None:
        self.setCurrentIndex(self._model.index(place, 0))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and not self._quiet:
            self.chosen.emit(self.row_at(index.row()))

    def _sort(
        self, rows: int, columns: Sequence[Column] | None = None, reset: bool = False
    ) -> None:
        model, header, selected = self._model, self.horizontalHeader(), self.row
        columns = model.columns if columns is None else columns
        order = np.arange(rows)
        if 0 <= header.sortIndicatorSection() < len(columns) and rows:
            column = columns[header.sortIndicatorSection()]
            keys = column.keys()
            if not column.numeric:
                keys = np.unique(keys, return_inverse=True)[1]
            ascending = header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder
            order = np.argsort(keys if ascending else -keys, kind="stable")
        if reset or not np.array_equal(order, model.order):
            model.beginResetModel()
            model.columns, model.order = columns, order
            model.endResetModel()
            self.select(selected if selected is not None and selected < rows else None)
        else:  # a reset would close an open editor
            model.columns = columns
            self.viewport().update()
