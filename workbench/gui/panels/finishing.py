"""An image's result, and the line above it that says when it keeps a recipe of its own."""

from dataclasses import replace
from functools import partial
from typing import get_args

from PySide6.QtWidgets import QFrame, QPlainTextEdit

from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import action_button, column, label, row, spare_label
from workbench.model.findings.changes import changes
from workbench.model.findings.findings import find
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.markup import Decision
from workbench.model.live.jobs import Job

_UPDATE, _SHARE, _REOPEN = (
    "Bring this image up to date",
    "Use this image's recipe from now on",
    "Result: open",
)


class FinishingBar(QFrame):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, add = context, partial(context.commands.add, "Indications")
        self.setObjectName("bar")
        for result, keys in zip(get_args(Decision), ("", "F6", "F7", "F8"), strict=True):
            tip = "Let this image change again" if result == "open" else "Finish this image"
            short = "Reopen" if result == "open" else ""
            add(
                f"Result: {result}",
                tip,
                partial(self._decide, result),
                keys=keys,
                short=short,
                checked=False,
            )
        tip = "See what the recipe of the other images would change here, and take it"
        add(f"{_UPDATE}…", tip, self._compare, short="Update…")
        add(_SHARE, "Make it the recipe of the images not yet judged", self._share)
        context.commands.separate("Indications")
        self.text = spare_label(muted=False)
        self._buttons = [action_button(context.commands[name]) for name in (_UPDATE, _REOPEN)]
        self.setLayout(row(self.text, *self._buttons, margin=3))
        self.hide()
        context.workspace.changed.connect(self._follow)
        context.workspace.refused.connect(self._explain)

    def _follow(self) -> None:
        commands, workspace = self._context.commands, self._context.workspace
        markup, own = workspace.markup, workspace.inspection.parked is not None
        for result in get_args(Decision):
            commands[f"Result: {result}"].setChecked(result == markup.result)
        for name in (_UPDATE, _SHARE):
            commands[name].setEnabled(own)
        said = [f"Finished: {markup.result}."] * markup.finished
        said += ["This image keeps the recipe that it was judged by."] * own
        said += ["Changes here go to it alone."] * (own and not markup.finished)
        self.text.setText(" " + " ".join(said))
        for button, shown in zip(self._buttons, (own, markup.finished), strict=True):
            button.setVisible(shown)
        self.setVisible(bool(said))

    def _explain(self, why: str) -> None:
        self._context.banner.warn(why, {"Reopen it": partial(self._decide, "open")})

    def _decide(self, result: Decision, _checked: bool = True) -> None:
        self._context.workspace.change_markup("set result", result=result)
        self._follow()

    def _share(self) -> None:
        workspace = self._context.workspace
        workspace.change(replace(workspace.inspection, parked=None), "use recipe")

    def _compare(self) -> None:
        opened, before = self._context.live.opened, self._context.workspace.inspection
        if opened is None:
            return

        def work(job: Job) -> None:
            old, new = (
                find(opened.pipeline, one.recipe, one.entry.markup)
                for one in (before, before.updated())
            )
            job.send(self._offer, before, list(changes(old, new)))

        self._context.jobs.submit("pipeline", work, key="update", label="Comparing the recipes")

    def _offer(self, before: Inspection, lines: list[str]) -> None:
        workspace = self._context.workspace
        if workspace.inspection != before:
            return
        lines += [
            f"Result: from {before.entry.markup.result} to open"
        ] * before.entry.markup.finished
        listed = QPlainTextEdit(readOnly=True)
        listed.setPlainText("\n".join(lines or ["Nothing"]))
        content = column(label(f"On {before.entry.name}, this would change:", wrap=True), listed)
        if dialogs.confirm_form(self._context.window, _UPDATE, content, "Update"):
            workspace.change(before.updated(), "update image")
