"""The commands that make, name, close and step through tiles."""

from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit

from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.model.inspection.comparison import usual_methods

DUPLICATE, RENAME, CLOSE = "Duplicate the tile", "Rename the tile", "Close the tile"
TRY_ALL, USUAL = "Try all", "Usual methods"


class Variants:
    def __init__(self, context: WindowContext) -> None:
        self._context, add = context, partial(context.commands.add, "Compare")
        tip = "See every method's mask, the best first"
        add(TRY_ALL, tip, context.live.try_all, keys="Ctrl+T", checked=False)
        tip = "Tick just the usual methods and the active one"
        add(USUAL, tip, self._usual, short="Usual", keys="Ctrl+Shift+T")
        context.commands.separate("Compare")
        tip = "Make a copy of the active tile, to change by itself"
        add(DUPLICATE, tip, self._duplicate, keys="Ctrl+D", icon="content-duplicate")
        add(f"{RENAME}…", "Name the active tile", self._rename, keys="F2", icon="pencil-outline")
        add(CLOSE, "Close the active tile", self._close, keys="Ctrl+Shift+W", icon="close")
        add("Next tile", "Make the next tile active", partial(self._step, 1), keys="N")
        tip = "Make the previous tile active"
        add("Previous tile", tip, partial(self._step, -1), keys="Shift+N")
        context.live.changed.connect(self._follow)

    def _follow(self) -> None:
        context = self._context
        context.commands[TRY_ALL].setChecked(context.live.trying)
        context.commands[CLOSE].setEnabled(len(context.workspace.comparison) > 1)

    def _usual(self) -> None:
        active = self._context.workspace.comparison.active
        own = [active.recipe.method] if active.linked else []
        self._context.workspace.compare([*usual_methods(), *own])

    def _duplicate(self) -> None:
        workspace, comparison = self._context.workspace, self._context.workspace.comparison
        workspace.set_comparison(comparison.duplicating(comparison.active.id), "duplicate tile")

    def _close(self) -> None:
        workspace, comparison = self._context.workspace, self._context.workspace.comparison
        workspace.set_comparison(comparison.closing(comparison.active.id), "close tile")

    def _rename(self) -> None:
        workspace, active = self._context.workspace, self._context.workspace.comparison.active
        name, form = QLineEdit(active.name, placeholderText="After its method"), QFormLayout()
        form.addRow("Name", name)
        if dialogs.confirm_form(self._context.window, RENAME, form, "Rename"):
            renamed = workspace.comparison.renaming(active.id, name.text())
            workspace.set_comparison(renamed, "rename tile")

    def _step(self, by: int) -> None:
        comparison = self._context.workspace.comparison
        self._context.workspace.activate(comparison.ids[(comparison.place + by) % len(comparison)])
