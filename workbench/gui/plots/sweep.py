"""The score, or the number of indications, against one parameter."""

import numpy as np
import pyqtgraph as pg

from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.page import Page
from workbench.gui.plots.plot import Plot
from workbench.gui.widgets.controls import Choice, button, column, row, spare_label
from workbench.model.live import products
from workbench.model.live.jobs import Job
from workbench.model.live.orders import reference_of
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.tuning.sweep import SweepPoint, Target, sweep, sweep_values, sweepable


class SweepPage(Page):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context, ("state",))
        self._targets: list[Target] = []
        self._swept: Target | None = None
        self._image: object = None
        self.points: list[SweepPoint] = []
        self.target = Choice((), lambda _: self.start())
        self.target.setAccessibleName("Parameter")
        self.target.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.measure = Choice((("dice", "Dice"), ("count", "Indications")), lambda _: self._draw())
        self.measure.setAccessibleName("Measure")
        self.run = button("Sweep", "Try a range of values for this parameter", self.start)
        self._remark = spare_label()
        self.plot = Plot()
        self.curve = self.plot.plot(
            pen=theme.ACCENT, symbolBrush=theme.ACCENT, symbolPen=None, symbolSize=8, antialias=True
        )
        self.curve.sigPointsClicked.connect(lambda _, points: self._use(points[0].pos().x()))
        self._setting = pg.InfiniteLine(pen=theme.WARNING)
        self.plot.addItem(self._setting)
        top = row(self.target, self.measure, self.run, self._remark, margin=2)
        self.setLayout(column(top, self.plot, spacing=0))

    def refresh(self) -> None:
        targets, opened = sweepable(self.context.workspace.recipe), self.context.live.opened
        if targets != self._targets:
            self._targets = targets
            self.target.clear()
            self.target.addItems([target.label for target in targets])
        if self._swept not in targets or self._image != (opened and opened.key):
            self.context.jobs.cancel("sweep")
            self._swept, self.points = None, []
        self.run.setEnabled(bool(targets))
        self._draw()

    def start(self) -> None:
        opened, inspection = self.context.live.opened, self.context.workspace.inspection
        if opened is None or not self._targets:
            return
        target = self._swept = self._targets[self.target.currentIndex()]
        self._image, self.points = opened.key, []

        def work(job: Job) -> None:
            pipeline, reference = Pipeline(opened.image), reference_of(opened, inspection)
            count = len(sweep_values(pipeline, inspection.recipe, target))
            points = sweep(
                pipeline, inspection.recipe, target, reference.unpack() if reference else None
            )
            for done, point in enumerate(points, 1):
                job.report("Sweeping", done / count)
                job.send(self._add, point)

        self.context.jobs.submit("trials", work, key="sweep", label="Sweeping")

    def _add(self, point: SweepPoint) -> None:
        self.points.append(point)
        self._draw()

    def _draw(self) -> None:
        scored = self.context.live.get(products.REFERENCE) is not None
        self.measure.setVisible(scored)
        dice = scored and self.measure.currentData() == "dice"
        heights = [point.dice if dice else point.indications for point in self.points]
        self.curve.setData([point.value for point in self.points], np.array(heights, float))
        setting = self._swept and self._swept.value(self.context.workspace.recipe)
        self._setting.setVisible(setting is not None)
        self._setting.setValue(setting or 0)
        self.plot.box.enableAutoRange()
        self.plot.setLabel("left", "Dice" if dice else "Indications")
        self._remark.setText(
            "  A level stretch is a stable setting. Click a point to give it a tile."
            if self.points
            else "  Choose a parameter to see how much the result depends on it."
        )

    def _use(self, value: float) -> None:
        workspace, target = self.context.workspace, self._swept

        def add() -> None:
            assert target is not None
            recipe, comparison = target.apply(workspace.recipe, value), workspace.comparison
            same = [one.id for one in comparison if one.recipe == recipe]
            added = (
                comparison.activating(same[0])
                if same
                else comparison.including(recipe, active=True)
            )
            workspace.set_comparison(added, "add swept tile")

        self.context.attempt(add)
