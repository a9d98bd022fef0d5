"""The table of indications, where the operator steps through them and gives a verdict."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import get_args

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QScrollArea

from workbench.algorithms.measure.limits import PlainLimits
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.page import Page
from workbench.gui.widgets.controls import (
    Choice,
    action_button,
    column,
    holding,
    row,
    spare_label,
    tooltip,
)
from workbench.gui.widgets.form import Form
from workbench.gui.widgets.table import Column, Table, numbers, words
from workbench.lazy import lazy_imports
from workbench.model.findings.defect_types import DEFECT_TYPES
from workbench.model.findings.findings import Findings
from workbench.model.inspection.markup import VERDICT_WORDS, Decision, Verdict
from workbench.model.live import products

with lazy_imports():
    from workbench.gui.panels.rules import edit_rules

_CONTEXT_PIXELS = 40
_LIMITS = "Show my limits"


def add_commands(context: WindowContext, page: Callable[[], "IndicationsPage"]) -> None:
    add = partial(context.commands.add, "Indications")
    for text, tip, run, keys, icon in (
        ("Next indication", "Zoom to the next indication", lambda: page().table.step(1),
         "W", "chevron-down"),
        ("Previous indication", "Zoom to the previous indication", lambda: page().table.step(-1),
         "Shift+W", "chevron-up"),
        ("Confirm", "Confirm this indication and go on", lambda: page().judge("confirmed"),
         "C", "check"),
        ("False call", "This is no defect: take it out of the mask and go on",
         lambda: page().judge("rejected"), "X Del", "close"),
        ("Reopen", "Take the verdict back", lambda: page().judge("open"), "U", "backup-restore"),
        ("Name the type", "Say what kind of defect this is", lambda: page().table.edit_cell("Type"),
         "Y", ""),
        ("Write a note", "Add a note to this indication", lambda: page().table.edit_cell("Note"),
         "Shift+Y", ""),
    ):  # fmt: skip
        add(text, tip, run, keys=keys, icon=icon)
    for key, kind in DEFECT_TYPES.items():
        tip, name = "Confirm this indication as of that type, and go on", partial(_name, page, kind)
        context.commands.add("Indications/Confirm as", kind, tip, name, keys=key)
    context.commands.separate("Indications")
    tip = "Set your own limits on size, count and share of area"
    add(_LIMITS, tip, lambda shown: page().refresh(), short="Limits", checked=False)
    tip = "Judge by rules on types, neighbours, stretches of weld and the wall thickness"
    add("Acceptance rules…", tip, partial(edit_rules, context), icon="gavel")


def _name(page: Callable[[], "IndicationsPage"], kind: str) -> None:
    page().judge("confirmed", kind=kind)


class IndicationsPage(Page):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context, ("findings", "state"))
        self._findings: Findings | None = None
        self.table = Table()
        self.table.chosen.connect(self._zoom_to)
        self.summary = spare_label(muted=False)
        self.limits = Form(context, PlainLimits, self._set_limits)
        self.limits.show_names({"diameter": "equal-area diameter"})
        self.limits.setContentsMargins(6, 4, 6, 4)
        self._side = QScrollArea(widgetResizable=True)
        commands = context.commands
        rules = action_button(commands["Acceptance rules"], text=True)
        self._side.setWidget(holding(column(rules, self.limits, None, spacing=0)))
        self._side.setFixedWidth(250)
        steps = (action_button(commands[f"{way} indication"]) for way in ("Previous", "Next"))
        verdicts = (action_button(commands[name], text=True) for name in ("Confirm", "False call"))
        results = ((one, f"Result: {one}") for one in get_args(Decision))
        self.result = Choice(results, lambda one: commands[f"Result: {one}"].trigger())
        self.result.setToolTip(tooltip("The image's result. Any but open finishes it"))
        self.result.setAccessibleName("Result")
        limits = action_button(commands[_LIMITS])
        top = row(*steps, *verdicts, self.summary, self.result, limits, margin=2)
        self.setLayout(column(top, row(self.table, self._side, spacing=0), spacing=0))
        context.display.events.selected.connect(self._follow_selection)

    def hideEvent(self, event: object) -> None:
        self._show(None)  # the findings hold full-size arrays

    def refresh(self) -> None:
        self._side.setVisible(self.context.commands[_LIMITS].isChecked())
        self.result.show_value(self.context.workspace.markup.result)
        limits = self.context.workspace.recipe.limits
        self.limits.show_values(limits)
        self.limits.show_field("diameter", limits.diameter is not None)  # only a recipe brings it
        if self.isVisible():
            self._show(self.context.live.get(products.FINDINGS))

    def judge(self, verdict: Verdict, **more: str) -> None:
        if self.table.row is not None:
            self._review("verdict", self.table.row, verdict, **more)
            self.table.step(verdict != "open")

    def _show(self, findings: Findings | None) -> None:
        if findings is self._findings:
            return
        self._findings = findings
        if findings is None:
            self.table.show_columns((), 0)
            self.summary.clear()
            return
        count, unit = len(findings.indications), findings.indications.unit
        self.table.show_columns(self._columns(findings), count, partial(_colour, findings))
        self.limits.show_units(
            dict.fromkeys(("length", "rounded_length", "diameter", "span"), unit)
        )
        kept = int(findings.kept.sum())
        said = wording.counted(kept, "indication") if count else "Nothing was found"
        said += f", {findings.tally.open:,} open" * bool(findings.reviews)
        said += f", {wording.counted(count - kept, 'false call')}" * (count > kept)
        said += ". Sizes are in pixels: the image has no calibration" * (unit == "px")
        self.summary.setText(" ".join((f"  {said}.", *findings.doubts, *findings.breaches)))
        self.summary.setToolTip(tooltip("\n".join((*findings.doubts, *findings.breaches))))
        calm = theme.WARNING if findings.doubts else theme.MUTED
        self.summary.setStyleSheet(f"color: {theme.ERROR if findings.breaches else calm}")
        self._follow_selection()

    def _columns(self, findings: Findings) -> list[Column]:
        found = findings.indications
        unit, (x, y) = found.unit, found.position
        short = partial(wording.number, digits=3)
        place = ("{:.0f}" if unit == "px" else "{:.2f}").format

        def said(name: str, heading: str, help: str, width: int) -> Column:
            texts = {index: getattr(review, name) for index, review in findings.reviews.items()}
            if name == "verdict":
                texts = {index: VERDICT_WORDS[verdict] for index, verdict in texts.items()}

            def text(index: int) -> str:
                return str(texts.get(index, ""))

            def keys() -> np.ndarray:
                return np.array([text(index) for index in range(len(found))])

            edit = None if name == "verdict" else partial(self._review, name)
            choices = sorted(DEFECT_TYPES.values()) if name == "kind" else ()
            return Column(heading, help, text, keys, edit=edit, width=width, choices=choices)

        return [
            numbers("#", "Its number, as in every export", found.numbers, "{:.0f}".format),
            said(
                "verdict",
                "Verdict",
                "C confirms, X is a false call, U reopens",
                78,
            ),
            *([_changes(findings)] if findings.reopened else []),
            *_sureness(findings),
            numbers(f"Length {unit}", "The greatest Feret diameter", found.length, short),
            numbers(f"Width {unit}", "The least Feret diameter", found.width, short),
            Column(
                "Shape",
                "Linear if longer than three times its width",
                lambda index: "linear" if found.linear[index] else "rounded",
                lambda: found.linear,
                width=68,
            ),
            Column(
                "Over limit",
                "The limits that it exceeds",
                findings.flags,
                lambda: ~findings.flagged,
            ),
            said("kind", "Type", "Y offers a list; the keys 2 to 9 and 0 pick from it", 150),
            *(
                numbers(f"{way} {unit}", f"{way} the weld's centre line", values, place)
                for way, values in zip(("Along", "Across"), findings.on_weld, strict=True)
                if findings.result.region.weld
            ),
            numbers(f"x {unit}", "The centre, from the left edge", x, place),
            numbers(f"y {unit}", "The centre, from the top edge", y, place),
            *(
                numbers(f"{axis} px", "The same in pixels", values, "{:.0f}".format)
                for axis, values in (("x", found.x), ("y", found.y))
                if unit != "px"
            ),
            numbers(f"Area {unit}²", "The area", found.area, short),
            numbers(f"Diameter {unit}", "Of the disc with the same area", found.diameter, short),
            numbers(
                "Angle", "Anticlockwise from the horizontal", found.orientation, "{:.0f}°".format
            ),
            numbers("Contrast", "Its mean less its surround's", found.contrast, short),
            numbers("CNR", "Contrast-to-noise ratio", found.cnr, short),
            said("note", "Note", "Double-click to write one", 160),
        ]

    def _review(self, name: str, index: int, value: str, **more: str) -> None:
        workspace = self.context.workspace
        if self._findings is not None:
            reviews = self._findings.reviewed([index], workspace.markup, **{name: value}, **more)
            workspace.change_markup(f"set {name}", reviews=reviews)

    def _zoom_to(self, index: int) -> None:
        if self._findings is not None:
            found = self._findings.indications
            top, left, bottom, right = found.boxes[index].tolist()
            margin = max(_CONTEXT_PIXELS, (right - left + bottom - top) / 8)
            box = QRectF(left, top, right - left, bottom - top)
            self.context.viewport.look_at(box.adjusted(-margin, -margin, margin, margin))
            self.context.display.selected = tuple(found.anchors[index].tolist())

    def _follow_selection(self) -> None:
        pixel, findings = self.context.display.selected, self._findings
        self.table.select(findings.indications.index_at(*pixel) if pixel and findings else None)

    def _set_limits(self, values: Mapping[str, object], gesture: Hashable) -> None:
        limits = self.context.workspace.recipe.limits.changed(values, "limits")
        self.context.workspace.change_recipe("change limits", gesture, limits=limits)


def _sureness(findings: Findings) -> list[Column]:
    tip = "Its highest point on the map. Sort by it to review the surest first"
    sureness = findings.sureness
    return [] if sureness is None else [numbers("Sureness", tip, sureness, "{:.1f}".format)]


def _changes(findings: Findings) -> Column:
    said = [findings.reopened.get(index, "") for index in range(len(findings.indications))]
    return words("Changed", "Why its verdict no longer holds", said, width=190)


def _colour(findings: Findings, index: int) -> str | None:
    if not findings.kept[index]:
        return theme.DISABLED
    if findings.flagged[index]:
        return theme.ERROR
    return theme.WARNING if index in findings.reopened else None
