"""The images of the inspection, each with its thumbnail, result and counts."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractListModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QListView, QStyleOptionViewItem

from workbench.algorithms.arrays import Pixels
from workbench.errors import WorkbenchError
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import tooltip
from workbench.model.inspection.inspection import Entry
from workbench.model.live import products
from workbench.model.live.jobs import Job
from workbench.model.live.tallies import Tallies
from workbench.model.live.thumbnail import thumbnail

Index = QModelIndex | QPersistentModelIndex
_SIZE = QSize(132, 44)
_MOST_KEPT = 2000
_RESULT_COLOURS = {
    "open": theme.TEXT,
    "accepted": theme.CONFIRMED,
    "repair": theme.ERROR,
    "reshoot": theme.WARNING,
}


class Thumbnails(QObject):
    """Made only when a view asks, so a folder of thousands costs what its visible rows do."""

    arrived = Signal()

    def __init__(self, context: WindowContext, size: QSize) -> None:
        super().__init__(context)
        self._context, self._size = context, size
        self._made: dict[Hashable, QPixmap] = {}
        self._blank = QPixmap(size)
        self._blank.fill(Qt.GlobalColor.transparent)

    def get(self, key: Hashable, make: Callable[[], Pixels]) -> QPixmap:
        """The picture, or a blank one until `make` has given its H x W x 3 bytes."""
        if key not in self._made:
            if len(self._made) > _MOST_KEPT:
                del self._made[next(iter(self._made))]
            self._made[key] = self._blank
            self._context.jobs.submit("thumbnails", partial(self._make, key, make))
        return self._made[key]

    def _make(self, key: Hashable, make: Callable[[], Pixels], job: Job) -> None:
        try:
            job.send(self._keep, key, np.ascontiguousarray(make()))
        except WorkbenchError:  # opening the file will say why
            job.send(self._keep, key, None)

    def _keep(self, key: Hashable, rgb: Pixels | None) -> None:
        if rgb is None:
            self._made[key] = theme.icon("alert-outline", theme.WARNING).pixmap(24)
        else:
            height, width = rgb.shape[:2]
            image = QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888)
            smooth = Qt.TransformationMode.SmoothTransformation
            fitted = image.scaled(self._size, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            framed = self._made[key] = self._blank.copy()
            with QPainter(framed) as painter:
                painter.drawImage(framed.rect().center() - fitted.rect().center(), fitted)
        self.arrived.emit()


class _Entries(QAbstractListModel):
    def __init__(self, context: WindowContext, changed: Callable[[], object]) -> None:
        super().__init__(context)
        self._context = context
        self.tallies = Tallies(context.jobs, context.live.max_megapixels, changed)
        self.entries: tuple[Entry, ...] = ()
        self.thumbnails = Thumbnails(context, _SIZE)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.entries)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        entry = self.entries[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return "\u2028".join((entry.name, *self._standing(index.row())))
        if role == Qt.ItemDataRole.ForegroundRole:
            return QColor(_RESULT_COLOURS[entry.markup.result])
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(str(entry.path or entry.name))
        if role == Qt.ItemDataRole.SizeHintRole:
            return QSize(
                _SIZE.width(), _SIZE.height() + 8 + 3 * self._context.window.fontMetrics().height()
            )
        if role == Qt.ItemDataRole.DecorationRole:
            make = partial(thumbnail, entry, self._context.live.max_megapixels, 2 * _SIZE.width())
            return self.thumbnails.get((entry.source, entry.raw), make)
        return None

    def _standing(self, index: int) -> tuple[str, str]:
        inspection = self._context.workspace.inspection
        if index >= len(inspection.entries):
            return "", ""
        markup, tally = inspection.entries[index].markup, self.tallies.of(inspection, index)
        counts = f"{tally.indications:,} found, {tally.open:,} open" if tally else ""
        return markup.result.capitalize() if markup.judged else "", counts


class FileList(QListView):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, self._entries = context, _Entries(context, self.viewport().update)
        self.setModel(self._entries)
        self.setUniformItemSizes(True)
        self.setAlternatingRowColors(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(_SIZE.width() + 24)
        self.setAccessibleName("Files")
        self._entries.thumbnails.arrived.connect(self.viewport().update)
        self.selectionModel().currentChanged.connect(
            lambda index: context.workspace.show(index.row())
        )
        context.workspace.changed.connect(self._follow)
        context.live.changed.connect(self._note_tally)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumWidth(), 200)

    def initViewItemOption(self, option: QStyleOptionViewItem) -> None:
        super().initViewItemOption(option)
        option.decorationPosition = QStyleOptionViewItem.Position.Top
        option.displayAlignment = Qt.AlignmentFlag.AlignCenter

    def _note_tally(self, kind: str) -> None:
        if kind == "findings" and (findings := self._context.live.current(products.FINDINGS)):
            self._entries.tallies.note(self._context.workspace.inspection, findings.tally)

    def _follow(self) -> None:
        inspection, model = self._context.workspace.inspection, self._entries
        if len(inspection.entries) != len(model.entries):
            model.beginResetModel()
            model.entries = inspection.entries
            model.endResetModel()
        else:
            model.entries = inspection.entries
            self.viewport().update()
        self.setCurrentIndex(model.index(inspection.current))
