"""Lays tiles out in as many rows and columns as shows them largest."""

from collections.abc import Hashable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtWidgets import QScrollArea, QWidget

from workbench.gui.context import WindowContext
from workbench.gui.view.rendering import Renderer
from workbench.gui.view.tile import HEADER_HEIGHT, Tile

Key = TypeVar("Key", bound=Hashable)

_GAP = 3
_MADE_AT_ONCE = 10
"""Making all forty and more in one go would stall the window."""
_LEAST = QSize(250, 78)
_SCROLLED_WIDTH = 320


def arrange(count: int, room: QSize, aspect: float) -> tuple[int, QSize]:
    """The number of columns and the size of a tile, for pictures `aspect` times as wide as high."""
    options = []
    for columns in range(1, count + 1):
        rows = -(-count // columns)
        size = QSize((room.width() + _GAP) // columns - _GAP, (room.height() + _GAP) // rows - _GAP)
        if count == 1 or (size.width() >= _LEAST.width() and size.height() >= _LEAST.height()):
            options.append(
                (min(size.width(), (size.height() - HEADER_HEIGHT) * aspect), columns, size)
            )
    if options:
        return max(options, key=lambda option: option[0])[1:]
    return scrolled(room, _SCROLLED_WIDTH, aspect)


def scrolled(room: QSize, least_width: int, aspect: float) -> tuple[int, QSize]:
    """The same for more tiles than fit, which scroll."""
    columns = max(1, room.width() // least_width)
    width = (room.width() + _GAP) // columns - _GAP
    height = min(max(round(width / aspect) + HEADER_HEIGHT, _LEAST.height()), width)
    return columns, QSize(width, height)


def height_needed(count: int, room: QSize, aspect: float) -> int:
    """The least of the room's height that shows the pictures as large as all of it would."""
    columns, size = arrange(count, room, aspect)
    tile = max(min(size.height(), round(size.width() / aspect) + HEADER_HEIGHT), _LEAST.height())
    return min(room.height(), -(-count // columns) * (tile + _GAP))


def width_needed(count: int, width: int) -> int:
    """Half of the width, or a little more if that spares many tiles from sharing one column."""
    two_columns = 2 * (_LEAST.width() + 2 * _GAP)
    return two_columns if count > 2 and width / 2 < two_columns < 0.6 * width else width // 2


class TileSheet(QScrollArea, Generic[Key]):
    """A subclass says which tiles there are, makes each, and describes it."""

    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self.context, self.renderer = context, Renderer()
        self.tiles: dict[Key, Tile] = {}
        self._sheet = QWidget()
        self.setWidget(self._sheet)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumSize(_LEAST)
        context.live.changed.connect(self.follow)
        context.viewport.reshaped.connect(self.place)
        context.display.events.all.connect(self._redraw)

    def listed(self) -> Sequence[Key]:
        raise NotImplementedError

    def make(self, key: Key) -> Tile:
        raise NotImplementedError

    def describe(self, key: Key, tile: Tile) -> None:
        raise NotImplementedError

    def visible(self) -> Sequence[Key]:
        return self.listed()

    def grid(self, count: int, room: QSize, aspect: float) -> tuple[int, QSize]:
        return arrange(count, room, aspect)

    def follow(self, kind: str = "state") -> None:
        listed = list(self.listed())
        if kind == "image":
            self.renderer.forget()
            for tile in self.tiles.values():
                tile.canvas.forget()
        if kind == "image" or listed != list(self.tiles):
            self._rebuild(listed)
        for key, tile in self.tiles.items():
            self.describe(key, tile)
        self._redraw()

    def place(self) -> None:
        visible, room = self.visible(), self.viewport().size()
        placed = [self.tiles[key] for key in visible if key in self.tiles]
        for tile in self.tiles.values():
            tile.setVisible(tile in placed)
        if not placed:
            return
        columns, size = self.grid(len(visible), room, self.context.viewport.tile_aspect)
        for index, tile in enumerate(placed):
            down, across = divmod(index, columns)
            tile.move(across * (size.width() + _GAP), down * (size.height() + _GAP))
            tile.resize(size)
        self._sheet.resize(room.width(), placed[-1].geometry().bottom() + 1)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.place()
        return super().viewportEvent(event)

    def _redraw(self) -> None:
        for tile in self.tiles.values():
            tile.canvas.refresh()

    def _rebuild(self, listed: list[Key]) -> None:
        for key in set(self.tiles) - set(listed):
            self.tiles[key].canvas.forget()
            self.tiles[key].hide()
            self.tiles[key].deleteLater()
        later = [key for key in listed if key not in self.tiles][_MADE_AT_ONCE:]
        now = [key for key in listed if key not in later]
        self.tiles = {key: self.tiles.get(key) or self._add(key) for key in now}
        if later:
            QTimer.singleShot(1, self, self.follow)
        self.place()

    def _add(self, key: Key) -> Tile:
        tile = self.make(key)
        tile.setParent(self._sheet)
        return tile
