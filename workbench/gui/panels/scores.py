"""The table of compared methods and their measures."""

from dataclasses import replace

from workbench.algorithms.registry import METHODS
from workbench.gui import wording
from workbench.gui.context import WindowContext
from workbench.gui.page import Page
from workbench.gui.panels.picker import swatch
from workbench.gui.widgets.controls import Choice, action_button, column, label, row, spare_label
from workbench.gui.widgets.table import Table, numbers, words
from workbench.model.findings.scores import COLUMNS, rank_values

_COUNTS = ("found", "missed", "false")
_WITHOUT_REFERENCE = ("nu", "sm")


class ScoresPage(Page):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context, ("state", "mask", "scores", "reference"))
        self._methods: tuple[str, ...] = ()
        self.table = Table()
        self.table.chosen.connect(lambda index: context.workspace.activate(self._methods[index]))
        self.rank_by = Choice(((one.key, one.heading) for one in COLUMNS), lambda _: self.refresh())
        self.rank_by.show_value("dice")
        self._remark = spare_label()
        names = ("Load a reference mask", "Take the mask as the reference", "Clear the reference")
        buttons = (action_button(context.commands[name], text=True) for name in names)
        top = row(*buttons, self._remark, label("Rank by"), self.rank_by, margin=2)
        self.setLayout(column(top, self.table, spacing=0))

    def refresh(self) -> None:
        live, inspection = self.context.live, self.context.workspace.inspection
        methods = self._methods = inspection.shown
        outcomes = [live.current(("mask", method)) for method in methods]
        scores = [live.current(("scores", method)) for method in methods]
        referenced = live.get("reference") is not None
        self._remark.setText("" if referenced else "  Most measures need a reference mask.")
        self.rank_by.setEnabled(referenced)

        def measure(key: str) -> list[float | None]:
            return [one and getattr(one, key) for one in scores]

        cuts = [mask_view.thresholds if mask_view else () for mask_view in outcomes]
        names = [METHODS[method].name for method in methods]
        swatches = [swatch(self.context.colours[method]) for method in methods]
        firsts = numbers("Threshold", "In the image's units", [c[0] if c else None for c in cuts])
        shares = [mask_view and mask_view.share for mask_view in outcomes]
        columns = [
            words(
                "Method", "Select to make it active", names, picture=swatches.__getitem__, width=190
            ),
            replace(firsts, text=lambda index: wording.thresholds(cuts[index])),
            numbers("Marked", "The share of the region that is marked", shares, wording.percent),
        ]
        if referenced:
            key = self.rank_by.currentData()
            columns.append(numbers("Rank", "1 is the best", rank_values(measure(key), key)))
        for one in sorted(COLUMNS, key=lambda one: one.key != "dice"):
            if referenced or one.key in _WITHOUT_REFERENCE:
                text = "{:.0f}".format if one.key in _COUNTS else "{:.3f}".format
                columns.append(numbers(one.heading, one.help, measure(one.key), text))
        reasons = [(mask_view and mask_view.reason) or "" for mask_view in outcomes]
        columns.append(words("Remark", "Why no threshold was found", reasons))
        self.table.show_columns(columns, len(methods))
        self.table.select(methods.index(inspection.recipe.method))
