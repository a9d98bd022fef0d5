"""Window and level as numbers, over the commands that change how the image looks."""

import math

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu, QToolButton, QWidgetAction

from workbench.gui import wording
from workbench.gui.context import WindowContext
from workbench.gui.view import layers
from workbench.gui.widgets.controls import holding, label, row, tooltip
from workbench.gui.widgets.number_box import NumberBox

DISPLAY = "View/Display"


class ContrastMenu(QToolButton):
    """The numbers are in the image's own units. The window is a width, and the level its middle."""

    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context = context
        self.window_box, self.level_box = NumberBox(low=0), NumberBox()
        parts = []
        for index, (name, box) in enumerate(
            (("Window", self.window_box), ("Level", self.level_box))
        ):
            box.setAccessibleName(name)
            box.setMinimumWidth(90)
            box.installEventFilter(self)
            box.edited.connect(lambda value, index=index: self._set(index, value))
            parts += [label(name), box]
        self._menu = menu = QMenu(self)
        boxes = QWidgetAction(menu)
        boxes.setDefaultWidget(holding(row(*parts, margin=6)))
        menu.addAction(boxes)
        menu.addActions(context.commands.menu(DISPLAY).actions())
        menu.setToolTipsVisible(True)
        menu.aboutToShow.connect(self._show_numbers)
        self.setMenu(menu)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setAccessibleName("Window and level")
        self.setToolTip(tooltip("Window and level, filters and turning. No result changes"))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("W 00000  L 00000 ▾") + 8)
        tip = "Type the display's window and level"
        context.commands.add(DISPLAY, "Window and level…", tip, self._type, keys="Shift+L")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A menu would take Tab for its own entries, and stay open on Enter."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        keys = Qt.Key
        if event.key() not in (keys.Key_Tab, keys.Key_Backtab, keys.Key_Return, keys.Key_Enter):
            return False
        box, other = self.window_box, self.level_box
        if watched is other:
            box, other = other, box
        box.editingFinished.emit()
        if event.key() in (keys.Key_Return, keys.Key_Enter):
            self._menu.close()
        else:
            self._focus(other)
        return True

    def refresh(self) -> None:
        if numbers := self._numbers():
            self.setText("W {}  L {} ▾".format(*map(_short, numbers)))
        if self._menu.isVisible():
            self._show_numbers()

    def _numbers(self) -> list[float] | None:
        if (picture := layers.shown_picture(self._context)) is None:
            return None
        low, high = layers.shown_contrast(self._context, picture)
        return [(high - low) * picture.unit, (high + low) / 2 * picture.unit]

    def _show_numbers(self) -> None:
        for box, value in zip(
            (self.window_box, self.level_box), self._numbers() or (), strict=False
        ):
            box.show_value(float(f"{value:.5g}"))

    def _type(self) -> None:
        self._menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        self._focus(self.window_box)

    def _focus(self, box: NumberBox) -> None:
        box.setFocus()
        box.selectAll()

    def _set(self, index: int, value: object) -> None:
        picture, numbers = layers.shown_picture(self._context), self._numbers()
        if picture is None or numbers is None:
            return
        if not isinstance(value, int | float) or not math.isfinite(value):
            self._context.banner.warn("The window and the level must be numbers.")
        elif index == 0 and value <= 0:
            self._context.banner.warn("The window must be above 0.")
        else:
            numbers[index] = value
            window, level = (number / picture.unit for number in numbers)
            self._context.display.set_contrast((level - window / 2, level + window / 2))


def _short(value: float) -> str:
    return f"{value:.0f}" if 100 <= abs(value) < 1e6 else wording.number(value, 3)
