"""A view of the image with a mask on top, which pans and zooms with all the others."""

import math
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from workbench.algorithms.arrays import Box
from workbench.algorithms.image.plane import Memo
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.view import layers
from workbench.gui.view.rendering import Overlay, Renderer, render_overlay
from workbench.gui.view.viewport import box_of
from workbench.model.live.pyramid import Grid

_CLICK_SLACK = 4
_ZOOM_PER_NOTCH = 1.25
_CROSS = (3, 0, 7, 1), (-9, 0, 7, 1), (0, 3, 1, 7), (0, -9, 1, 7)


class _Placement(NamedTuple):
    scale: float
    room: QRectF
    """The view as it would be if it were not turned."""
    upright: QTransform
    """From the image to that room."""
    turning: QTransform
    whole: QTransform
    size: QSize


class Canvas(QWidget):
    """A drag pans, the wheel zooms, and a drag with the right button changes the contrast."""

    clicked = Signal(QPointF)
    double_clicked = Signal()
    pointing_by_keys = False
    moved = Signal()
    """It shows another part of the image, or at another size."""

    def __init__(
        self, context: WindowContext, renderer: Renderer, overlay: Callable[[], Overlay | None]
    ) -> None:
        super().__init__()
        self.context, self._renderer, self._overlay = context, renderer, overlay
        self._memo = Memo()
        self._placement: _Placement | None = None
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self._dragged = False
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        context.viewport.changed.connect(self._move)

    @property
    def part(self) -> QRectF:
        """The part of the image that is fitted into this view."""
        return self.context.viewport.part

    @property
    def scale(self) -> float:
        """The widget's units for each image pixel."""
        return self._placed().scale

    @property
    def zoom(self) -> float:
        """The screen's own pixels for each image pixel."""
        return self.scale * self.devicePixelRatioF()

    def transform(self) -> QTransform:
        """From image to widget coordinates."""
        return self._placed().whole

    def to_image(self, position: QPointF) -> QPointF:
        return self.transform().inverted()[0].map(position)

    def pan(self, by: QPointF) -> None:
        """Move the view by a distance on screen."""
        self.context.viewport.pan(self.to_image(by) - self.to_image(QPointF()))

    def visible_part(self) -> QRectF:
        seen = self.transform().inverted()[0].mapRect(QRectF(self.rect()))
        return seen.intersected(self.context.viewport.whole)

    def visible_box(self) -> Box | None:
        return box_of(self.visible_part())

    def forget(self) -> None:
        """Let go of the last image."""
        self._memo = Memo()
        self._renderer.forget()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._move()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.CANVAS))
            painter.setTransform(self._placed().turning)
            self._draw_image(painter)
            painter.resetTransform()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.annotate(painter)

    def annotate(self, painter: QPainter) -> None:
        """Draw on top of the image: here, the cursor of whichever view has the mouse."""
        cursor = self.context.display.cursor
        if cursor is None or (self.underMouse() and not self.pointing_by_keys):
            return
        at = self.transform().map(QPointF(*cursor)).toPoint()
        x, y = at.x(), at.y()
        for colour, rim in ((theme.CANVAS, 1), (theme.TEXT, 0)):
            for left, top, width, height in _CROSS:
                size = width + 2 * rim, height + 2 * rim
                painter.fillRect(x + left - rim, y + top - rim, *size, QColor(colour))

    def _move(self) -> None:
        self._placement = None
        self.update()
        self.moved.emit()

    def _placed(self) -> _Placement:
        # A hidden widget is told of its new size only when it is shown.
        if self._placement is None or self._placement.size != self.size():
            viewport, part = self.context.viewport, self.part
            room = QRectF(QPointF(), viewport.turned(self.size()))
            scale = max(min(room.width() / part.width(), room.height() / part.height()), 1e-9)
            corner = room.center() - part.center() * scale
            upright = QTransform(scale, 0, 0, scale, corner.x(), corner.y())
            turned = viewport.turn.mapRect(room)
            turning = viewport.turn * QTransform.fromTranslate(-turned.left(), -turned.top())
            self._placement = _Placement(
                scale, room, upright, turning, upright * turning, self.size()
            )
        return self._placement

    def _draw_image(self, painter: QPainter) -> None:
        backdrop, ratio = layers.backdrop(self.context), self.devicePixelRatioF()
        placed = self._placed().upright.mapRect(self.context.viewport.whole)
        seen = placed.intersected(self._placed().room)
        if backdrop is None or seen.isEmpty():
            return
        left, top = math.floor(seen.left() * ratio), math.floor(seen.top() * ratio)
        shape = math.ceil(seen.bottom() * ratio) - top, math.ceil(seen.right() * ratio) - left
        step = 1 / (self.scale * ratio)
        x, y = (left - placed.left() * ratio) * step, (top - placed.top() * ratio) * step
        grid = Grid(x, y, step, shape)
        target = QRectF(left / ratio, top / ratio, shape[1] / ratio, shape[0] / ratio)
        painter.drawImage(target, self._renderer.backdrop(backdrop, grid))
        overlay = self._overlay()
        if overlay is None:
            self._memo.forget("overlay")
        elif not self.context.display.mask_hidden:
            tint = self._memo.get("overlay", (overlay, grid), lambda: render_overlay(overlay, grid))
            if tint is not None:
                painter.drawImage(target, tint)

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = _ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120)
        self.context.viewport.zoom(factor, self.to_image(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._last = event.position()
        self._dragged = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = event.position()
        if self._pressed is not None and event.buttons():
            self._dragged |= (position - self._pressed).manhattanLength() > _CLICK_SLACK
            if self._dragged:
                moved, self._last = position - self._last, position
                if event.buttons() & Qt.MouseButton.RightButton:
                    self._adjust_contrast(moved)
                else:
                    self.pan(-moved)
        point = self.to_image(position)
        self.context.display.cursor = (point.x(), point.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if (
            pressed is not None
            and not self._dragged
            and event.button() == Qt.MouseButton.LeftButton
        ):
            self.clicked.emit(self.to_image(event.position()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()

    def leaveEvent(self, event: QEvent) -> None:
        self.context.display.cursor = None

    def _adjust_contrast(self, moved: QPointF) -> None:
        """Sideways sets the range's width and up or down its middle, as on a DICOM viewer."""
        picture = layers.shown_picture(self.context)
        if picture is not None:
            low, high = layers.shown_contrast(self.context, picture)
            full = picture.extent[1] - picture.extent[0]
            width = min(max((high - low) * 1.005 ** moved.x(), full / 5000), full * 4)
            middle = (low + high) / 2 + moved.y() * width / 300
            self.context.display.set_contrast((middle - width / 2, middle + width / 2))
