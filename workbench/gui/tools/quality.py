"""Tools that say where an image's quality is measured."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from workbench.algorithms.arrays import Point
from workbench.algorithms.measure import snr
from workbench.algorithms.measure.gauge_profile import BAND_MM
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.tools.tool import Tool
from workbench.gui.view import annotations
from workbench.model.inspection.quality import QualityChecks


def change_checks(context: WindowContext, **changes: object) -> None:
    checks = (context.workspace.markup.quality or QualityChecks()).changed(changes, "quality")
    kept = None if checks == QualityChecks() else checks
    context.workspace.change_markup("measure quality", quality=kept)


class _QualityTool(Tool):
    """While either is in the hand, the line and the box both show."""

    _start: Point | None = None
    _end: Point = 0, 0

    def press(self, point: QPointF, scale: float) -> bool:
        self.drag(point)
        self._start = self._end
        return True

    def drag(self, point: QPointF) -> None:
        whole = self.context.viewport.whole
        x, y = min(max(point.x(), 0), whole.width()), min(max(point.y(), 0), whole.height())
        self._end = round(x, 1), round(y, 1)

    def release(self) -> None:
        drawn, self._start = self._drawn(), None
        change_checks(self.context, **drawn)
        self.context.wants_tab.emit("Quality")

    def abandon(self) -> bool:
        start, self._start = self._start, None
        return start is not None

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        checks = self.context.workspace.markup.quality or QualityChecks()
        checks = checks.changed(self._drawn(), "quality")
        if line := checks.duplex:
            band = BAND_MM / min(self.spacing) if self.spacing else 0
            annotations.draw_line(painter, transform, line[:2], line[2:], band, "Duplex wire")
        if checks.snr:
            box = transform.mapRect(QRectF(*checks.snr))
            painter.setPen(QPen(QColor(theme.REGION), 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(box)
            annotations.draw_tag(painter, box.bottomRight() + QPointF(4, 2), "SNR")

    def _drawn(self) -> dict[str, object]:
        """What the drag under way would change."""
        raise NotImplementedError


class DuplexTool(_QualityTool):
    def _drawn(self) -> dict[str, object]:
        if self._start is None or math.dist(self._start, self._end) < 2:
            return {}
        return {"duplex": (*self._start, *self._end)}


class SnrTool(_QualityTool):
    """A click gives the least box that will do."""

    def _drawn(self) -> dict[str, object]:
        if self._start is None:
            return {}
        whole = self.context.viewport.whole
        limits = (snr.WIDTH, whole.width()), (snr.LEAST_ROWS, whole.height())
        spans = []
        for one, other, (least, room) in zip(self._start, self._end, limits, strict=True):
            size = int(min(max(abs(other - one), least), room))
            spans.append((int(min(max((one + other - size) / 2, 0), room - size)), size))
        (x, width), (y, height) = spans
        return {"snr": (x, y, width, height)}
