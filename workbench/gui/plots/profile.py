"""Grey levels along a line, with the active method's threshold along it."""

from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.page import Page
from workbench.gui.plots.plot import Plot
from workbench.gui.widgets.controls import action_button, column, label, row, spare_label
from workbench.gui.widgets.number_box import NumberBox
from workbench.model.inspection.marks import distance
from workbench.model.live.jobs import Job
from workbench.model.live.line_profile import Trace, trace

_WIDEST = 201


class ProfilePage(Page):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context, ("workings",))
        self._busy = self._outdated = False
        self.plot = Plot()
        self.values = self.plot.line(theme.TEXT)
        self.cuts = self.plot.line(theme.MUTED)
        self.line_width = NumberBox(low=1, high=_WIDEST, whole=True, unit="px")
        self.line_width.setAccessibleName("Width of the line")
        self.line_width.edited.connect(self._set_width)
        self.remark = spare_label()
        tool = action_button(context.commands["Profile"], text=True)
        top = row(tool, label("  Width"), self.line_width, self.remark, margin=2)
        self.setLayout(column(top, self.plot, spacing=0))
        context.display.events.line.connect(self.refresh)
        context.display.events.line_width.connect(self.refresh)
        context.display.events.show_enhanced.connect(self.refresh)

    def refresh(self) -> None:
        context = self.context
        line, width, opened = context.display.line, context.display.line_width, context.live.opened
        recipe, on_film = context.workspace.recipe, not context.display.show_enhanced
        self.line_width.show_value(width)
        if line is None or opened is None or distance(line.start, line.end, None) < 1:
            context.jobs.cancel("profile")
            self.values.clear()
            self.cuts.clear()
            self.remark.setText("  Drag a line across the image with the Profile tool.")
        elif self._busy:  # one at a time, so that a moving line is followed and not cancelled
            self._outdated = True
        else:

            def work(job: Job) -> None:
                traced = trace(opened.pipeline, recipe, line.start, line.end, width, on_film)
                job.send(self._draw, traced)

            self._busy, self._outdated = True, False
            context.jobs.submit("pipeline", work, key="profile", then=self._end)

    def _end(self) -> None:
        self._busy = False
        if self._outdated:
            self.refresh()

    def _draw(self, traced: Trace) -> None:
        self.values.setData(traced.distances, traced.values)
        self.cuts.setData(*traced.cut_line())
        self.cuts.setPen(self.context.active_colour, width=2)
        self.plot.box.enableAutoRange()
        self.remark.setText(
            f"  White: {traced.measure.lower()}. Colour: the threshold. Distance in {traced.unit}."
        )

    def _set_width(self, width: object) -> None:
        if isinstance(width, int) and 1 <= width <= _WIDEST:
            self.context.display.line_width = width
        else:
            self.context.banner.warn(
                f"The profile's width must be a whole number from 1 to {_WIDEST}."
            )
