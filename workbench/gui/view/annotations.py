"""What is drawn over the main image: regions, indications, lines, the scale bar and notices."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from workbench.algorithms.arrays import Point, Spacing
from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.regions.shapes import Region
from workbench.gui import theme, wording
from workbench.model.export.marks import MARK_COLOUR
from workbench.model.findings.findings import Findings
from workbench.model.inspection.marks import Mark
from workbench.model.live.region_view import RegionView

_MOST_BOXES = 300
_DIMMED = QColor(0, 0, 0, 110)
_BOX_GAP = 10


def scale_of(transform: QTransform) -> float:
    """The view's units for each image pixel, however it is turned."""
    return math.hypot(transform.m11(), transform.m12())


def turn_of(transform: QTransform) -> QTransform:
    """The turning and mirroring alone."""
    parts = transform.m11(), transform.m12(), transform.m21(), transform.m22()
    a, b, c, d = (round(part / scale_of(transform)) for part in parts)
    return QTransform(a, b, c, d, 0, 0)


def polygon(points: Iterable[Sequence[float]], transform: QTransform) -> QPolygonF:
    return transform.map(QPolygonF([QPointF(x, y) for x, y in points]))


def draw_regions(
    painter: QPainter,
    transform: QTransform,
    whole: QRectF,
    regions: Sequence[Region],
    found: RegionView | None = None,
) -> None:
    """Outline the regions and dim all that is not inspected."""
    if not regions and not (found and found.outlines):
        return
    image, inside = QPainterPath(), QPainterPath()
    image.addRect(transform.mapRect(whole))
    if all(region.exclude for region in regions):
        inside = image
    paths = []
    for region in sorted(regions, key=lambda region: region.exclude):
        path = QPainterPath()
        path.addPolygon(polygon(region.outline().tolist(), transform))
        path.closeSubpath()
        inside = inside.subtracted(path) if region.exclude else inside.united(path)
        paths.append((path, theme.ERROR if region.exclude else theme.REGION))
    kept = QPainterPath()
    for outline in found.outlines if found else ():
        kept.addPolygon(polygon(outline.tolist(), transform))
        kept.closeSubpath()
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.fillPath(image.subtracted(inside), _DIMMED)
    if not kept.isEmpty():
        if regions:
            painter.setClipPath(inside, Qt.ClipOperation.IntersectClip)
        image.addPath(kept)  # filled odd-even, which spares subtracting so many corners
        painter.fillPath(image, _DIMMED)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(kept, QPen(QColor(theme.REGION), 1, Qt.PenStyle.DashLine))
    painter.restore()
    for path, colour in paths:
        painter.strokePath(path, QPen(QColor(colour), 1))


def draw_handles(painter: QPainter, positions: Iterable[QPointF]) -> None:
    painter.setPen(QPen(QColor(theme.CANVAS), 1))
    painter.setBrush(QColor(theme.TEXT))
    for position in positions:
        painter.drawEllipse(position, 4, 4)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_stroke(painter: QPainter, transform: QTransform, stroke: Stroke, colour: QColor) -> None:
    pen = QPen(colour, max(1.0, 2 * stroke.radius * scale_of(transform)))
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    painter.setPen(pen)
    points = polygon(stroke.points, transform)
    if len(stroke.points) == 1:
        painter.drawPoint(points.at(0))
    else:
        painter.drawPolyline(points)


def review_colours(findings: Findings) -> dict[int, str]:
    """Of the indications that are flagged or judged, by their rows."""
    colours = dict.fromkeys(np.flatnonzero(findings.flagged)[:_MOST_BOXES].tolist(), theme.ERROR)
    for index, review in findings.reviews.items():
        if review.verdict == "rejected":
            colours[index] = theme.MUTED
        elif review.verdict == "confirmed":
            colours.setdefault(index, theme.CONFIRMED)
    colours |= dict.fromkeys(findings.reopened, theme.WARNING)
    return colours


def draw_indications(
    painter: QPainter, transform: QTransform, view: QRectF, findings: Findings, selected: int | None
) -> None:
    """Box and number the indications that are flagged, reviewed or selected."""
    for title, (top, left, bottom, right) in findings.check.stretches.items():
        stretch = transform.mapRect(QRectF(left, top, right - left, bottom - top))
        stretch.adjust(-3 * _BOX_GAP, -3 * _BOX_GAP, 3 * _BOX_GAP, 3 * _BOX_GAP)
        painter.setPen(QPen(QColor(theme.ERROR), 1.5, Qt.PenStyle.DashLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(stretch)
        draw_tag(painter, stretch.bottomLeft() + QPointF(0, 2), title, theme.ERROR)
    colours = review_colours(findings)
    if selected is not None:
        colours[selected] = "#ffffff"
    for index, colour in colours.items():
        top, left, bottom, right = findings.indications.boxes[index].tolist()
        box = transform.mapRect(QRectF(left, top, right - left, bottom - top))
        box.adjust(-_BOX_GAP, -_BOX_GAP, _BOX_GAP, _BOX_GAP)
        if box.intersects(view):
            painter.setPen(QPen(QColor(colour), 1))
            painter.drawRoundedRect(box, 3, 3)
            if colour == theme.MUTED:
                painter.drawLine(box.topLeft(), box.bottomRight())
            draw_tag(
                painter,
                box.topLeft() - QPointF(0, 20),
                str(findings.indications.numbers[index]),
                colour,
            )


def draw_line(
    painter: QPainter, transform: QTransform, start: Point, end: Point, width: float, text: str
) -> None:
    first, last = transform.map(QPointF(*start)), transform.map(QPointF(*end))
    band = QPen(theme.translucent(theme.REGION, 70), width * scale_of(transform))
    band.setCapStyle(Qt.PenCapStyle.FlatCap)
    for pen in (band, QPen(QColor(theme.REGION), 1.5)):
        painter.setPen(pen)
        painter.drawLine(first, last)
    draw_handles(painter, (first, last))
    if text:
        draw_tag(painter, last + QPointF(10, 6), text)


def draw_mark(painter: QPainter, transform: QTransform, mark: Mark, caption: str) -> None:
    start, end = (transform.map(QPointF(*point)) for point in (mark.start, mark.end))
    shown = replace(mark, start=(start.x(), start.y()), end=(end.x(), end.y()))
    for colour, width in ((theme.CANVAS, 3.5), (MARK_COLOUR, 1.5)):
        painter.setPen(QPen(QColor(colour), width))
        painter.drawLines([QLineF(*first, *last) for first, last in shown.segments(12)])
    if caption:
        width = painter.fontMetrics().horizontalAdvance(caption) + 10
        draw_tag(painter, QPointF(*shown.caption_corner(width, 19, 8)), caption, MARK_COLOUR)


def draw_scale_bar(
    painter: QPainter, view: QRectF, transform: QTransform, spacing: Spacing | None
) -> None:
    scale, axis = scale_of(transform), 1 if transform.m11() else 0
    per_pixel, unit = (spacing[axis], "mm") if spacing else (1.0, "px")
    length = wording.round_step(50 / scale * per_pixel)
    text = f"{wording.number(length)} {unit}"
    width, text_width = length / per_pixel * scale, painter.fontMetrics().horizontalAdvance(text)
    box = QRectF(view.left() + 6, view.bottom() - 26, width + text_width + 20, 20)
    _plate(painter, box)
    painter.fillRect(QRectF(box.left() + 6, box.center().y() - 1.5, width, 3), QColor(theme.TEXT))
    painter.setPen(QColor(theme.TEXT))
    right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
    painter.drawText(box.adjusted(0, 0, -6, 0), right, text)


def draw_tag(painter: QPainter, corner: QPointF, text: str, colour: str = theme.TEXT) -> QRectF:
    """Text on a dark plate, readable over any image."""
    box = QRectF(corner.x(), corner.y(), painter.fontMetrics().horizontalAdvance(text) + 10, 19)
    _plate(painter, box)
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    return box


def draw_notice(painter: QPainter, view: QRectF, text: str) -> None:
    """A sentence in the middle of a view."""
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    room = view.adjusted(16, 0, -16, 0)
    _plate(painter, painter.boundingRect(room, flags, text).adjusted(-8, -4, 8, 4))
    painter.setPen(QColor(theme.TEXT))
    painter.drawText(room, flags, text)


def _plate(painter: QPainter, box: QRectF) -> None:
    path = QPainterPath()
    path.addRoundedRect(box, 3, 3)
    painter.fillPath(path, theme.translucent(theme.CANVAS, 200))
