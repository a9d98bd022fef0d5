"""Adds a defect that was missed."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from workbench.algorithms.masks.retouching import Stroke
from workbench.gui.tools.tool import REACH, Tool
from workbench.gui.view.viewport import box_of
from workbench.model.findings.missed import cut_within, grown_at
from workbench.model.inspection.inspection import Inspection
from workbench.model.live.jobs import Job


class AddTool(Tool):
    """A click grows it from there. A drag makes a box, within which the active method cuts."""

    _box: QRectF | None = None
    _reach = 1.0

    def press(self, point: QPointF, scale: float) -> bool:
        self._box, self._reach = QRectF(point, point), max(REACH / scale / 2, 1)
        return True

    def drag(self, point: QPointF) -> None:
        if self._box is not None:
            self._box.setBottomRight(point)

    def release(self) -> None:
        context, drawn, self._box = self.context, self._box, None
        opened, asked = context.live.opened, context.workspace.inspection
        if drawn is None or opened is None:
            return
        drawn, find, reach = drawn.normalized(), cut_within, self._reach
        if max(drawn.width(), drawn.height()) < 2 * reach:
            drawn, find = drawn.adjusted(-reach, -reach, reach, reach), grown_at
        if (box := box_of(drawn.intersected(context.viewport.whole))) is None:
            return

        def work(job: Job) -> None:
            job.send(self._add, asked, find(opened.pipeline, asked.recipe, box))

        context.jobs.submit("pipeline", work, label="Adding an indication")

    def abandon(self) -> bool:
        drawn, self._box = self._box, None
        return drawn is not None

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        if self._box is not None:
            painter.setPen(QPen(QColor(self.context.active_colour), 1, Qt.PenStyle.DashLine))
            painter.drawRect(transform.mapRect(self._box))

    def _add(self, asked: Inspection, stroke: Stroke) -> None:
        workspace = self.context.workspace
        now, then = workspace.inspection.entry, asked.entry
        if (now.source, now.frame) == (then.source, then.frame):
            workspace.change_markup("add indication", strokes=(*now.markup.strokes, stroke))
            row, column, _ = stroke.runs[0]
            self.context.display.selected = row, column
