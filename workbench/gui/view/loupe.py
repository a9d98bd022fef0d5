"""A magnifier under the pointer, with its own contrast and no mask."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from workbench.gui import theme, wording
from workbench.gui.view import annotations
from workbench.gui.view.rendering import Backdrop, Renderer
from workbench.model.live.open_image import typical_range
from workbench.model.live.pyramid import Grid

_SIDE = 200
_POWER, _LEAST_ZOOM = 2, 1.0
_GLANCE = 4
"""Every so many pixels are enough to set the contrast by."""


def draw_loupe(
    painter: QPainter, transform: QTransform, backdrop: Backdrop, at: QPointF, ratio: float
) -> None:
    """`at` is in the image, which `transform` maps to the view; `ratio` is the screen's density."""
    zoom = max(_POWER * annotations.scale_of(transform) * ratio, _LEAST_ZOOM)
    side = round(_SIDE * ratio)
    span = side / zoom
    part = QRectF(at.x() - span / 2, at.y() - span / 2, span, span)
    glance = Grid(part.left(), part.top(), _GLANCE * ratio / zoom, (_SIDE // _GLANCE,) * 2)
    own = typical_range(backdrop.pixels.sample(glance))
    if own is not None:
        black, white = sorted(own, reverse=backdrop.black > backdrop.white)
        backdrop = replace(backdrop, black=black, white=white)
    picture = Renderer().backdrop(backdrop, Grid(part.left(), part.top(), 1 / zoom, (side, side)))
    centre, frame = transform.map(at).toPoint(), QRectF(-_SIDE / 2, -_SIDE / 2, _SIDE, _SIDE)
    painter.save()
    painter.translate(centre)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.save()
    painter.setTransform(annotations.turn_of(transform), combine=True)
    painter.drawImage(frame, picture)
    painter.restore()
    painter.setPen(QPen(QColor(theme.REGION), 1))
    painter.drawRect(frame)
    annotations.draw_tag(painter, frame.topLeft() + QPointF(2, 2), wording.zoom(zoom), theme.MUTED)
    painter.restore()
