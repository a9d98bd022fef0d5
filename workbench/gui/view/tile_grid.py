"""The compared methods' masks, in as many rows and columns as shows them largest."""

from functools import partial

from psygnal import EmissionInfo
from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtWidgets import QScrollArea, QWidget

from workbench.algorithms.registry import METHODS
from workbench.gui import wording
from workbench.gui.context import WindowContext
from workbench.gui.view import layers
from workbench.gui.view.rendering import Renderer
from workbench.gui.view.tile import HEADER_HEIGHT, Tile
from workbench.gui.widgets.controls import icon_button

_GAP = 3
_MADE_AT_ONCE = 10
"""Making all forty and more in one go would stall the window."""
_LEAST = QSize(250, 78)
_SCROLLED = QSize(320, 0)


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
    columns = max(1, room.width() // _SCROLLED.width())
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


class TileGrid(QScrollArea):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, self._renderer = context, Renderer()
        self.tiles: dict[str, Tile] = {}
        self._sheet = QWidget()
        self.setWidget(self._sheet)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumSize(_LEAST)
        context.live.changed.connect(self._follow)
        context.display.events.all.connect(self._redraw)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return super().viewportEvent(event)

    def _follow(self, kind: str) -> None:
        shown = self._context.workspace.inspection.shown
        if kind == "image":
            for tile in self.tiles.values():
                tile.canvas.forget()
        if kind == "image" or shown != tuple(self.tiles):
            self._rebuild(shown)
        for method, tile in self.tiles.items():
            self._describe(method, tile)
            tile.canvas.update()

    def _redraw(self, change: EmissionInfo) -> None:
        if change.signal.name == "enlarged":
            self._place()
        for tile in self.tiles.values():
            tile.canvas.update()

    def _rebuild(self, shown: tuple[str, ...]) -> None:
        for method in set(self.tiles) - set(shown):
            self.tiles[method].hide()
            self.tiles[method].deleteLater()
        later = [method for method in shown if method not in self.tiles][_MADE_AT_ONCE:]
        now = [method for method in shown if method not in later]
        self.tiles = {method: self.tiles.get(method) or self._make(method) for method in now}
        if later:
            QTimer.singleShot(1, self, partial(self._follow, "state"))
        if self._context.display.enlarged not in shown:
            self._context.display.enlarged = None
        self._place()

    def _make(self, method: str) -> Tile:
        context, enlarge = self._context, partial(self._enlarge, method)
        corner = icon_button("arrow-expand", "Enlarge this tile, or go back to all", enlarge)
        tile = Tile(context, self._renderer, partial(layers.tile_overlay, context, method), corner)
        tile.setParent(self._sheet)
        tile.advise(METHODS[method].advice)
        tile.canvas.clicked.connect(lambda: context.workspace.activate(method))
        tile.canvas.double_clicked.connect(enlarge)
        return tile

    def _enlarge(self, method: str) -> None:
        display = self._context.display
        display.enlarged = None if display.enlarged else method

    def _describe(self, method: str, tile: Tile) -> None:
        live, figures = self._context.live, []
        mask_view, error = live.mask_view(method), live.error(("mask", method))
        thresholds = (live.current("thresholds") or {}).get(method) or (
            mask_view.thresholds if mask_view else ()
        )
        if thresholds:
            figures.append(f"T {wording.thresholds(thresholds)}")
        elif METHODS[method].family == "Local":
            figures.append("local")
        if mask_view is not None and mask_view.preview:
            figures.append("preview")
        elif not live.is_current(("mask", method)):
            figures.append("updating…")
        elif mask_view is not None and mask_view.share is not None:
            figures.append(wording.percent(mask_view.share))
            scores = live.current(("scores", method))
            if scores is not None and scores.dice is not None:
                figures.append(f"Dice {scores.dice:.2f}")
        notice = str(error) if error else (mask_view and mask_view.reason) or ""
        active = method == self._context.workspace.recipe.method
        colour = self._context.colours[method]
        tile.describe(METHODS[method].name, "   ".join(figures), colour, active, notice)

    def _place(self) -> None:
        enlarged, whole = self._context.display.enlarged, self._context.viewport.whole
        placed = [tile for method, tile in self.tiles.items() if enlarged in (None, method)]
        if not placed:
            return
        room = self.viewport().size()
        count = 1 if enlarged else len(self._context.workspace.inspection.shown)
        columns, size = arrange(count, room, whole.width() / whole.height())
        for tile in self.tiles.values():
            tile.setVisible(tile in placed)
        for index, tile in enumerate(placed):
            down, across = divmod(index, columns)
            tile.move(across * (size.width() + _GAP), down * (size.height() + _GAP))
            tile.resize(size)
        self._sheet.resize(room.width(), placed[-1].geometry().bottom() + 1)
