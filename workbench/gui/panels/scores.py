"""The table of variants and their measures."""

from dataclasses import replace

from workbench.gui import wording
from workbench.gui.context import WindowContext
from workbench.gui.page import Page
from workbench.gui.panels.methods import swatch
from workbench.gui.widgets.controls import Choice, action_button, column, label, row, spare_label
from workbench.gui.widgets.table import Table, numbers, words
from workbench.model.findings.scores import COLUMNS, rank_values
from workbench.model.live import products

_COUNTS = ("found", "missed", "false")
_WITHOUT_REFERENCE = ("nu", "sm")


class ScoresPage(Page):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context, ("state", "mask", "scores", "reference"))
        self._ids: tuple[int, ...] = ()
        self.table = Table()
        self.table.chosen.connect(lambda index: context.workspace.activate(self._ids[index]))
        self.rank_by = Choice(((one.key, one.heading) for one in COLUMNS), lambda _: self.refresh())
        self.rank_by.setAccessibleName("Rank by")
        self.rank_by.show_value("dice")
        self._remark = spare_label()
        names = ("Load a reference mask", "Take the mask as the reference", "Clear the reference")
        buttons = (action_button(context.commands[name], text=True) for name in names)
        top = row(*buttons, self._remark, label("Rank by"), self.rank_by, margin=2)
        self.setLayout(column(top, self.table, spacing=0))

    def refresh(self) -> None:
        live, comparison = self.context.live, self.context.workspace.comparison
        ids = self._ids = comparison.ids
        views = [live.current(products.MASK.of(id)) for id in ids]
        scores = [live.current(products.SCORES.of(id)) for id in ids]
        referenced = live.get(products.REFERENCE) is not None
        self._remark.setText("" if referenced else "  Most measures need a reference mask.")
        self.rank_by.setEnabled(referenced)

        def measure(key: str) -> list[float | None]:
            return [getattr(one, key) if one else None for one in scores]

        cuts = [mask_view.thresholds if mask_view else () for mask_view in views]
        names = [comparison.titles[id] for id in ids]
        swatches = [swatch(self.context.colours[id]) for id in ids]
        firsts = numbers(
            "Threshold",
            "In the units of the picture that it cuts",
            [c[0] if c else None for c in cuts],
        )
        shares = [mask_view.share if mask_view else None for mask_view in views]
        columns = [
            words(
                "Tile", "Select to make it active", names, picture=swatches.__getitem__, width=190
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
        reasons = [(mask_view and mask_view.reason) or "" for mask_view in views]
        columns.append(words("Remark", "Why no threshold was found", reasons))
        self.table.show_columns(columns, len(ids))
        self.table.select(comparison.place)
