"""The tools, and which one the mouse has."""

from functools import partial

from PySide6.QtCore import QObject, QPointF, Signal
from PySide6.QtGui import QActionGroup, QPainter, QTransform

from workbench.algorithms.arrays import Spacing
from workbench.algorithms.regions.shapes import Ellipse, Rectangle, Region
from workbench.gui.context import WindowContext
from workbench.gui.tools.adding import AddTool
from workbench.gui.tools.brushes import ExampleBrush, MaskBrush
from workbench.gui.tools.lines import CalibrationTool, ProfileTool
from workbench.gui.tools.marks import MarkTool
from workbench.gui.tools.picking import FalseCallTool, PanTool
from workbench.gui.tools.quality import DuplexTool, SnrTool
from workbench.gui.tools.regions import LEAVE_OUT, BoxTool, PolygonTool, RegionEditor
from workbench.gui.tools.tool import Tool

LARGEST_BRUSH = 500


class Toolbox(QObject):
    changed = Signal()

    def __init__(self, context: WindowContext) -> None:
        super().__init__(context.window)
        self._context = context
        self._group = QActionGroup(self)
        self.tool: Tool = PanTool(context)
        self._spacing: Spacing | None = None
        self._ruler = MarkTool(context, "ruler")
        add = self._add
        add("Pan", "Drag to pan; click to select an indication", self.tool, "V", "cursor-default")
        context.commands.separate("Tools")
        tip = "Drag out a region; its outer handle turns it"
        add("Rectangle", tip, BoxTool(context, Rectangle), "R", "vector-rectangle")
        add("Ellipse", tip, BoxTool(context, Ellipse), "Shift+R", "vector-ellipse")
        tip = "Click each corner of a region, then press Enter"
        add("Polygon", tip, PolygonTool(context), "G", "vector-polygon")
        context.commands.add(
            "Tools",
            LEAVE_OUT,
            "New regions are left out: for lettering and image-quality wires",
            self._leave_out,
            icon="selection-remove",
            short="Leave out",
            checked=False,
        )
        context.commands.separate("Tools")
        tip = "Click a defect that was missed, or drag a box around it"
        add("Add an indication", tip, AddTool(context), "Shift+J", "plus-circle-outline")
        add("Brush", "Paint on the mask", MaskBrush(context, marks=True), "B", "brush")
        add("Eraser", "Erase from the mask", MaskBrush(context, marks=False), "Shift+B", "eraser")
        tip = "Click an indication that is no defect to take it out, and again to put it back"
        add("False call by clicking", tip, FalseCallTool(context), "J", "close-circle-outline")
        for text, factor, keys in (("Larger brush", 1.4, "."), ("Smaller brush", 1 / 1.4, ",")):
            resize = partial(self._resize_brush, factor)
            context.commands.add("Tools", text, "Change the size of the brush", resize, keys=keys)
        context.commands.separate("Tools")
        tip = "Drag a line to see grey levels and the threshold along it"
        add("Profile", tip, ProfileTool(context), "P", "chart-bell-curve")
        add("Ruler", "Drag to measure a length", self._ruler, "M", "ruler")
        tip = "Drag an arrow to what it points at, or click for a note"
        add("Arrow or note", tip, MarkTool(context, "arrow"), "Shift+M", "arrow-top-right")
        tip, remove = (
            "Remove the ruler, arrow or note that was touched last",
            self._ruler.remove_chosen,
        )
        context.commands.add("Tools", "Remove the mark", tip, remove, keys="Backspace")
        tip = "Drag along something of known length, then type that length"
        add("Calibrate", tip, CalibrationTool(context), "", "tape-measure")
        tip = "Drag across the duplex-wire gauge, from beyond one end to beyond the other"
        add("Duplex wire", tip, DuplexTool(context), "", "barcode", "Tools/Image quality")
        tip = "Click an even area, or drag a box in it"
        add("SNR", tip, SnrTool(context), "", "grain", "Tools/Image quality")
        context.commands.separate("Tools")
        tip = "Paint over a few defects, for Tune"
        add("Paint defects", tip, ExampleBrush(context, marks=True), "D", "target")
        tip = "Paint over some sound metal, for Tune"
        add("Paint sound metal", tip, ExampleBrush(context, marks=False), "S", "format-paint")
        context.commands["Pan"].setChecked(True)
        context.live.changed.connect(self._follow)

    @property
    def regions(self) -> tuple[Region, ...]:
        """The regions to draw: the recipe's, or the ones in the hand."""
        draft = self.tool.draft if isinstance(self.tool, RegionEditor) else None
        return self._context.workspace.recipe.regions if draft is None else draft

    def tool_at(self, point: QPointF, scale: float) -> Tool:
        """The tool that the pointer has there: while panning, marks can be moved too."""
        on_mark = isinstance(self.tool, PanTool) and self._ruler.grip(point, scale)
        return self._ruler if on_mark else self.tool

    def paint(self, painter: QPainter, transform: QTransform) -> None:
        editor = self.tool if isinstance(self.tool, MarkTool) else self._ruler
        editor.paint_marks(painter, transform)
        self.tool.paint(painter, transform)

    def escape(self) -> None:
        """Drop what is half drawn; failing that, go back to panning, with nothing selected."""
        if not (self.tool.abandon() or self._ruler.abandon()):
            self._context.display.selected = self._context.display.mark = None
            self._context.commands["Pan"].trigger()
        self.changed.emit()

    def _add(
        self, name: str, tip: str, tool: Tool, keys: str, icon: str, menu: str = "Tools"
    ) -> None:
        choose = partial(self._choose, tool, tip)
        action = self._context.commands.add(
            menu, name, f"{name}: {tip}", choose, keys=keys, icon=icon, checked=False
        )
        action.setIconText(
            {
                "Add an indication": "Add",
                "Rectangle": "Region",
                "False call by clicking": "False call",
            }.get(name, name)
        )
        self._group.addAction(action)

    def _choose(self, tool: Tool, tip: str, _checked: bool) -> None:
        self.tool.abandon()
        self.tool = tool
        self._context.say(tip)
        if isinstance(tool, ExampleBrush):
            self._context.wants_tab.emit("Tune")
        elif isinstance(tool, DuplexTool | SnrTool):
            self._context.wants_tab.emit("Quality")
        self.changed.emit()

    def _leave_out(self, checked: bool) -> None:
        if checked and not isinstance(self.tool, BoxTool | PolygonTool):
            self._context.commands["Rectangle"].trigger()

    def _resize_brush(self, factor: float) -> None:
        display = self._context.display
        display.brush_radius = min(max(round(display.brush_radius * factor, 1), 0.7), LARGEST_BRUSH)

    def _follow(self, kind: str) -> None:
        if kind == "image":
            self.tool.abandon()
            self._ruler.abandon()
        spacing, self._spacing = self._spacing, self._context.workspace.recipe.spacing_mm
        if spacing != self._spacing and isinstance(self.tool, CalibrationTool):
            self._context.commands["Pan"].trigger()  # its work is done, by a drag or by typing
