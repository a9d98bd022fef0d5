"""Painting: on the mask, or examples to tune by."""

from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from workbench.algorithms.arrays import Point
from workbench.algorithms.masks.retouching import Stroke
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.tools.tool import Tool
from workbench.gui.view import annotations
from workbench.model.live import products


def _point(point: QPointF) -> Point:
    return round(point.x(), 1), round(point.y(), 1)


class _Brush(Tool):
    def __init__(self, context: WindowContext, marks: bool) -> None:
        super().__init__(context)
        self._marks = marks
        self._stroke: Stroke | None = None

    def press(self, point: QPointF, scale: float) -> bool:
        self._stroke = Stroke((_point(point),), self.context.display.brush_radius, self._marks)
        return True

    def drag(self, point: QPointF) -> None:
        if self._stroke is not None and _point(point) != self._stroke.points[-1]:
            self._stroke = replace(self._stroke, points=(*self._stroke.points, _point(point)))

    def abandon(self) -> bool:
        stroke, self._stroke = self._stroke, None
        return stroke is not None

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        if cursor := self.context.display.cursor:
            radius = self.context.display.brush_radius * annotations.scale_of(transform)
            for colour, width in ((theme.CANVAS, 3), (theme.TEXT, 1)):
                painter.setPen(QPen(QColor(colour), width))
                painter.drawEllipse(transform.map(QPointF(*cursor)), radius, radius)


class MaskBrush(_Brush):
    """The brush, or with `marks` false the eraser."""

    def release(self) -> None:
        stroke, self._stroke = self._stroke, None
        workspace = self.context.workspace
        strokes = (*workspace.markup.strokes, stroke)
        workspace.change_markup("paint" if self._marks else "erase", strokes=strokes)

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        context = self.context
        # The last stroke stays drawn until the mask has it, so that it does not blink.
        waiting = (
            ()
            if context.live.is_current(products.EDITED)
            else context.workspace.markup.strokes[-1:]
        )
        for stroke in filter(None, (*waiting, self._stroke)):
            colour = context.active_colour if stroke.marks else theme.CANVAS
            annotations.draw_stroke(painter, transform, stroke, theme.translucent(colour, 135))
        super().paint(painter, transform)


class ExampleBrush(_Brush):
    """Paints over defects, or with `marks` false over sound metal."""

    def release(self) -> None:
        stroke, self._stroke = self._stroke, None
        workspace = self.context.workspace
        workspace.change_markup("paint example", examples=(*workspace.markup.examples, stroke))

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        for stroke in filter(None, (*self.context.workspace.markup.examples, self._stroke)):
            colour = theme.translucent(theme.ERROR if stroke.marks else theme.HIT, 140)
            annotations.draw_stroke(painter, transform, stroke, colour)
        super().paint(painter, transform)
