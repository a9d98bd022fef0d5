"""The main image, where the tools work."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QMouseEvent, QPainter

from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.tools.tool import Tool
from workbench.gui.tools.toolbox import Toolbox
from workbench.gui.view import annotations, layers
from workbench.gui.view.canvas import Canvas
from workbench.gui.view.loupe import draw_loupe
from workbench.gui.view.rendering import Renderer
from workbench.model.live import products

_ARROWS = {
    Qt.Key.Key_Left: QPointF(-1, 0),
    Qt.Key.Key_Right: QPointF(1, 0),
    Qt.Key.Key_Up: QPointF(0, -1),
    Qt.Key.Key_Down: QPointF(0, 1),
}
_REGION_TAGS = {
    "whole image": "Whole image searched",
    "part": "Whole part searched",
    "weld": "Check the region",
    "drawn": "Check the region",
}


class ImageView(Canvas):
    """The left button goes to the tool; what the tool does not want pans."""

    def __init__(self, context: WindowContext, toolbox: Toolbox) -> None:
        super().__init__(context, Renderer(), lambda: layers.active_overlay(context))
        self._toolbox = toolbox
        self._dragging: Tool | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(160, 80)
        self.setAccessibleName("Image")
        self.setAccessibleDescription(
            "Arrows pan. With Shift they move a pointer; Shift+Enter clicks."
        )
        context.live.visible = self.visible_box
        context.live.show_enhanced(context.display.show_enhanced)
        context.display.events.show_enhanced.connect(context.live.show_enhanced, max_args=1)
        context.live.changed.connect(self._follow)
        context.display.events.all.connect(self._redraw)
        toolbox.changed.connect(self._drop_tool)
        self.clicked.connect(lambda point: toolbox.tool.click(point))

    def _follow(self, kind: str) -> None:
        if kind == "image":
            self.forget()
            self._dragging = None
        self.update()

    def _drop_tool(self) -> None:
        self._dragging = None
        self.update()

    def _redraw(self) -> None:
        self.update()

    def annotate(self, painter: QPainter) -> None:
        context, view, transform = self.context, QRectF(self.rect()), self.transform()
        opened = context.live.opened
        if opened is not None:
            annotations.draw_regions(
                painter,
                transform,
                context.viewport.whole,
                self._toolbox.regions,
                context.live.get(products.REGION),
            )
            findings, pixel = context.live.get(products.FINDINGS), context.display.selected
            if findings is not None and not context.display.mask_hidden:
                selected = findings.indications.index_at(*pixel) if pixel else None
                annotations.draw_indications(painter, transform, view, findings, selected)
            if line := context.display.line:
                width = context.display.line_width
                annotations.draw_line(painter, transform, line.start, line.end, width, "")
            self._toolbox.paint(painter, transform)
            spacing = context.workspace.recipe.spacing_for(opened.image)
            annotations.draw_scale_bar(painter, view, transform, spacing)
            corner = QPointF(6, 6)
            for text, colour in self.tags():
                corner = annotations.draw_tag(painter, corner, text, colour).topRight()
                corner += QPointF(4, 0)
            super().annotate(painter)
            self._draw_loupe(painter)
        if notice := self.notice():
            annotations.draw_notice(painter, view, notice)

    def _draw_loupe(self, painter: QPainter) -> None:
        display = self.context.display
        # During a drag it would hide what the hand is doing.
        if display.loupe and display.cursor and not QGuiApplication.mouseButtons():
            at, backdrop = QPointF(*display.cursor), layers.backdrop(self.context)
            if backdrop is not None and self.context.viewport.whole.contains(at):
                draw_loupe(painter, self.transform(), backdrop, at, self.devicePixelRatioF())

    def tags(self) -> list[tuple[str, str]]:
        """What the image says of itself and its mask, each with a colour."""
        live, comparison = self.context.live, self.context.workspace.comparison
        tags = [(comparison.titles[comparison.active.id], self.context.active_colour)]
        mask_view, findings = live.final(), live.current(products.FINDINGS)
        if mask_view is not None and mask_view.preview:
            tags.append(("Preview", theme.WARNING))
        elif not live.is_current(products.MASK.of(comparison.active.id)):
            tags.append(("Updating…", theme.MUTED))
        elif mask_view is not None and mask_view.share == 0:
            tags.append((mask_view.reason or "Nothing was found", theme.TEXT))
        elif findings is not None:
            tags.append((wording.counted(findings.tally.indications, "indication"), theme.TEXT))
            if findings.check.assessment == "not assessed":
                tags.append(("A rule cannot be applied", theme.WARNING))
            elif findings.breaches:
                tags.append(("Over a limit", theme.ERROR))
        if (region := live.current(products.REGION)) and region.warnings:
            tags.append((_REGION_TAGS[region.kind], theme.WARNING))
        if findings is not None and findings.reopened:
            tags.append((f"{len(findings.reopened):,} changed and open again", theme.WARNING))
        if findings is not None and findings.lost:
            tags.append((f"{len(findings.lost):,} reviewed and no longer marked", theme.WARNING))
        if self.context.workspace.markup.edited:
            tags.append(("Edited by hand", theme.MUTED))
        if self.context.workspace.inspection.entry.sample:
            tags.append(("Synthetic sample", theme.MUTED))
        if name := self.context.display.filter:
            tags.append((wording.title(name), theme.WARNING))
        if not (turn := self.context.viewport.turn).isIdentity():
            tags.append(("Mirrored" if turn.determinant() < 0 else "Turned", theme.WARNING))
        return tags

    def notice(self) -> str:
        live, inspection = self.context.live, self.context.workspace.inspection
        error = live.error(products.IMAGE) or live.error(
            products.MASK.of(inspection.comparison.active.id)
        )
        if error is not None:
            return str(error)
        if live.opened is None and inspection.entries:
            return f"Opening {inspection.entry.name}…"
        return ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        left = event.button() == Qt.MouseButton.LeftButton
        if not (left and self._press(self.to_image(event.position()))):
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, self.pointing_by_keys = self.to_image(event.position()), False
        if self._dragging:
            self._dragging.drag(point)
        elif not event.buttons():
            self.setCursor(self._toolbox.tool_at(point, self.scale).cursor(point, self.scale))
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not (event.button() == Qt.MouseButton.LeftButton and self._release()):
            super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._finish():
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held, modifiers = Qt.Key(event.key()), event.modifiers(), Qt.KeyboardModifier
        pointing = bool(held & modifiers.ShiftModifier)
        if key in _ARROWS and pointing:
            self._point(_ARROWS[key] * (1 if held & modifiers.ControlModifier else 10))
        elif key in _ARROWS:
            self.pan(_ARROWS[key] * 60)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and pointing:
            point = self._point(QPointF())
            if not (self._release() or self._press(point)):
                self.clicked.emit(point)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        elif key == Qt.Key.Key_Escape:
            self._toolbox.escape()
        else:
            super().keyPressEvent(event)

    def _press(self, point: QPointF) -> bool:
        tool = self._toolbox.tool_at(point, self.scale)
        taken = self.context.live.opened is not None and tool.press(point, self.scale)
        self._dragging = tool if taken else None
        self.update()
        return taken

    def _release(self) -> bool:
        tool, self._dragging = self._dragging, None
        if tool is not None:
            tool.release()
            self.update()
        return tool is not None

    def _finish(self) -> bool:
        point = QPointF(*(self.context.display.cursor or (-1e9, -1e9)))
        return self._toolbox.tool_at(point, self.scale).finish()

    def _point(self, by: QPointF) -> QPointF:
        """Move the keyboard's pointer on screen. It starts in the middle of the view."""
        view, cursor = QRectF(self.rect()), self.context.display.cursor
        at = view.center() if cursor is None else self.transform().map(QPointF(*cursor))
        point = self.to_image((at if view.contains(at) else view.center()) + by)
        if not view.contains(self.transform().map(point)):
            self.pan(by)
        self.pointing_by_keys, self.context.display.cursor = True, (point.x(), point.y())
        if self._dragging:
            self._dragging.drag(point)
        return point
