"""Threshold and share marked across the files of a run, where drift and outliers show."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from workbench.gui import theme
from workbench.gui.plots.plot import Plot
from workbench.gui.widgets.controls import column, tooltip
from workbench.model.batch import Row


class _Series(Plot):
    def __init__(self, name: str, colour: str) -> None:
        super().__init__()
        self.setMinimumHeight(40)
        self.setLabel("left", name, color=colour)
        self.getAxis("left").setWidth(52)
        self.points = self.plot(pen=colour, symbolBrush=colour, symbolPen=None, symbolSize=6)
        self.here = pg.InfiniteLine(pen=theme.TEXT)
        self.here.hide()
        self.addItem(self.here, ignoreBounds=True)


class DriftPlot(QWidget):
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.thresholds = _Series("Threshold", theme.TILE_COLOURS[1])
        self.shares = _Series("Marked %", theme.TILE_COLOURS[0])
        self.thresholds.hideAxis("bottom")
        self.thresholds.setXLink(self.shares)
        self.setToolTip(tooltip("The files in order. Click a point to find its row."))
        for series in (self.thresholds, self.shares):
            series.points.sigPointsClicked.connect(
                lambda _, hit: self._pick(round(hit[0].pos().x()))
            )
        self.setLayout(column(self.thresholds, self.shares, spacing=0))

    def show_rows(self, rows: Sequence[Row]) -> None:
        numbers = np.arange(1, len(rows) + 1)
        cuts = np.array([one.thresholds[0] if one.thresholds else None for one in rows], float)
        shares = np.array([one.share for one in rows], float) * 100
        for series, values in ((self.thresholds, cuts), (self.shares, shares)):
            known = np.isfinite(values)
            series.points.setData(numbers[known], values[known])
            series.here.hide()
            series.box.enableAutoRange()
        self.thresholds.setVisible(bool(np.isfinite(cuts).any()))  # a local method has none

    def mark(self, index: int) -> None:
        for series in (self.thresholds, self.shares):
            series.here.setValue(index + 1)
            series.here.show()

    def _pick(self, number: int) -> None:
        self.mark(number - 1)
        self.picked.emit(number - 1)
