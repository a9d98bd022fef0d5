"""The histogram of the active variant's picture, with the markers of all that cut it."""

import math
from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QWidget

from workbench.algorithms.histogram.counts import Histogram
from workbench.algorithms.image.plane import Memo
from workbench.algorithms.registry import METHODS
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.plots.bars import Bars
from workbench.gui.plots.marker_plot import BARS, MarkerPlot
from workbench.gui.plots.variant_markers import defect_side, markers
from workbench.gui.plots.workings import WorkingsView
from workbench.gui.widgets.controls import action_button, column, label, row, spare_label, tooltip
from workbench.gui.widgets.number_box import NumberBox
from workbench.model.live import products
from workbench.model.recipe.markers import Marker, moved, unshifted

LOG, CRITERION, RESET = "Logarithmic histogram", "Show the criterion", "Reset the marker"
MarkerId = tuple[int, Hashable] | str

_NOT_PLOTTED = {"scores", "findings", "extremes", "enhanced", "preview", "trial", "rough trial"}


class HistogramPanel(QWidget):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, self._memo = context, Memo()
        self.plot = MarkerPlot()
        self.plot.setAccessibleName("Histogram")
        self.plot.clicked.connect(self._activate)
        self.plot.dragged.connect(self._drag)
        self.plot.released.connect(context.pacer.release)
        self.plot.reset.connect(self._reset)
        self.workings = WorkingsView(context)
        self.threshold = NumberBox(empty="none")
        self.threshold.setToolTip(tooltip("Type a fixed threshold, which gets a Manual tile"))
        self.threshold.edited.connect(self._type)
        self._remark = spare_label()
        add = partial(context.commands.add, "Compare")
        context.commands.separate("Compare")
        for text, steps, keys in (("Raise threshold", 1, "]"), ("Lower threshold", -1, "[")):
            add(text, "Step the active marker", partial(self._nudge, steps), keys=keys)
        for key, steps in (("Right", 1), ("Left", -1), ("Shift+Right", 10), ("Shift+Left", -10)):
            shortcut = QShortcut(key, self.plot, partial(self._nudge, steps))
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        tip = "Put a dragged marker back on its method's own cut; a double click on it does too"
        reset = action_button(add(RESET, tip, self._reset, icon="restore"))
        tip = "Count on a logarithmic scale, where small defects show"
        log = add(LOG, tip, self._redraw, keys="L", short="Log", checked=True)
        tip = "Draw the active method's criterion, which shows why it cut there"
        criterion = add(CRITERION, tip, self._redraw, keys="K", short="Criterion", checked=False)
        tip = "Undo the histogram's zoom; a double click does too"
        whole = add("Whole histogram", tip, self.plot.show_all, icon="arrow-expand-horizontal")
        buttons = (action_button(action) for action in (log, criterion, whole))
        controls = row(label(" Threshold"), self.threshold, reset, self._remark, *buttons, margin=2)
        self._plots = row(self.plot, self.workings, spacing=3)
        self._plots.setStretch(0, 2)
        self._plots.setStretch(1, 1)
        self.setLayout(column(controls, self._plots, spacing=0))
        context.live.changed.connect(self._follow)

    def _follow(self, kind: str) -> None:
        if kind == "image":
            self.plot.show_all()
        if kind not in _NOT_PLOTTED:
            self._redraw()

    def _redraw(self, _checked: bool = False) -> None:
        context, active = self._context, self._context.workspace.comparison.active
        method = active.recipe.method
        distribution, split = (
            context.live.get(products.DISTRIBUTION),
            context.live.get(products.SPLIT),
        )
        log = context.commands[LOG].isChecked()
        self.workings.follow(log)
        self._plots.setStretch(1, self.workings.share)
        if distribution is None:
            self.plot.show_bars((), log)
            self.plot.show_markers((), ())
            self.plot.show_criterion(None)
            return
        layers = [(self._bars("all", distribution.histogram, distribution.unit), BARS)]
        remarks = [f"Axis: {(distribution.measure or 'grey level').lower()}"]
        if split is not None and context.live.is_current(products.SPLIT) == context.live.is_current(
            products.DISTRIBUTION
        ):
            layers += [
                (self._bars("sound", split.background, distribution.unit), "#566170"),
                (self._bars("defect", split.defect, distribution.unit), theme.FALSE_MARK + "b0"),
            ]
            remarks.append("red: the reference's defects")
        if distribution.left_out:
            remarks.append(f"{wording.counted(distribution.left_out, 'pixel')} left out")
        self.plot.show_bars(layers, log)
        self.plot.show_markers(markers(context), defect_side(context, active))
        workings = context.live.get(products.WORKINGS)
        wanted = context.commands[CRITERION].isChecked()
        curve = workings.criterion if wanted and workings and workings.method == method else None
        self.plot.show_criterion(curve, distribution.unit)
        if wanted:
            remarks.append(f"dashed: {curve.label}" if curve else "this method has no criterion")
        self._remark.setText("  " + "; ".join(remarks))
        low, high = layers[0][0].extent
        fine = wording.round_step((high - low) / (400 if distribution.measure else 2000))
        self.threshold.step = distribution.unit if distribution.whole_numbers else fine
        self.threshold.start = self._snapped((low + high) / 2)
        outermost = self._outermost()
        self.threshold.show_value(outermost.position if outermost else None)
        shifted = any(one.shift for one in context.live.markers(active))
        context.commands[RESET].setEnabled(shifted)

    def _outermost(self) -> Marker | None:
        """The active variant's cut beyond which pixels are marked."""
        active = self._context.workspace.comparison.active
        cuts = [one for one in self._context.live.markers(active) if one.width is None]
        # Of two levels that grow an indication, the one nearer the background outlines it.
        low = (active.recipe.side == "dark") == METHODS[active.recipe.method].is_global
        return (min if low else max)(cuts, key=lambda one: one.position, default=None)

    def _bars(self, name: str, histogram: Histogram, unit: float) -> Bars:
        return self._memo.get(name, histogram, lambda: Bars(histogram, unit))

    def _snapped(self, value: float) -> float:
        step = self.threshold.step or 1
        return round(round(value / step) * step, max(0, 1 - math.floor(math.log10(step))))

    def _activate(self, id: MarkerId) -> None:
        if isinstance(id, str):
            best = next(one.position for one in self.plot.markers if one.id == id)
            self._context.workspace.set_manual(best)
        else:
            self._context.workspace.activate(id[0])

    def _drag(self, id: MarkerId, position: float) -> None:
        """The best possible cut is a fact, so dragging it carries the active variant's along."""
        context, outermost = self._context, self._outermost()
        if isinstance(id, str):
            if outermost is None:
                return
            id = context.workspace.comparison.active.id, outermost.id
        move = partial(self._move, *id, self._snapped(position), id)
        if (
            context.live.is_large
            and METHODS[context.workspace.comparison[id[0]].recipe.method].is_global
        ):
            context.pacer.drag_ahead(move)
        else:
            context.pacer.drag(move)

    def _move(self, id: int, marker: Hashable, position: float, gesture: Hashable = None) -> None:
        workspace, live = self._context.workspace, self._context.live
        variant = workspace.comparison[id]
        for one in live.markers(variant):
            if one.id == marker:
                recipe = moved(variant.recipe, live.own_cuts(id), one, position)
                workspace.change(
                    workspace.inspection.with_recipe(recipe, id), "move marker", gesture
                )

    def _nudge(self, steps: int) -> None:
        active, step = self._context.workspace.comparison.active, self.threshold.step or 1
        if marker := self._outermost() or next(iter(self._context.live.markers(active)), None):
            self._move(active.id, marker.id, self._snapped(marker.position + steps * step))

    def _reset(self, id: MarkerId | None = None) -> None:
        workspace = self._context.workspace
        variant = (
            workspace.comparison[id[0]] if isinstance(id, tuple) else workspace.comparison.active
        )
        if not isinstance(id, str):
            reset = workspace.inspection.with_recipe(unshifted(variant.recipe), variant.id)
            workspace.change(reset, "reset marker")

    def _type(self, value: float | str | None) -> None:
        if value is not None:
            self._context.attempt(lambda: self._context.workspace.set_manual(value))
