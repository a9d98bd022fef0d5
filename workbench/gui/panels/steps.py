"""An ordered list of enhancement or clean-up steps, each of which can be switched off."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from workbench.algorithms.registry import Catalogue
from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import (
    STRETCH,
    clear,
    column,
    holding,
    icon_button,
    label,
    row,
    tooltip,
)
from workbench.gui.widgets.form import Form
from workbench.model.recipe.stages import Step


class StepsPanel(QWidget):
    def __init__(
        self,
        context: WindowContext,
        stage: Literal["enhance", "cleanup"],
        catalogue: Catalogue[Any],
        hint: str,
    ) -> None:
        """The `hint` is shown while there are no steps."""
        super().__init__()
        self._context, self._stage, self._catalogue = context, stage, catalogue
        self._ids: list[str] = []
        self.rows: list[tuple[QCheckBox, Form]] = []
        self._list = column(spacing=6)
        self.hint = label(hint, muted=True, wrap=True)
        self.setLayout(column(self.hint, self._list, spacing=0))
        path = f"Recipe/Add {catalogue.kind}"
        self.menu: QMenu = context.commands.menu(path)
        for entry in catalogue:
            add = partial(self._add, entry.id)
            context.commands.add(path, entry.name, entry.advice, add, name=f"Add {entry.id}")
        context.workspace.changed.connect(self._follow)

    @property
    def _steps(self) -> tuple[Step, ...]:
        steps: tuple[Step, ...] = getattr(self._context.workspace.recipe, self._stage)
        return steps

    def _follow(self) -> None:
        steps = self._steps
        self.hint.setVisible(not steps)
        if [step.id for step in steps] != self._ids:
            self._ids = [step.id for step in steps]
            clear(self._list)
            self.rows = [self._make_row(index, step) for index, step in enumerate(steps)]
        for (switch, form), step in zip(self.rows, steps, strict=True):
            switch.setChecked(step.enabled)
            preset = getattr(self._context.workspace.comparison.origin, self._stage)
            form.show_values(
                step.parameters, {one.id: one.parameters for one in preset}.get(step.id)
            )
            form.setEnabled(step.enabled)

    def _make_row(self, index: int, step: Step) -> tuple[QCheckBox, Form]:
        entry = self._catalogue[step.id]
        switch = QCheckBox(entry.name)
        switch.setToolTip(tooltip(entry.advice))
        switch.clicked.connect(lambda: self._replace(index, None, enabled=switch.isChecked()))
        earlier = icon_button("chevron-up", "Do this step earlier", partial(self._swap, index - 1))
        later = icon_button("chevron-down", "Do this step later", partial(self._swap, index))
        remove = icon_button("close", "Remove this step", partial(self._remove, index))
        earlier.setEnabled(index > 0)
        later.setEnabled(index < len(self._ids) - 1)
        for small in (earlier, later, remove):
            small.setStyleSheet("padding: 0")
        form = Form(self._context, entry.parameters, partial(self._edit, index))
        form.setContentsMargins(20, 0, 0, 0)
        heading = row(switch, STRETCH, earlier, later, remove, spacing=2)
        self._list.addWidget(holding(column(heading, form, spacing=1)))
        return switch, form

    def _set(self, steps: list[Step], change: str, gesture: Hashable = None) -> None:
        self._context.workspace.change_recipe(change, gesture, **{self._stage: tuple(steps)})

    def _add(self, id: str) -> None:
        step, recipe = Step.of(self._catalogue, id), self._context.workspace.recipe
        steps = recipe.with_step(step).enhance if self._stage == "enhance" else (*self._steps, step)
        self._set(list(steps), "add step")

    def _remove(self, index: int) -> None:
        self._set([step for at, step in enumerate(self._steps) if at != index], "remove step")

    def _swap(self, first: int) -> None:
        steps = list(self._steps)
        steps[first], steps[first + 1] = steps[first + 1], steps[first]
        self._set(steps, "move step")

    def _edit(self, index: int, values: Mapping[str, object], gesture: Hashable) -> None:
        step = self._steps[index]
        self._replace(index, gesture, parameters=step.parameters.changed(values, step.id))

    def _replace(self, index: int, gesture: Hashable, **changes: Any) -> None:
        steps = list(self._steps)
        steps[index] = replace(steps[index], **changes)
        self._set(steps, "change step", gesture)
