"""Drawing, moving and wording rulers, arrows and notes."""

import math
from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QTransform
from PySide6.QtWidgets import QLineEdit

from workbench.algorithms.arrays import Point
from workbench.gui.context import WindowContext
from workbench.gui.tools.tool import REACH, Tool
from workbench.gui.view import annotations
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import label, row
from workbench.model.inspection.marks import Mark, MarkKind

_BOTH = ("start", "end")
_LONGEST_TEXT = 200


class MarkTool(Tool):
    """A drag on a mark moves it or one of its ends. Elsewhere it makes a new one of `kind`."""

    def __init__(self, context: WindowContext, kind: MarkKind) -> None:
        super().__init__(context)
        self._kind = kind
        self._held: Mark | None = None
        self._index, self._scale, self._from = 0, 1.0, QPointF()
        self._ends: tuple[str, ...] = ()
        self._draft: tuple[Mark, ...] | None = None

    def grip(self, point: QPointF, scale: float) -> tuple[int, tuple[str, ...]] | None:
        """The mark at a point, and which of its ends a drag from there moves."""
        at, reach = (point.x(), point.y()), REACH / scale
        for index, mark in reversed(list(enumerate(self.context.workspace.markup.marks))):
            for end in _BOTH * (mark.kind != "note"):
                if math.dist(getattr(mark, end), at) <= reach:
                    return index, (end,)
            if _distance_to_line(at, mark) <= reach:
                return index, _BOTH
        return None

    def press(self, point: QPointF, scale: float) -> bool:
        marks, at = self.context.workspace.markup.marks, _rounded(point)
        self._index, self._ends = self.grip(point, scale) or (len(marks), ("end",))
        self._held = (*marks, Mark(self._kind, at, at))[self._index]
        self._scale, self._from = scale, point
        self.drag(point)
        return True

    def drag(self, point: QPointF) -> None:
        if (held := self._held) is not None:
            moved = (QPointF(*getattr(held, end)) + point - self._from for end in self._ends)
            ends = dict(zip(self._ends, map(_rounded, moved), strict=True))
            self._draft = self._with(replace(held, **ends))  # type: ignore[arg-type]

    def release(self) -> None:
        if self._draft is None:
            return
        mark: Mark | None = self._draft[self._index]
        new = self._index == len(self.context.workspace.markup.marks)
        if mark and new:
            if math.dist(mark.start, mark.end) * self._scale < REACH / 2:
                mark = None if mark.kind == "ruler" else Mark("note", mark.start, mark.start)
            if mark and mark.kind != "ruler":
                mark = self._worded(mark)
        self.abandon()
        self._keep(mark, "add" if new else "move")

    def finish(self) -> bool:
        """Reword the mark under the pointer."""
        cursor = self.context.display.cursor
        if cursor is None or (grip := self.grip(QPointF(*cursor), self._scale)) is None:
            return False
        self._index = grip[0]
        if mark := self._worded(self.context.workspace.markup.marks[self._index]):
            self._keep(mark, "reword")
        return True

    def abandon(self) -> bool:
        held, self._held, self._draft = self._held, None, None
        return held is not None

    def remove_chosen(self) -> None:
        marks, index = self.context.workspace.markup.marks, self.context.display.mark
        if index is not None and index < len(marks):
            self._index = index
            self._keep(None, "remove")

    def cursor(self, point: QPointF, scale: float) -> Qt.CursorShape:
        self._scale = scale
        on_mark = self.grip(point, scale) is not None
        return Qt.CursorShape.SizeAllCursor if on_mark else Qt.CursorShape.CrossCursor

    def paint_marks(self, painter: QPainter, transform: QTransform) -> None:
        marks = self.context.workspace.markup.marks if self._draft is None else self._draft
        for index, mark in enumerate(marks):
            annotations.draw_mark(painter, transform, mark, mark.caption(self.spacing))
            if index == self.context.display.mark:
                ends = (transform.map(QPointF(*end)) for end in (mark.start, mark.end))
                annotations.draw_handles(painter, ends)

    def _with(self, mark: Mark | None) -> tuple[Mark, ...]:
        marks = self.context.workspace.markup.marks
        return (*marks[: self._index], *filter(None, [mark]), *marks[self._index + 1 :])

    def _keep(self, mark: Mark | None, verb: str) -> None:
        self.context.workspace.change_markup(f"{verb} mark", marks=self._with(mark))
        self.context.display.mark = None if mark is None else self._index
        if mark is not None:
            self.context.say(
                "Drag a mark to move it; double-click for its text; Backspace removes it"
            )

    def _worded(self, mark: Mark) -> Mark | None:
        """None if the operator cancels, or a note has no text."""
        line = QLineEdit(mark.text, maxLength=_LONGEST_TEXT)
        line.setAccessibleName("Text")
        title = mark.kind.title()
        accepted = dialogs.confirm_form(self.context.window, title, row(label("Text"), line))
        text = line.text().strip()
        return replace(mark, text=text) if accepted and (text or mark.kind != "note") else None


def _rounded(point: QPointF) -> Point:
    return round(point.x(), 2), round(point.y(), 2)


def _distance_to_line(at: Point, mark: Mark) -> float:
    point, start, end = (complex(*one) for one in (at, mark.start, mark.end))
    along = 0 if start == end else min(max(((point - start) / (end - start)).real, 0), 1)
    return abs(start + along * (end - start) - point)
