"""Beside the histogram: the co-occurrence matrix, or the three planes of a colour range."""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QStackedWidget, QWidget

from workbench.algorithms.image.plane import Memo
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.plots.bars import Bars
from workbench.gui.plots.marker_plot import BARS, Marker, MarkerPlot, Shade
from workbench.gui.plots.plot import Plot
from workbench.gui.widgets.controls import row, tooltip
from workbench.model.live import products
from workbench.model.live.mask_view import Workings

_PLANES = ("first", "second", "third")
_PLANE_NAMES = {"rgb": ("Red", "Green", "Blue"), "hsl": ("Hue", "Saturation", "Lightness")}


class MatrixPlot(Plot):
    """The co-occurrence matrix, and the four quadrants that the threshold cuts it into."""

    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, self._memo = context, Memo()
        self.setToolTip(
            tooltip("A: both pixels dark. C: both bright. B and D: pairs across an edge.")
        )
        self.box.invertY()
        self.box.setMouseEnabled(x=True, y=True)
        self.image = pg.ImageItem(axisOrder="row-major", colorMap="viridis")
        self.lines = [pg.InfiniteLine(angle=angle, pen=theme.TEXT) for angle in (0, 90)]
        anchors = {"A": (1, 1), "B": (0, 1), "C": (0, 0), "D": (1, 0)}
        self._letters = [
            pg.TextItem(letter, theme.TEXT, anchor=anchor, fill=theme.CANVAS + "a0")
            for letter, anchor in anchors.items()
        ]
        for item in (self.image, *self.lines, *self._letters):
            self.addItem(item)

    def follow(self, workings: Workings, log: bool) -> None:
        matrix, distribution = workings.matrix, self._context.live.get(products.DISTRIBUTION)
        assert matrix is not None
        levels = matrix.levels * (distribution.unit if distribution else 1)

        def draw() -> None:
            step = (np.ptp(levels) or 1) / max(len(levels) - 1, 1)
            low, size = levels[0] - step, step * len(levels)
            self.image.setImage(np.log1p(matrix.counts) if log else matrix.counts.astype(float))
            self.image.setRect(low, low, size, size)
            self.box.setRange(xRange=(low, low + size), yRange=(low, low + size), padding=0)

        self._memo.get("image", (matrix, log), draw)
        cuts = self._context.live.markers(self._context.workspace.comparison.active)
        cut = cuts[0].position if cuts else None
        for item in (*self.lines, *self._letters):
            item.setVisible(cut is not None)
            item.setPos(pg.Point(cut or 0, cut or 0))


class ColourPlots(QWidget):
    """The three planes of a colour image, each with a range to drag."""

    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, self._memo = context, Memo()
        self.plots = {name: MarkerPlot() for name in _PLANES}
        for name, plot in self.plots.items():
            plot.dragged.connect(partial(self._drag, name))
            plot.released.connect(context.pacer.release)
            plot.setToolTip(tooltip("Drag the ends, or click a colour in the image"))
        self.setLayout(row(*self.plots.values(), spacing=3))

    def follow(self, workings: Workings, log: bool) -> None:
        opened, values = (
            self._context.live.opened,
            dict(self._context.workspace.recipe.parameters()),
        )
        assert opened is not None
        colour, unit = self._context.active_colour, opened.picture.unit
        titles = _PLANE_NAMES[values["space"]]
        for name, title, histogram in zip(_PLANES, titles, workings.colour_planes, strict=True):
            bars = self._memo.get(name, histogram, partial(Bars, histogram, unit))
            bars.extent = (-0.03 * self._white, 1.03 * self._white)
            low, high = values[name] or (0, self._white)
            marker = Marker(0, low, wording.number(low), colour, active=True)
            ends = [marker, replace(marker, id=1, position=high, text=wording.number(high))]
            spans = [(low, high)] if low <= high else [(-math.inf, high), (low, math.inf)]
            self.plots[name].show_bars([(bars, BARS)], log, title)
            self.plots[name].show_markers(ends, [Shade(*span, colour) for span in spans])

    @property
    def _white(self) -> float:
        opened = self._context.live.opened
        return opened.scale[1] * opened.picture.unit if opened else 255

    def _drag(self, name: str, end: int, position: float) -> None:
        workspace = self._context.workspace
        values = dict(workspace.recipe.parameters())
        ends = list(values[name] or (0, self._white))
        ends[end] = round(min(max(position, 0), self._white), 0 if self._white > 1 else 3)
        if ends[0] > ends[1] and (values["space"], name) != ("hsl", "first"):
            ends[end] = ends[1 - end]  # only a hue may wrap round
        self._context.pacer.drag(lambda: workspace.set_values({name: tuple(ends)}, name))


class WorkingsView(QStackedWidget):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context = context
        self.share = 1
        """Its part of the width, against the histogram's 2."""
        self.hide()

    @cached_property
    def matrix(self) -> MatrixPlot:
        return MatrixPlot(self._context)

    @cached_property
    def colour(self) -> ColourPlots:
        return ColourPlots(self._context)

    def follow(self, log: bool) -> None:
        workings = self._context.live.get(products.WORKINGS)
        view: MatrixPlot | ColourPlots
        if workings is None or workings.method != self._context.workspace.recipe.method:
            return self.hide()
        if workings.matrix is not None:
            view = self.matrix
        elif workings.colour_planes:
            view = self.colour
        else:
            return self.hide()
        self.share = 8 if isinstance(view, ColourPlots) else 1
        if self.indexOf(view) < 0:
            self.addWidget(view)
        self.setCurrentWidget(view)
        view.follow(workings, log)
        return self.show()
