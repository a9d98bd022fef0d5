"""The controls above the image: which picture, its contrast, the zoom and the frame."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSlider, QToolButton, QWidget

from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.view import layers
from workbench.gui.view.canvas import Canvas
from workbench.gui.view.contrast_menu import ContrastMenu
from workbench.gui.view.display import TileMode
from workbench.gui.view.overview import Overview
from workbench.gui.view.stepping import Stepping
from workbench.gui.view.view_commands import ViewCommands
from workbench.gui.widgets.controls import (
    action_button,
    label,
    menu_button,
    row,
    show_words,
    tooltip,
)
from workbench.gui.widgets.range_slider import RangeSlider
from workbench.model.live import products

TILES = "View/Tiles"
_LEAST_WIDTH, _ROOM_FOR_SLIDER, _ROOMY = 440, 700, 850
_TILE_MODES: dict[TileMode, tuple[str, str]] = {
    "masks": ("Tiles: masks", "Show each method's mask"),
    "errors": ("Tiles: hits and errors", "Colour hits, misses and false marks by the reference"),
    "difference": ("Tiles: difference", "Show where each method differs from the active one"),
}


class ViewBar(QWidget):
    def __init__(self, context: WindowContext, canvas: Canvas) -> None:
        super().__init__()
        self._context, self._canvas = context, canvas
        self.stepping = Stepping(context, canvas)
        self._commands = ViewCommands(context, canvas)
        commands = context.commands
        for mode, (text, tip) in _TILE_MODES.items():
            choose = partial(self._set_tile_mode, mode)
            commands.add(TILES, text, tip, choose, checked=mode == "masks")
        self.numbers = ContrastMenu(context)
        self.overview = Overview(context, canvas, self.stepping)
        self.zoom = QToolButton()
        self.zoom.setAccessibleName("Zoom")
        self.zoom.setToolTip(tooltip("The zoom. Click for 100 % (1)"))
        self.zoom.setFixedWidth(self.fontMetrics().horizontalAdvance("00000 %") + 6)
        self.zoom.clicked.connect(commands["Actual pixels"].trigger)
        self.contrast = RangeSlider()
        self.contrast.setFixedWidth(110)
        self.contrast.setAccessibleName("Display contrast")
        self.contrast.setToolTip(tooltip("Display contrast; or drag with the right button"))
        self.contrast.moved.connect(self._set_contrast)
        self.frame = QSlider(Qt.Orientation.Horizontal)
        self.frame.setPageStep(1)
        self.frame.setAccessibleName("Frame")
        self.frame.setMaximumWidth(160)
        self.frame.setToolTip(tooltip("The frame of a stack"))
        self.frame.valueChanged.connect(self._set_frame)
        self._frame_label = label(muted=True)
        self._legend = label()
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        tiles = menu_button("Tiles", "What the tiles show", commands.menu(TILES))
        switches = commands["Show the enhanced image"], commands["Mask as an outline"]
        self._labelled = [action_button(one) for one in switches]
        self.setLayout(
            row(
                *self._labelled,
                self.contrast,
                self.numbers,
                action_button(commands["Loupe"]),
                action_button(commands["Fit"]),
                self.zoom,
                self.frame,
                self._frame_label,
                self.overview,
                self._legend,
                tiles,
                margin=2,
            )
        )
        self.setMinimumWidth(_LEAST_WIDTH)
        context.live.changed.connect(self._follow)
        events = context.display.events
        for name in ("contrasts", "followed", "tile_mode", "show_enhanced"):
            events[name].connect(self._follow)
        canvas.moved.connect(self._show_zoom)
        self._show_frames(1, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        show_words(self._labelled, self.width() >= _ROOMY)
        self.contrast.setVisible(self.width() >= _ROOM_FOR_SLIDER)

    def _follow(self) -> None:
        context, display = self._context, self._context.display
        self.numbers.refresh()
        for mode, (name, _) in _TILE_MODES.items():
            context.commands[name].setChecked(mode == display.tile_mode)
        self._legend.setText(self._legend_text())
        picture, opened = layers.shown_picture(context), context.live.opened
        if picture is not None and opened is not None:
            least, most = picture.extent
            ends = [
                (end - least) / (most - least) for end in layers.shown_contrast(context, picture)
            ]
            self.contrast.show_ends(*ends)
            self._show_frames(opened.image.frames, opened.image.frame)

    def _show_zoom(self) -> None:
        self.zoom.setText(wording.zoom(self._canvas.zoom))

    def _legend_text(self) -> str:
        context, keys = self._context, {}
        if context.display.tile_mode == "errors":
            if context.live.get(products.REFERENCE) is None:
                return "Needs a reference mask"
            keys = {"hit": theme.HIT, "missed": theme.MISS, "false": theme.FALSE_MARK}
        elif context.display.tile_mode == "difference":
            keys = {
                "both": "#ffffff",
                "active only": context.active_colour,
            }
        return " ".join(f'<font color="{colour}">■</font> {text}' for text, colour in keys.items())

    def _show_frames(self, frames: int, frame: int) -> None:
        with QSignalBlocker(self.frame):
            self.frame.setMaximum(frames - 1)
            self.frame.setValue(frame)
        self._frame_label.setText(f"Frame {frame + 1} of {frames}")
        self.frame.setVisible(frames > 1)
        self._frame_label.setVisible(frames > 1)

    def _set_frame(self, frame: int) -> None:
        workspace = self._context.workspace
        workspace.show(workspace.inspection.current, frame)

    def _set_tile_mode(self, mode: TileMode, _checked: bool = True) -> None:
        self._context.display.tile_mode = mode
        self._follow()

    def _set_contrast(self, ends: tuple[float, float]) -> None:
        if picture := layers.shown_picture(self._context):
            least, most = picture.extent
            low, high = (least + end * (most - least) for end in ends)
            self._context.display.set_contrast((low, high))
