"""Drawing, moving and reshaping regions."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from workbench.algorithms.arrays import Floats, Point
from workbench.algorithms.regions.shapes import Polygon, Rectangle, Region
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.tools.region_handles import distance_to_outline, handles, shifted
from workbench.gui.tools.tool import REACH, Tool
from workbench.gui.view import annotations

LEAVE_OUT = "Draw regions to leave out"


def _array(point: QPointF) -> Floats:
    return np.array([point.x(), point.y()])


class RegionEditor(Tool):
    """Takes a drag that starts on a region's handle or outline."""

    def __init__(self, context: WindowContext) -> None:
        super().__init__(context)
        self.draft: tuple[Region, ...] | None = None
        """The regions as the hand has them, which the recipe follows a moment later."""
        self._reshape: Callable[[Floats], tuple[Region, ...]] | None = None

    def press(self, point: QPointF, scale: float) -> bool:
        self._reshape = self._grip(_array(point), scale)
        return self._reshape is not None

    def drag(self, point: QPointF) -> None:
        if self._reshape is not None:
            regions = self.draft = self._stamped(self._reshape(_array(point)))
            change = self.context.workspace.change_recipe
            self.context.pacer.drag(lambda: change("change region", self, regions=regions))

    def release(self) -> None:
        self.context.pacer.release()
        self.draft = self._reshape = None

    def cursor(self, point: QPointF, scale: float) -> Qt.CursorShape:
        gripped = self._grip(_array(point), scale) is not None
        return Qt.CursorShape.SizeAllCursor if gripped else super().cursor(point, scale)

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        for region in self.draft or self.context.workspace.recipe.regions:
            points = (
                QPointF(*handle.at) for handle in handles(region, annotations.scale_of(transform))
            )
            annotations.draw_handles(painter, map(transform.map, points))

    def _grip(self, start: Floats, scale: float) -> Callable[[Floats], tuple[Region, ...]] | None:
        regions = self.context.workspace.recipe.regions

        def replacing(
            index: int, make: Callable[[Floats], Region]
        ) -> Callable[[Floats], tuple[Region, ...]]:
            return lambda point: (*regions[:index], make(point), *regions[index + 1 :])

        for index, region in enumerate(regions):
            for handle in handles(region, scale):
                if np.hypot(*(handle.at - start)) * scale <= REACH:
                    return replacing(index, handle.moved_to)
        near = [distance_to_outline(region, start) * scale <= REACH - 2 for region in regions]
        if not any(near):
            return None
        index = near.index(True)
        return replacing(index, lambda point: shifted(regions[index], point - start))

    def _stamped(self, regions: tuple[Region, ...]) -> tuple[Region, ...]:
        """What the hand has changed is now drawn on this image."""
        opened, before = self.context.live.opened, self.context.workspace.recipe.regions
        size = {"drawn_on": opened and opened.image.shape[::-1]}
        return tuple(one if one in before else one.model_copy(update=size) for one in regions)

    def _leaving_out(self) -> bool:
        return self.context.commands[LEAVE_OUT].isChecked()


class BoxTool(RegionEditor):
    """Draws a rectangle or an ellipse from corner to corner."""

    def __init__(self, context: WindowContext, shape: type[Rectangle]) -> None:
        super().__init__(context)
        self._shape = shape

    def press(self, point: QPointF, scale: float) -> bool:
        if super().press(point, scale):
            return True
        regions, whole = self.context.workspace.recipe.regions, self.context.viewport.whole

        def on_image(position: Floats) -> Floats:
            return np.asarray(np.rint(position).clip(0, (whole.width(), whole.height())))

        def with_box(end: Floats) -> tuple[Region, ...]:
            start, end = on_image(_array(point)), on_image(end)
            (x, y), (width, height) = np.minimum(start, end).tolist(), abs(end - start).tolist()
            if min(width, height) * scale < 3:
                return regions
            box = self._shape(x=x, y=y, width=width, height=height, exclude=self._leaving_out())
            return (*regions, box)

        self._reshape = with_box
        return True


class PolygonTool(RegionEditor):
    """A click for each corner; Enter, a double click or the first corner closes it."""

    def __init__(self, context: WindowContext) -> None:
        super().__init__(context)
        self._corners: list[Point] = []
        self._scale = 1.0

    def press(self, point: QPointF, scale: float) -> bool:
        self._scale = scale
        return not self._corners and super().press(point, scale)

    def click(self, point: QPointF) -> None:
        closing = len(self._corners) > 2 and (
            np.hypot(*(_array(point) - self._corners[0])) * self._scale <= REACH
        )
        if closing:
            self.finish()
        else:
            self._corners.append((round(point.x()), round(point.y())))

    def finish(self) -> bool:
        if len(self._corners) < 3:
            return False
        drawn = Polygon(points=tuple(self._corners), exclude=self._leaving_out())
        self._corners = []
        workspace = self.context.workspace
        workspace.change_recipe(
            "add region", regions=self._stamped((*workspace.recipe.regions, drawn))
        )
        return True

    def abandon(self) -> bool:
        corners, self._corners = self._corners, []
        return bool(corners)

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        super().paint(painter, transform)
        if self._corners:
            path = annotations.polygon(
                [*self._corners, self.context.display.cursor or self._corners[-1]], transform
            )
            painter.setPen(QPen(QColor(theme.REGION), 1))
            painter.drawPolyline(path)
            annotations.draw_handles(painter, path.toList()[:-1])
