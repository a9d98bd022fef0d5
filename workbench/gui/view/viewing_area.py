"""The image with the tiles below it, or beside it if it is not a wide one."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QSplitter, QWidget

from workbench.gui.context import WindowContext
from workbench.gui.panels.finishing import FinishingBar
from workbench.gui.tools.toolbox import Toolbox
from workbench.gui.view.gallery import GalleryView
from workbench.gui.view.image_view import ImageView
from workbench.gui.view.tile_grid import TileGrid
from workbench.gui.view.tile_sheet import height_needed, width_needed
from workbench.gui.view.view_bar import TILES, ViewBar
from workbench.gui.widgets.controls import column
from workbench.model.live import products

_WIDE = 2.0


class ViewingArea(QWidget):
    def __init__(self, context: WindowContext, toolbox: Toolbox) -> None:
        super().__init__()
        self._context = context
        self.image = ImageView(context, toolbox)
        self.tiles = TileGrid(context)
        self.bar = ViewBar(context, self.image)
        self.finishing = FinishingBar(context)
        self._splitter = QSplitter(Qt.Orientation.Vertical)
        self._splitter.addWidget(self.image)
        self._splitter.addWidget(self.tiles)
        self._splitter.setCollapsible(0, False)
        self._splitter.splitterMoved.connect(self._keep_division)
        self._divided_by_hand = False
        self._sizes: list[int] = []
        layout = column(context.banner, self.finishing, self.bar, spacing=0)
        layout.addWidget(self._splitter, 1)
        self.gallery = GalleryView(context)
        self.gallery.hide()
        layout.addWidget(self.gallery, 1)
        self.setLayout(layout)
        tip = "Show the compared masks, or give the image all the room"
        context.commands.add("View", "Show tiles", tip, self._show_parts, keys="T", checked=True)
        tip = "Fill the tiles with the region, such as the weld, and leave out what lies around it"
        name = "Tiles show the region alone"
        self._alone = context.commands.add(TILES, name, tip, self._bound_tiles, checked=True)
        context.live.changed.connect(self._follow)
        context.viewport.reshaped.connect(self._divide)
        context.display.events.enlarged.connect(self._show_parts)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._divide()

    def _follow(self, kind: str) -> None:
        if kind in ("image", "area"):
            self._bound_tiles()
        if kind in ("image", "state"):
            self.gallery.setVisible(self._context.live.trying)
            self._splitter.setHidden(self._context.live.trying)
            self._divide()

    def _bound_tiles(self, *_: object) -> None:
        area = self._context.live.get(products.AREA) if self._alone.isChecked() else None
        self._context.viewport.keep_tiles_to(area.box if area else None)

    def _keep_division(self) -> None:
        self._divided_by_hand = True

    def _divide(self) -> None:
        """Half for the image and half for the tiles, but neither gets room that it cannot use."""
        ways = Qt.Orientation
        aspect, width, height = self._context.viewport.aspect, self.width(), self._room()
        way = ways.Vertical if aspect >= _WIDE else ways.Horizontal
        if way != self._splitter.orientation():
            self._splitter.setOrientation(way)
            self._divided_by_hand = False
        if self._divided_by_hand:
            return
        count = len(self._context.workspace.comparison)
        if way == ways.Vertical:
            # Zooming in needs some height, even on a thin strip.
            image = min(height // 2, max(round(width / aspect), height // 3))
            tiles = height_needed(count, QSize(width, height - image), aspect)
            sizes = [height - tiles, tiles]
        else:
            tiles = width_needed(count, width)
            sizes = [width - tiles, tiles]
        if sizes != self._sizes:
            self._sizes = sizes
            self._splitter.setSizes(sizes)

    def _room(self) -> int:
        return self.height() - self.bar.sizeHint().height() - self._splitter.handleWidth()

    def _show_parts(self, *_: object) -> None:
        tiled = self._context.commands["Show tiles"].isChecked()
        self.tiles.setVisible(tiled)
        self.image.setVisible(not tiled or self._context.display.enlarged is None)


class PeekKey(QObject):
    """Hides the masks while Space is held, except in text, or on a control reached by Tab."""

    def __init__(self, context: WindowContext) -> None:
        super().__init__(context.window)
        self._context = context
        self._held = self._tabbed = False

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self._hold(False)
        elif event.type() == QEvent.Type.MouseButtonPress:
            self._tabbed = False
        elif isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            self._tabbed = True
        if not isinstance(event, QKeyEvent) or event.key() != Qt.Key.Key_Space:
            return False
        if event.type() not in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            return False
        focus = QApplication.focusWidget()
        on_control = self._tabbed and not isinstance(focus, ImageView)
        if on_control or isinstance(focus, QLineEdit | QAbstractSpinBox):
            return False
        if not event.isAutoRepeat():
            self._hold(event.type() == QEvent.Type.KeyPress)
        return True

    def _hold(self, held: bool) -> None:
        if held != self._held:
            self._held = self._context.display.mask_hidden = held
