"""What every tool can do. Points are in image pixels; `scale` is screen pixels for each."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QTransform

from workbench.algorithms.arrays import Spacing
from workbench.gui.context import WindowContext

REACH = 7
"""How near a handle the pointer must be, on screen."""


class Tool:
    def __init__(self, context: WindowContext) -> None:
        self.context = context

    @property
    def spacing(self) -> Spacing | None:
        opened = self.context.live.opened
        return self.context.workspace.recipe.spacing_for(opened.image) if opened else None

    def press(self, point: QPointF, scale: float) -> bool:
        """Whether the tool takes the drag. If not, a drag pans and a click goes to `click`."""
        return False

    def drag(self, point: QPointF) -> None:
        """The pointer moved, with the button down."""

    def release(self) -> None:
        """The button came up after a drag that the tool took."""

    def click(self, point: QPointF) -> None:
        """A click that the tool did not take as a drag."""

    def finish(self) -> bool:
        """Enter or a double click; True if that completed something."""
        return False

    def abandon(self) -> bool:
        """Drop what is half drawn; True if there was any."""
        return False

    def cursor(self, point: QPointF, scale: float) -> Qt.CursorShape:
        return Qt.CursorShape.CrossCursor

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        """Draw what is under way, over the image."""

    def pixel(self, point: QPointF) -> tuple[int, int] | None:
        """The (row, column) under a point; None off the image."""
        whole = self.context.viewport.whole
        inside = 0 <= point.x() < whole.width() and 0 <= point.y() < whole.height()
        return (int(point.y()), int(point.x())) if inside else None
