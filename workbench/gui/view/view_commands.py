"""The View menu: zoom, contrast, filters and turning. None of them changes a result."""

from functools import partial

from PySide6.QtGui import QTransform

from workbench.gui.context import WindowContext
from workbench.gui.view import layers
from workbench.gui.view.canvas import Canvas
from workbench.gui.view.contrast_menu import DISPLAY
from workbench.gui.view.filters import Filter
from workbench.model.live import products

_FOLLOW = "Contrast follows the view"
_FILTERS: dict[Filter, tuple[str, str, str]] = {
    "high-pass": ("High-pass", "Even out the background, for the eye alone", "Shift+H"),
    "relief": ("Relief", "Light the image from one side, for the eye alone", "Shift+E"),
}


class ViewCommands:
    def __init__(self, context: WindowContext, canvas: Canvas) -> None:
        self._context, self._canvas = context, canvas
        self._add_zoom()
        context.commands.separate("View")
        self._add_display()
        switch = partial(self._add_switch, "View")
        tip, name = "Show the image before or after enhancement", "Show the enhanced image"
        switch("show_enhanced", name, tip, keys="E", icon="compare", short="Enhanced")
        tip, name = "Outline the mask, or fill it", "Mask as an outline"
        switch("outline", name, tip, keys="O", icon="shape-outline", short="Outline")
        switch("mask_hidden", "Hide masks", "Hide the masks; or hold Space", keys="H")
        context.commands.separate("View")
        canvas.moved.connect(self._follow_view)
        context.display.events.selected.connect(self._follow_view)

    def _add_zoom(self) -> None:
        viewport, add = self._context.viewport, partial(self._context.commands.add, "View")
        icon = "fit-to-screen-outline"
        add("Fit", "Show the whole image", viewport.fit, keys="F Ctrl+0", icon=icon)
        tip = "One image pixel on each screen pixel"
        add("Actual pixels", tip, lambda: viewport.zoom(1 / self._canvas.zoom), keys="1 Ctrl+1")
        add("Zoom in", "Look closer", lambda: viewport.zoom(1.5), keys="+ = Ctrl++")
        add("Zoom out", "See more", lambda: viewport.zoom(1 / 1.5), keys="- Ctrl+-")
        tip = "A magnifier under the pointer, with its own contrast"
        self._add_switch("View", "loupe", "Loupe", tip, keys="Z", icon="magnify")

    def _add_display(self) -> None:
        commands, display = self._context.commands, self._context.display
        add, turn_by = partial(commands.add, DISPLAY), self._context.viewport.turn_by
        add("Automatic contrast", "Fit the contrast to what is in view", self._fit, keys="A")
        tip = "Keep the contrast fitted to what is in view"
        add(_FOLLOW, tip, lambda _: self._follow_view(), keys="Ctrl+Shift+A", checked=False)
        tip = "Go back to the file's contrast, or else the weld's"
        add("Reset contrast", tip, partial(display.set_contrast, None), keys="Shift+A")
        tip = "Show a negative; results do not change"
        self._add_switch(DISPLAY, "inverted", "Invert the display", tip, keys="I")
        commands.separate(DISPLAY)
        for kind, (name, tip, keys) in _FILTERS.items():
            add(name, tip, partial(self._filter, kind), keys=keys, checked=False)
        commands.separate(DISPLAY)
        tip = "Turn the view by a quarter; exports stay as the file is"
        add("Turn clockwise", tip, partial(turn_by, QTransform().rotate(90)), keys="Shift+T")
        tip = "Swap left and right in the view; exports stay as the file is"
        add("Mirror", tip, partial(turn_by, QTransform.fromScale(-1, 1)), keys="Ctrl+M")
        add("As stored", "Undo the turning and mirroring", partial(turn_by, None))

    def _add_switch(self, menu: str, field: str, name: str, tip: str, **looks: str) -> None:
        display = self._context.display
        turn = partial(setattr, display, field)
        action = self._context.commands.add(menu, name, tip, turn, checked=False, **looks)
        display.events[field].connect(lambda value: action.setChecked(value))

    def _filter(self, kind: Filter, chosen: bool) -> None:
        self._context.display.filter = kind if chosen else None
        for other, (name, *_) in _FILTERS.items():
            self._context.commands[name].setChecked(chosen and other == kind)

    def _fit(self) -> None:
        picture, box = layers.shown_picture(self._context), self._canvas.visible_box()
        if picture is not None and box is not None:
            area = self._context.live.get(products.AREA)
            self._context.display.set_contrast(picture.contrast_in(box, area))

    def _follow_view(self) -> None:
        """The contrast follows when asked, and while an indication is being judged."""
        display, asked = self._context.display, self._context.commands[_FOLLOW].isChecked()
        following = asked or display.selected is not None
        display.followed = self._canvas.visible_box() if following else None
        if asked:
            display.set_contrast(None)
