"""The histogram of the enhanced image, with a marker for each compared method."""

import math
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QWidget

from workbench.algorithms.histogram.counts import Histogram
from workbench.algorithms.image.plane import Memo
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.plots import method_markers
from workbench.gui.plots.bars import Bars
from workbench.gui.plots.marker_plot import BARS, MarkerPlot
from workbench.gui.plots.workings import WorkingsView
from workbench.gui.widgets.controls import action_button, column, label, row, spare_label, tooltip
from workbench.gui.widgets.number_box import NumberBox

LOG, CRITERION = "Logarithmic histogram", "Show the criterion"


class HistogramPanel(QWidget):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, self._memo = context, Memo()
        self.plot = MarkerPlot()
        self.plot.setAccessibleName("Histogram")
        self.plot.clicked.connect(self._activate)
        self.plot.dragged.connect(self._drag)
        self.plot.released.connect(context.pacer.release)
        self.workings = WorkingsView(context)
        self.threshold = NumberBox(empty="none")
        self.threshold.setToolTip(tooltip("Type or step a manual threshold"))
        self.threshold.edited.connect(self._type)
        self._remark = spare_label()
        add = partial(context.commands.add, "Compare")
        context.commands.separate("Compare")
        for text, steps, keys in (("Raise threshold", 1, "]"), ("Lower threshold", -1, "[")):
            add(text, "Step a manual threshold", partial(self.threshold.stepBy, steps), keys=keys)
        for key, steps in (("Right", 1), ("Left", -1), ("Shift+Right", 10), ("Shift+Left", -10)):
            shortcut = QShortcut(key, self.plot, partial(self.threshold.stepBy, steps))
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        tip = "Count on a logarithmic scale, where small defects show"
        log = add(LOG, tip, self._redraw, keys="L", short="Log", checked=True)
        tip = "Draw the active method's criterion, which shows why it cut there"
        criterion = add(CRITERION, tip, self._redraw, keys="K", short="Criterion", checked=False)
        tip = "Undo the histogram's zoom; a double click does too"
        whole = add("Whole histogram", tip, self.plot.show_all, icon="arrow-expand-horizontal")
        buttons = (action_button(action) for action in (log, criterion, whole))
        controls = row(label(" Threshold"), self.threshold, self._remark, *buttons, margin=2)
        self._plots = row(self.plot, self.workings, spacing=3)
        self._plots.setStretch(0, 2)
        self._plots.setStretch(1, 1)
        self.setLayout(column(controls, self._plots, spacing=0))
        context.live.changed.connect(self._follow)

    def _follow(self, kind: str) -> None:
        if kind == "image":
            self.plot.show_all()
        if kind not in ("scores", "findings", "extremes", "enhanced", "preview"):
            self._redraw()

    def _redraw(self, _checked: bool = False) -> None:
        context, method = self._context, self._context.workspace.recipe.method
        distribution, split = context.live.get("distribution"), context.live.get("split")
        log = context.commands[LOG].isChecked()
        self.workings.follow(log)
        self._plots.setStretch(1, self.workings.share)
        if distribution is None:
            self.plot.show_bars((), log)
            self.plot.show_markers((), ())
            self.plot.show_criterion(None)
            return
        layers = [(self._bars("all", distribution.histogram, distribution.unit), BARS)]
        remarks = []
        if split is not None and context.live.is_current("split") == context.live.is_current(
            "distribution"
        ):
            layers += [
                (self._bars("sound", split.background, distribution.unit), "#566170"),
                (self._bars("defect", split.defect, distribution.unit), theme.FALSE_MARK + "b0"),
            ]
            remarks.append("red: the reference's defects")
        if distribution.left_out:
            remarks.append(f"{wording.counted(distribution.left_out, 'pixel')} left out")
        self.plot.show_bars(layers, log)
        self.plot.show_markers(method_markers.markers(context), method_markers.defect_side(context))
        workings = context.live.get("workings")
        wanted = context.commands[CRITERION].isChecked()
        curve = workings.criterion if wanted and workings and workings.method == method else None
        self.plot.show_criterion(curve, distribution.unit)
        if wanted:
            remarks.append(f"dashed: {curve.label}" if curve else "this method has no criterion")
        self._remark.setText("  " + "; ".join(remarks))
        low, high = layers[0][0].extent
        fine = wording.round_step((high - low) / 2000)
        self.threshold.step = distribution.unit if distribution.whole_numbers else fine
        self.threshold.start = self._snapped((low + high) / 2)
        cuts = list(method_markers.thresholds_of(context, method).values())
        dark = context.workspace.recipe.options.polarity == "dark"
        self.threshold.show_value((min if dark else max)(cuts, default=None))

    def _bars(self, name: str, histogram: Histogram, unit: int) -> Bars:
        return self._memo.get(name, histogram, lambda: Bars(histogram, unit))

    def _snapped(self, value: float) -> float:
        step = self.threshold.step or 1
        return round(round(value / step) * step, max(0, 1 - math.floor(math.log10(step))))

    def _activate(self, marker: tuple[str, str]) -> None:
        if marker[0] == method_markers.BEST:
            value = next(one.position for one in self.plot.markers if one.id == marker)
            self._context.workspace.set_manual(value)
        else:
            self._context.workspace.activate(marker[0])

    def _drag(self, marker: tuple[str, str], position: float) -> None:
        workspace, value, handle = self._context.workspace, self._snapped(position), marker[1]
        if handle not in ("lower", "upper"):
            self._context.pacer.drag_ahead(lambda: workspace.set_manual(value, "threshold"))
            return
        ends = method_markers.thresholds_of(self._context, "manual")
        if handle == "lower":
            value = min(value, ends.get("upper", math.inf))
        else:
            value = max(value, ends.get("lower", -math.inf))
        recipe = workspace.recipe.with_method("manual").with_values({handle: value})
        self._context.pacer.drag(lambda: workspace.set_recipe(recipe, "set threshold", handle))

    def _type(self, value: float | str | None) -> None:
        if value is not None:
            self._context.attempt(lambda: self._context.workspace.set_manual(value))
