"""Tools that act on what is clicked."""

from PySide6.QtCore import QPointF, Qt

from workbench.algorithms.image.colour import intervals_around
from workbench.algorithms.registry import METHODS
from workbench.gui.tools.regions import RegionEditor
from workbench.gui.tools.tool import REACH, Tool
from workbench.model.findings.findings import Findings
from workbench.model.findings.reviews import nearest_indication
from workbench.model.live import products


class _Picker(Tool):
    _scale = 1.0

    def press(self, point: QPointF, scale: float) -> bool:
        self._scale = scale
        return super().press(point, scale)

    def indication(self, point: QPointF) -> tuple[Findings, int] | None:
        """The findings that are on screen, and the row in them that is meant."""
        findings, pixel = self.context.live.get(products.FINDINGS), self.pixel(point)
        if findings is None or pixel is None:
            return None
        index = nearest_indication(findings.indications, pixel, REACH / self._scale)
        return None if index is None else (findings, index)


class PanTool(_Picker, RegionEditor):
    """A click selects an indication, or seeds the colour ranges."""

    def click(self, point: QPointF) -> None:
        if METHODS[self.context.workspace.recipe.method].reads_colour:
            self._seed_colour(point)
        elif (found := self.indication(point)) is None:
            self.context.display.selected = None
        else:
            row, column = found[0].indications.anchors[found[1]].tolist()
            self.context.wants_tab.emit("Indications")
            self.context.display.selected = row, column

    def cursor(self, point: QPointF, scale: float) -> Qt.CursorShape:
        shape = super().cursor(point, scale)
        return Qt.CursorShape.ArrowCursor if shape == Qt.CursorShape.CrossCursor else shape

    def _seed_colour(self, point: QPointF) -> None:
        opened, pixel, workspace = (
            self.context.live.opened,
            self.pixel(point),
            self.context.workspace,
        )
        if opened is None or pixel is None or opened.pyramid.levels[0].ndim != 3:
            return
        space, unit = dict(workspace.recipe.parameters())["space"], opened.picture.unit
        intervals = intervals_around(opened.pyramid.levels[0], *pixel, space, opened.scale[1])
        scaled = [(low * unit, high * unit) for low, high in intervals]
        workspace.set_values(dict(zip(("first", "second", "third"), scaled, strict=True)))


class FalseCallTool(_Picker):
    """A click makes an indication a false call, and a second one takes that back."""

    def click(self, point: QPointF) -> None:
        found, workspace = self.indication(point), self.context.workspace
        if found is None:
            return
        findings, index = found
        review = findings.reviews.get(index)
        verdict = "open" if review and review.verdict == "rejected" else "rejected"
        reviews = findings.reviewed([index], workspace.markup, verdict=verdict)
        workspace.change_markup("set verdict", reviews=reviews)

    def cursor(self, point: QPointF, scale: float) -> Qt.CursorShape:
        return Qt.CursorShape.PointingHandCursor
