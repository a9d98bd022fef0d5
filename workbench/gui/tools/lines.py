"""Tools that draw a straight line: the profile and the calibration."""

import math
from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QTransform

from workbench.gui import wording
from workbench.gui.tools.tool import REACH, Tool
from workbench.gui.view import annotations
from workbench.gui.view.display import Line
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import label, row
from workbench.gui.widgets.number_box import NumberBox
from workbench.model.inspection.marks import distance


class _LineTool(Tool):
    """Drag out a line, or drag either end of the one that is there."""

    line: Line | None = None
    _moving = "end"

    def press(self, point: QPointF, scale: float) -> bool:
        at = point.x(), point.y()
        for end in ("end", "start"):
            if self.line and math.dist(getattr(self.line, end), at) * scale <= REACH:
                self._moving = end
                return True
        self.line, self._moving = Line(at, at), "end"
        return True

    def drag(self, point: QPointF) -> None:
        if self.line is not None:
            self.line = replace(self.line, **{self._moving: (point.x(), point.y())})

    def release(self) -> None:
        if self.line is not None and distance(self.line.start, self.line.end, None) < 1:
            self.line = None

    def abandon(self) -> bool:
        line, self.line = self.line, None
        return line is not None

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        if self.line is not None:
            length = wording.number(distance(self.line.start, self.line.end, self.spacing))
            text = f"{length} {'mm' if self.spacing else 'px'}"
            annotations.draw_line(painter, transform, self.line.start, self.line.end, 0, text)


class ProfileTool(_LineTool):
    """Its line lives in the display, so it stays while other tools are used."""

    def press(self, point: QPointF, scale: float) -> bool:
        self.line = self.context.display.line
        self.context.wants_tab.emit("Profile")
        return super().press(point, scale)

    def drag(self, point: QPointF) -> None:
        super().drag(point)
        self.context.display.line = self.line

    def release(self) -> None:
        super().release()
        self.context.display.line, self.line = self.line, None


class CalibrationTool(_LineTool):
    """Drag along something of known length. Pixels that are not square keep their shape."""

    def release(self) -> None:
        super().release()
        if self.line is None:
            return
        opened = self.context.live.opened
        down, across = spacing = self.spacing or (opened.image.aspect if opened else 1.0, 1.0)
        box = NumberBox(low=0, unit="mm")
        box.keep_what_is_typed()
        content = row(label("The line's true length"), box)
        if dialogs.confirm_form(self.context.window, "Calibrate", content, "Calibrate"):
            known = box.typed()
            if isinstance(known, float | int) and 0 < known < math.inf:
                factor = known / distance(self.line.start, self.line.end, spacing)
                calibrated = down * factor, across * factor
                self.context.workspace.change_recipe("calibrate", spacing_mm=calibrated)
            else:
                self.context.banner.warn("The length must be a number above 0.")
        self.line = None
