"""Grey levels along a line, with the active method's threshold along it."""

from workbench.gui import theme
from workbench.gui.controls import action_button, column, label, row, spare_label
from workbench.gui.desk import Desk
from workbench.gui.panels.number_box import NumberBox
from workbench.gui.panels.page import Page
from workbench.gui.plots.plot import Plot
from workbench.gui.tools.lines import length_of
from workbench.model.jobs import Job
from workbench.model.tracing import Trace, trace

_WIDEST = 201


class ProfilePage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, ("workings",))
        self._busy = self._outdated = False
        self.plot = Plot()
        self.values = self.plot.line(theme.TEXT)
        self.cuts = self.plot.line(theme.MUTED)
        self.line_width = NumberBox(low=1, high=_WIDEST, whole=True, unit="px")
        self.line_width.edited.connect(self._set_width)
        self.remark = spare_label()
        tool = action_button(desk.commands["Profile"], text=True)
        top = row(tool, label("  Width"), self.line_width, self.remark, margin=2)
        self.setLayout(column(top, self.plot, spacing=0))
        desk.display.events.line.connect(self.refresh)
        desk.display.events.line_width.connect(self.refresh)

    def refresh(self) -> None:
        desk = self.desk
        line, width, opened = desk.display.line, desk.display.line_width, desk.live.opened
        recipe = desk.workspace.recipe
        self.line_width.show_value(width)
        if line is None or opened is None or length_of(line, None) < 1:
            desk.jobs.cancel("profile")
            self.values.clear()
            self.cuts.clear()
            self.remark.setText("  Drag a line across the image with the Profile tool.")
        elif self._busy:  # one at a time, so that a moving line is followed and not cancelled
            self._outdated = True
        else:

            def work(job: Job) -> None:
                job.send(self._draw, trace(opened.pipeline, recipe, line.start, line.end, width))

            self._busy, self._outdated = True, False
            desk.jobs.submit("pipeline", work, key="profile", then=self._end)

    def _end(self) -> None:
        self._busy = False
        if self._outdated:
            self.refresh()

    def _draw(self, traced: Trace) -> None:
        self.values.setData(traced.distances, traced.values)
        self.cuts.setData(*traced.cut_line())
        self.cuts.setPen(self.desk.colours[traced.method], width=2)
        self.plot.box.enableAutoRange()
        self.remark.setText(
            f"  The enhanced image in white, the threshold in colour; distance in {traced.unit}."
        )

    def _set_width(self, width: object) -> None:
        if isinstance(width, int) and 1 <= width <= _WIDEST:
            self.desk.display.line_width = width
        else:
            self.desk.banner.warn(
                f"The profile's width must be a whole number from 1 to {_WIDEST}."
            )
