"""One mask beside the others, under a line that names it."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.view import annotations, layers
from workbench.gui.view.canvas import Canvas
from workbench.gui.view.rendering import Overlay, Renderer
from workbench.gui.widgets.controls import tooltip

HEADER_HEIGHT = 22


class _TileCanvas(Canvas):
    notice = ""

    @property
    def part(self) -> QRectF:
        return self.context.viewport.tile_part

    def refresh(self) -> None:
        """Repaint only if it would look different: a drag changes one tile of many."""
        display = self.context.display
        looks = layers.backdrop(self.context), self._overlay(), self.notice
        self._memo.get("looks", (*looks, display.cursor, display.mask_hidden), self.update)

    def annotate(self, painter: QPainter) -> None:
        super().annotate(painter)
        if self.notice:
            annotations.draw_notice(painter, QRectF(self.rect()), self.notice)


class Tile(QWidget):
    """`corner` holds the buttons at the right end of the heading."""

    def __init__(
        self,
        context: WindowContext,
        renderer: Renderer,
        overlay: Callable[[], Overlay | None],
        corner: QWidget,
    ) -> None:
        super().__init__()
        self.canvas = _TileCanvas(context, renderer, overlay)
        self.canvas.setParent(self)
        self.corner = corner
        corner.setParent(self)
        self.name, self.figures, self.colour, self.active = "", "", theme.MUTED, False

    def describe(
        self, name: str, figures: str, colour: str, active: bool, notice: str = ""
    ) -> None:
        described = name, figures, colour, active
        if described != (self.name, self.figures, self.colour, self.active):
            self.name, self.figures, self.colour, self.active = described
            self.canvas.setAccessibleName(f"{name} {figures}")
            self._place_corner()
            self.update()
        self.canvas.notice = notice

    def advise(self, text: str) -> None:
        self.setToolTip(tooltip(text))
        self.canvas.setToolTip("")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_corner()
        self.canvas.setGeometry(
            1, HEADER_HEIGHT, self.width() - 2, self.height() - HEADER_HEIGHT - 1
        )

    def _place_corner(self) -> None:
        width = self.corner.sizeHint().width()
        self.corner.setGeometry(self.width() - width - 1, 1, width, HEADER_HEIGHT - 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.canvas.clicked.emit(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.canvas.double_clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.RAISED if self.active else theme.WINDOW))
            if self.active:
                painter.setPen(QColor(self.colour))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.fillRect(QRectF(7, 6, 10, 10), QColor(self.colour))
            metrics, elide = painter.fontMetrics(), Qt.TextElideMode.ElideRight
            room = self.corner.x() - 26
            name_room = max(room - metrics.horizontalAdvance(self.figures) - 12, room // 2)
            name = metrics.elidedText(self.name, Qt.TextElideMode.ElideMiddle, name_room)
            taken = metrics.horizontalAdvance(name) + 12
            for text, left, colour in (
                (name, 23, theme.TEXT),
                (metrics.elidedText(self.figures, elide, room - taken), 23 + taken, theme.MUTED),
            ):
                painter.setPen(QColor(colour))
                box = QRectF(left, 0, room, HEADER_HEIGHT)
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
