"""A histogram with labelled markers that can be clicked and dragged."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen

from workbench.algorithms.method_input import Curve
from workbench.gui import theme
from workbench.gui.plots.bars import Bars
from workbench.gui.plots.label_layout import place_labels
from workbench.gui.plots.plot import Plot

_REACH = 5
_DRAG_SLACK = 3
_HEADROOM = 1.12
BARS = "#77828f"
CROWD = 12
"""With more markers than this, labels are made smaller."""


@dataclass(frozen=True)
class Marker:
    id: Hashable
    position: float
    text: str
    colour: str
    active: bool = False
    band_to: float | None = None
    """Makes it a band from `position` to here."""
    home: float | None = None
    """Where it stood before it was dragged."""

    @property
    def middle(self) -> float:
        return self.position if self.band_to is None else (self.position + self.band_to) / 2


@dataclass(frozen=True)
class Shade:
    low: float
    high: float
    colour: str


class MarkerPlot(Plot):
    clicked = Signal(object)
    dragged = Signal(object, float)
    released = Signal()
    reset = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.markers: Sequence[Marker] = ()
        self.labels: list[tuple[Marker, QRectF]] = []
        self._shades: Sequence[Shade] = ()
        self._layers: Sequence[tuple[Bars, str]] = ()
        self._items: list[pg.PlotCurveItem] = []
        self.criterion = self.line(theme.TEXT, dashed=True)
        self._curve: Curve | None = None
        self.criterion.setZValue(5)
        self._log, self._zoomed, self._caption = True, False, ""
        self._grip: tuple[Marker, float] | None = None
        self._moved = False
        self.hideAxis("left")
        self.box.setRange(yRange=(0, _HEADROOM), padding=0)
        self.box.sigXRangeChanged.connect(self._draw_bars)
        self.box.sigResized.connect(self._draw_bars)
        self.box.sigRangeChangedManually.connect(self._note_zoom)

    def show_bars(self, layers: Sequence[tuple[Bars, str]], log: bool, caption: str = "") -> None:
        """Each layer is drawn over the one before. The first sets the range and the height."""
        if (layers, log, caption) == (self._layers, self._log, self._caption):
            return
        self._layers, self._log, self._caption = layers, log, caption
        while len(self._items) < len(layers):
            self._items.append(pg.PlotCurveItem())
            self.addItem(self._items[-1])
        if not self._zoomed:
            self.show_all()
        self._draw_bars()

    def show_all(self) -> None:
        self._zoomed = False
        if self._layers:
            low, high = self._layers[0][0].extent
            # A level that no pixel reaches, as on a sound part, must still be there to drag.
            near = [
                one.position for one in self.markers if abs(one.position - high) < 3 * (high - low)
            ]
            high = max([high, *(at + (high - low) / 20 for at in near)])
            span = high - low
            self.box.setLimits(xMin=low - span, xMax=high + span, minXRange=span / 20_000)
            self.box.setRange(xRange=(low, high), padding=0)

    def show_markers(self, markers: Sequence[Marker], shades: Sequence[Shade]) -> None:
        if (markers, shades) != (self.markers, self._shades):
            self.markers, self._shades = markers, shades
            if not self._zoomed and self._grip is None:
                self.show_all()
            self.viewport().update()

    def show_criterion(self, curve: Curve | None, unit: float = 1) -> None:
        """The curve is stretched over the plot's height, since only its shape matters."""
        if curve is self._curve:
            return
        self._curve = curve
        if curve is None or not (finite := curve.values[np.isfinite(curve.values)]).size:
            self.criterion.clear()
        else:
            heights = (curve.values - finite.min()) / (np.ptp(finite) or 1)
            every = max(1, len(heights) // 4000)
            self.criterion.setData(curve.levels[::every] * unit, 0.03 + 0.85 * heights[::every])

    def x_of(self, value: float) -> float:
        (low, high), area = self.box.viewRange()[0], self.box.sceneBoundingRect()
        return float(area.left() + (value - low) / (high - low) * area.width())

    def value_at(self, x: float) -> float:
        (low, high), area = self.box.viewRange()[0], self.box.sceneBoundingRect()
        return float(low + (x - area.left()) / area.width() * (high - low))

    def _note_zoom(self) -> None:
        self._zoomed = True

    def _draw_bars(self) -> None:
        for item in self._items[len(self._layers) :]:
            item.clear()
        if not self._layers:
            return
        low, high = self.box.viewRange()[0]
        edges = self._layers[0][0].edges(low, high, max(16, int(self.box.width() / 3)))
        top = None
        for item, (bars, colour) in zip(self._items, self._layers, strict=False):
            counts = bars.counts(edges)
            # A single pixel still gets a bar that can be seen.
            heights = np.log1p(2 * counts) if self._log else counts
            top = top or heights.max(initial=1)
            heights = np.where(counts > 0, np.maximum(heights / top, 0.015), 0)
            item.setData(edges, heights, stepMode="center", fillLevel=0, brush=colour, pen=None)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        area = self.box.sceneBoundingRect()
        with QPainter(self.viewport()) as painter:
            painter.setClipRect(area)
            for shade in self._shades:
                left = max(self.x_of(shade.low), area.left())
                right = min(self.x_of(shade.high), area.right())
                if right > left:
                    span = QRectF(left, area.top(), right - left, area.height())
                    painter.fillRect(span, theme.translucent(shade.colour, 42))
            painter.setPen(QColor(theme.MUTED))
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop
            painter.drawText(area.adjusted(0, 2, -4, 0), corner, self._caption)
            self._draw_markers(painter, area)

    def _draw_markers(self, painter: QPainter, area: QRectF) -> None:
        if len(self.markers) > CROWD:
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.85)
            painter.setFont(font)
        lane = painter.fontMetrics().height() + 3
        markers = sorted(self.markers, key=lambda marker: not marker.active)
        xs = [min(max(self.x_of(one.middle), area.left() + 1), area.right() - 1) for one in markers]
        widths = [painter.fontMetrics().horizontalAdvance(one.text) + 8 for one in markers]
        lanes = max(1, int(area.height() // lane) - 1)
        top = area.top() + 2 + (lane if self._caption else 0)
        places = place_labels(
            list(zip(xs, widths, strict=True)), (area.left(), area.right()), lanes
        )
        self.labels, bands = [], 0
        for marker, x, width, place in reversed(
            list(zip(markers, xs, widths, places, strict=True))
        ):
            box = QRectF(x, top, 0, 0)
            if place is not None:
                box = QRectF(place[0], top + place[1] * lane, width, lane - 2)
                self.labels.append((marker, box))
            pen, foot = QPen(QColor(marker.colour), 2 if marker.active else 1), area.bottom()
            if marker.band_to is not None:
                bands += 1
                foot -= 4 * bands
                left, right = self.x_of(marker.position), self.x_of(marker.band_to)
                painter.fillRect(QRectF(left, foot, max(right - left, 2), 3), QColor(marker.colour))
                pen.setStyle(Qt.PenStyle.DotLine)
            painter.setPen(pen)
            if marker.home is not None:
                home = QPointF(self.x_of(marker.home), foot - lane)
                painter.drawLine(home, QPointF(x, home.y()))
                painter.drawLine(home - QPointF(0, 3), home + QPointF(0, 3))
            painter.drawLine(QPointF(x, box.center().y()), QPointF(x, foot))
            painter.drawLine(QPointF(x, box.center().y()), box.center())
        for marker, box in self.labels:
            painter.fillRect(box, QColor(marker.colour if marker.active else theme.CANVAS))
            painter.setPen(QColor(theme.CANVAS if marker.active else marker.colour))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, marker.text)

    def marker_at(self, position: QPointF) -> Marker | None:
        for marker, box in self.labels:
            if box.contains(position):
                return marker
        near = [
            (abs(self.x_of(marker.middle) - position.x()) - marker.active, index)
            for index, marker in enumerate(self.markers)
        ]
        return self.markers[min(near)[1]] if near and min(near)[0] <= _REACH else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        marker = self.marker_at(event.position())
        if marker is None or event.button() != Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)
        else:
            self._grip, self._moved = (marker, event.position().x()), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None:
            marker, shapes = self.marker_at(event.position()), Qt.CursorShape
            shape = shapes.SplitHCursor if marker else shapes.ArrowCursor
            self.viewport().setCursor(shape)
            super().mouseMoveEvent(event)
            return
        (marker, start), x = self._grip, event.position().x()
        self._moved |= abs(x - start) > _DRAG_SLACK
        if self._moved:
            self.dragged.emit(marker.id, marker.position + self.value_at(x) - self.value_at(start))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, self._grip = self._grip, None
        if grip is None:
            super().mouseReleaseEvent(event)
        elif self._moved:
            self.released.emit()
        else:
            self.clicked.emit(grip[0].id)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (marker := self.marker_at(event.position())) is None:
            self.show_all()
        else:
            self.reset.emit(marker.id)
