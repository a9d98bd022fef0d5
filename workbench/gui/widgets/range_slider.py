"""A slider with two handles. superqt has one, but loading it would take a tenth of the start."""

from PySide6.QtCore import QLineF, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from workbench.gui import theme

_RADIUS, _LEAST_GAP, _KEY_STEP = 5, 0.005, 0.02


class RangeSlider(QWidget):
    """Two ends from 0 to 1. A drag between the handles moves both, as Left and Right do.

    Up and Down widen and narrow the range.
    """

    moved = Signal(tuple)

    def __init__(self) -> None:
        super().__init__()
        self.ends = 0.0, 1.0
        self._grip = 0.0, self.ends, (True, True)
        self.setMinimumHeight(4 * _RADIUS)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def show_ends(self, low: float, high: float) -> None:
        low = min(max(low, 0), 1 - _LEAST_GAP)
        self.ends = low, min(max(high, low + _LEAST_GAP), 1)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        start, low, high, end = (self._point(at) for at in (0, *self.ends, 1))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for line, colour in (
                (QLineF(start, end), theme.LINE),
                (QLineF(low, high), theme.ACCENT),
            ):
                painter.setPen(QPen(QColor(colour), 4, c=Qt.PenCapStyle.RoundCap))
                painter.drawLine(line)
            painter.setPen(QColor(theme.CANVAS))
            painter.setBrush(QColor(theme.TEXT if self.hasFocus() else theme.MUTED))
            for handle in (low, high):
                painter.drawEllipse(handle, _RADIUS, _RADIUS)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        low, high = (self._point(at).x() for at in self.ends)
        both, lower = low + _RADIUS < x < high - _RADIUS, x < (low + high) / 2
        self._grip = x, self.ends, (both or lower, both or not lower)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, ends, (lower, upper) = self._grip
        by = (event.position().x() - x) / (self._point(1).x() - self._point(0).x())
        self._move(ends, by * lower, by * upper)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        ways: dict[int, tuple[int, int]] = {
            key.Key_Left: (-1, -1),
            key.Key_Right: (1, 1),
            key.Key_Up: (-1, 1),
            key.Key_Down: (1, -1),
        }
        if way := ways.get(event.key()):
            self._move(self.ends, way[0] * _KEY_STEP, way[1] * _KEY_STEP)
        else:
            super().keyPressEvent(event)

    def _move(self, ends: tuple[float, float], lower: float, upper: float) -> None:
        low, high = ends
        if lower == upper:
            lower = upper = min(max(lower, -low), 1 - high)
        self.show_ends(min(low + lower, high + max(upper, 0) - _LEAST_GAP), high + upper)
        self.moved.emit(self.ends)

    def _point(self, at: float) -> QPointF:
        return QPointF(_RADIUS + 1 + at * (self.width() - 2 * _RADIUS - 2), self.height() / 2)
