"""A strip that shows where the view is, where the indications are, and what is still unseen."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.algorithms.image.plane import Memo
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.view import annotations, layers
from workbench.gui.view.canvas import Canvas
from workbench.gui.view.rendering import Backdrop, Renderer, tinted
from workbench.gui.view.stepping import Stepping
from workbench.gui.widgets.controls import tooltip
from workbench.model.findings.findings import Findings
from workbench.model.live import products
from workbench.model.live.pyramid import Grid

_HEIGHT, _WIDEST, _TEXT_ROOM = 26, 420, 80
_MOST_STRETCH = 4
_MOST_DOTS = 2000
_UNSEEN = 0x883D84D6


class Overview(QWidget):
    """It is empty while the whole image is in view and none of it has been read at full size."""

    def __init__(self, context: WindowContext, canvas: Canvas, stepping: Stepping) -> None:
        super().__init__()
        self._context, self._canvas, self._stepping = context, canvas, stepping
        self._memo = Memo()
        self.setFixedHeight(_HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Overview")
        tip = "Click to go there. Blue is not yet seen at full size; Q steps along it"
        self.setToolTip(tooltip(tip))
        canvas.moved.connect(self.update)
        context.live.changed.connect(self._follow)
        stepping.changed.connect(self._follow)

    def transform(self) -> QTransform:
        """From image to widget coordinates, lying down and stretched to fill the strip."""
        viewport = self._context.viewport
        turn = viewport.turn if viewport.aspect >= 1 else viewport.turn * QTransform().rotate(-90)
        turned = turn.mapRect(viewport.whole)
        longest = _MOST_STRETCH * _HEIGHT * turned.width() / turned.height()
        width = min(max(self.width() - _TEXT_ROOM, min(self.width(), _TEXT_ROOM)), _WIDEST, longest)
        stretch = QTransform.fromScale(max(width, 1) / turned.width(), _HEIGHT / turned.height())
        return turn * QTransform.fromTranslate(-turned.left(), -turned.top()) * stretch

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._wanted():
            return
        viewport, seen = self._context.viewport, self._canvas.visible_part()
        inputs = self.size(), viewport.turn, self.devicePixelRatioF()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._memo.get("strip", inputs, self._strip))
            painter.setPen(QPen(QColor("#ffffff"), 1))
            painter.drawRect(self.transform().mapRect(seen).adjusted(0, 0, -1, -1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._wanted():
            viewport = self._context.viewport
            target = self.transform().inverted()[0].map(event.position())
            viewport.pan(target - viewport.part.center())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def _wanted(self) -> bool:
        coverage, whole = self._stepping.coverage, self._context.viewport.whole
        zoomed = not self._canvas.visible_part().adjusted(-1, -1, 1, 1).contains(whole)
        return coverage is not None and (zoomed or (coverage.begun and coverage.share_seen < 1))

    def _follow(self, kind: str = "seen") -> None:
        if kind in ("image", "area", "findings", "seen"):
            self._memo.forget("strip")
            self.update()

    def _strip(self) -> QPixmap:
        context, ratio, whole = (
            self._context,
            self.devicePixelRatioF(),
            self._context.viewport.whole,
        )
        opened, coverage = context.live.opened, self._stepping.coverage
        strip = QPixmap(QSize(self.size() * ratio))
        strip.setDevicePixelRatio(ratio)
        strip.fill(Qt.GlobalColor.transparent)
        if opened is None or coverage is None:
            return strip
        step = max(whole.width(), whole.height()) / _WIDEST
        grid = Grid(0, 0, step, (math.ceil(whole.height() / step), math.ceil(whole.width() / step)))
        contrast = layers.first_contrast(context, opened.picture)
        picture = Backdrop(opened.picture.pixels, *contrast, opened.finite)
        with QPainter(strip) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setTransform(self.transform())
            painter.setOpacity(0.6)
            painter.drawImage(whole, Renderer().backdrop(picture, grid))
            painter.setOpacity(1)
            painter.drawImage(whole, tinted(coverage.unseen.view(np.uint8), (_UNSEEN,)))
            painter.resetTransform()
            if findings := context.live.get(products.FINDINGS):
                self._draw_dots(painter, findings)
            right = self.transform().mapRect(whole).right()
            if coverage.begun and right + _TEXT_ROOM <= self.width() + 1:
                painter.setPen(QColor(theme.MUTED))
                text = f"{math.floor(100 * coverage.share_seen)} % seen"
                room = QRectF(right + 6, 0, self.width(), _HEIGHT)
                painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
        return strip

    def _draw_dots(self, painter: QPainter, findings: Findings) -> None:
        found, transform = findings.indications, self.transform()
        rows = np.flatnonzero(findings.kept)
        rows = rows[np.argsort(-found.area[rows])[:_MOST_DOTS]]
        colours = annotations.review_colours(findings)
        for row in rows.tolist():
            painter.setPen(QPen(QColor(colours.get(row, self._context.active_colour)), 3))
            painter.drawPoint(transform.map(QPointF(found.x[row], found.y[row])))
