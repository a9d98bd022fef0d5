"""A magnifier under the pointer, with its own contrast and no mask."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from workbench.gui import theme, wording
from workbench.gui.view import annotations
from workbench.gui.view.rendering import Backdrop, shade
from workbench.model.live.pyramid import Grid

_SIDE = 200
_POWER, _LEAST_ZOOM = 2, 1.0
_GLANCE, _OUTLIERS = 5, 1
"""Every so many pixels are enough to set the contrast by, less the most extreme."""


def draw_loupe(
    painter: QPainter, transform: QTransform, backdrop: Backdrop, at: QPointF, ratio: float
) -> None:
    """`at` is in the image, which `transform` maps to the view; `ratio` is the screen's density."""
    zoom = max(_POWER * annotations.scale_of(transform) * ratio, _LEAST_ZOOM)
    side = round(_SIDE * ratio)
    span = side / zoom
    part = QRectF(at.x() - span / 2, at.y() - span / 2, span, span)
    values = backdrop.pixels.sample(Grid(part.left(), part.top(), 1 / zoom, (side, side)))
    glance = np.sort(values[::_GLANCE, ::_GLANCE], axis=None)
    own = float(glance[_OUTLIERS]), float(glance[-1 - _OUTLIERS])
    ends = backdrop.black, backdrop.white
    picture = shade(values, *(sorted(own, reverse=ends[0] > ends[1]) if own[0] < own[1] else ends))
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
