"""Undo, redo, and clearing what was done by hand."""

from dataclasses import replace
from functools import partial

from workbench.gui.context import WindowContext


class EditMenu:
    def __init__(self, context: WindowContext) -> None:
        self._context, workspace = context, context.workspace
        add = partial(context.commands.add, "Edit")
        add("Undo", "Take back the last change", workspace.undo, keys="Ctrl+Z", icon="undo")
        add("Redo", "Do it again", workspace.redo, keys="Ctrl+Shift+Z Ctrl+Y", icon="redo")
        context.commands.separate("Edit")
        add("Clear the hand edits", "Remove all strokes and false calls here", self._clear_edits)
        clear = partial(workspace.change_markup, "clear examples", examples=())
        add("Clear the painted examples", "Remove the strokes for Tune", clear, short="Clear")
        workspace.changed.connect(self._follow)

    def _follow(self) -> None:
        history = self._context.workspace.history
        for name, label in (("Undo", history.undo_label), ("Redo", history.redo_label)):
            self._context.commands[name].setEnabled(label is not None)
            self._context.commands[name].setText(f"{name} {label}" if label else name)

    def _clear_edits(self) -> None:
        workspace = self._context.workspace
        reviews = tuple(
            replace(review, verdict="open") if review.verdict == "rejected" else review
            for review in workspace.markup.reviews
        )
        workspace.change_markup("clear hand edits", strokes=(), reviews=reviews)
