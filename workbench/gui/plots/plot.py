"""A pyqtgraph plot in the window's colours."""

import pyqtgraph as pg
from PySide6.QtCore import Qt

from workbench.gui import theme


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """The wheel zooms sideways and a drag pans; the height follows the data."""

    def __init__(self) -> None:
        super().__init__(background=theme.BASE, enableMenu=False)
        self.box = self.getPlotItem().getViewBox()
        self.box.setMouseEnabled(x=True, y=False)
        self.getPlotItem().hideButtons()
        self.setMinimumSize(120, 70)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        for side in ("left", "bottom", "right"):
            axis = self.getAxis(side)
            axis.setPen(theme.LINE)
            axis.setTextPen(theme.MUTED)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, tickLength=3)

    def line(self, colour: str, *, dashed: bool = False) -> pg.PlotCurveItem:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        curve = pg.PlotCurveItem(
            pen=pg.mkPen(colour, style=style), connect="finite", antialias=True
        )
        self.addItem(curve)
        return curve
