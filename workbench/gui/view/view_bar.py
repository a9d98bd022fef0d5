"""The controls above the image: which picture, its contrast, the zoom and the frame."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider, QWidget
from superqt import QDoubleRangeSlider

from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.view import layers
from workbench.gui.view.canvas import Canvas
from workbench.gui.view.display import TileMode
from workbench.gui.widgets.controls import STRETCH, Choice, action_button, label, row, tooltip
from workbench.model.live import products

_TILE_MODES: dict[TileMode, tuple[str, str]] = {
    "masks": ("Tiles: masks", "Show each method's mask"),
    "errors": ("Tiles: hits and errors", "Colour hits, misses and false marks by the reference"),
    "difference": ("Tiles: difference", "Show where each method differs from the active one"),
}


class ViewBar(QWidget):
    def __init__(self, context: WindowContext, canvas: Canvas) -> None:
        super().__init__()
        self._context, self._canvas = context, canvas
        self._switches: dict[str, str] = {}
        self._add_commands()
        commands = context.commands
        self.contrast = QDoubleRangeSlider(Qt.Orientation.Horizontal)  # type: ignore[no-untyped-call]
        self.contrast.setRange(0, 1)
        self.contrast.setSingleStep(0.002)
        self.contrast.setFixedWidth(130)
        self.contrast.setToolTip(tooltip("Display contrast; or drag with the right button"))
        self.contrast.valueChanged.connect(self._set_contrast)
        self.frame = QSlider(Qt.Orientation.Horizontal)
        self.frame.setPageStep(1)
        self.frame.setMaximumWidth(160)
        self.frame.setToolTip(tooltip("The frame of a stack"))
        self.frame.valueChanged.connect(self._set_frame)
        self._frame_label = label(muted=True)
        self._legend = label()
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self.tile_mode = Choice(((k, v[0]) for k, v in _TILE_MODES.items()), self._set_tile_mode)
        self.tile_mode.setToolTip(tooltip("What the tiles show"))
        self.setLayout(
            row(
                action_button(commands["Show the enhanced image"], text=True),
                action_button(commands["Mask as an outline"], text=True),
                self.contrast,
                *(
                    action_button(commands[name])
                    for name in ("Automatic contrast", "Invert the display", "Fit", "Actual pixels")
                ),
                self.frame,
                self._frame_label,
                STRETCH,
                self._legend,
                self.tile_mode,
                margin=2,
            )
        )
        context.live.changed.connect(self._follow)
        events = context.display.events
        for name in ("contrasts", "tile_mode", *self._switches):
            events[name].connect(self._follow)
        self._show_frames(1, 0)

    def _add_commands(self) -> None:
        viewport, add = self._context.viewport, partial(self._context.commands.add, "View")
        add(
            "Fit",
            "Show the whole image",
            viewport.fit,
            keys="F Ctrl+0",
            icon="fit-to-screen-outline",
        )
        tip = "One image pixel on each screen pixel"
        add("Actual pixels", tip, self._actual_pixels, keys="1 Ctrl+1", short="1:1")
        add("Zoom in", "Look closer", lambda: viewport.zoom(1.5), keys="+ = Ctrl++")
        add("Zoom out", "See more", lambda: viewport.zoom(1 / 1.5), keys="- Ctrl+-")
        self._context.commands.separate("View")
        tip = "Spread the display over what is in view"
        add("Automatic contrast", tip, self._fit_contrast, keys="A", icon="contrast-box")
        reset: Callable[[], None] = partial(self._context.display.set_contrast, None)
        add("Reset contrast", "Go back to the first display contrast", reset, keys="Shift+A")
        switch = self._add_switch
        tip = "Show a negative; results do not change"
        switch("inverted", "Invert the display", tip, keys="I", icon="invert-colors")
        tip, name = "Show the image before or after enhancement", "Show the enhanced image"
        switch("show_enhanced", name, tip, keys="E", icon="compare", short="Enhanced")
        tip, name = "Outline the mask, or fill it", "Mask as an outline"
        switch("outline", name, tip, keys="O", icon="shape-outline", short="Outline")
        switch("mask_hidden", "Hide masks", "Hide the masks; or hold Space", keys="H")
        self._context.commands.separate("View")
        for mode, (text, tip) in _TILE_MODES.items():
            add(text, tip, partial(self._set_tile_mode, mode), checked=mode == "masks")

    def _add_switch(self, field: str, name: str, tip: str, **looks: str) -> None:
        turn = partial(setattr, self._context.display, field)
        self._context.commands.add("View", name, tip, turn, checked=False, **looks)
        self._switches[field] = name

    def _follow(self) -> None:
        context, display = self._context, self._context.display
        for field, name in self._switches.items():
            context.commands[name].setChecked(getattr(display, field))
        for mode, (name, _) in _TILE_MODES.items():
            context.commands[name].setChecked(mode == display.tile_mode)
        self.tile_mode.show_value(display.tile_mode)
        self._legend.setText(self._legend_text())
        picture, opened = layers.shown_picture(context), context.live.opened
        if picture is not None and opened is not None:
            least, most = picture.extent
            ends = [
                (end - least) / (most - least) for end in layers.shown_contrast(context, picture)
            ]
            low = min(max(ends[0], 0), 0.99)
            with QSignalBlocker(self.contrast):
                self.contrast.setValue((low, min(max(ends[1], low + 0.005), 1)))
            self._show_frames(opened.image.frames, opened.image.frame)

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
        workspace.amend(workspace.inspection.with_entry(frame=frame))

    def _set_tile_mode(self, mode: TileMode, _checked: bool = True) -> None:
        self._context.display.tile_mode = mode
        self._follow()

    def _set_contrast(self, ends: tuple[float, float]) -> None:
        if picture := layers.shown_picture(self._context):
            least, most = picture.extent
            low, high = (least + end * (most - least) for end in ends)
            self._context.display.set_contrast((low, high))

    def _fit_contrast(self) -> None:
        picture, box = layers.shown_picture(self._context), self._canvas.visible_box()
        if picture is not None and box is not None:
            self._context.display.set_contrast(picture.contrast_in(box))

    def _actual_pixels(self) -> None:
        self._context.viewport.zoom(1 / (self._canvas.scale * self._canvas.devicePixelRatioF()))
