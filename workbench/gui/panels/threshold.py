"""The active method: its advice and its parameters."""

from collections.abc import Hashable, Mapping

from PySide6.QtWidgets import QWidget

from workbench.algorithms.image.colour import PLANES
from workbench.algorithms.registry import METHODS
from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import Choice, clear, column, holding, label, row, tooltip
from workbench.gui.widgets.form import Form
from workbench.model.recipe.markers import in_force
from workbench.model.recipe.stages import Options


class ThresholdPanel(QWidget):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context = context
        self._shown: object = None
        self.form: Form | None = None
        workspace = context.workspace
        self.method = Choice(((entry.id, entry.name) for entry in METHODS), self._choose)
        self.method.setMaxVisibleItems(24)
        self.method.setMinimumWidth(120)
        self.method.setToolTip(tooltip("The active method: its mask is the one that is exported"))
        self.polarity = Choice(
            (("dark", "Dark defects"), ("bright", "Bright defects")),
            lambda polarity: workspace.set_values({"polarity": polarity}),
        )
        self.polarity.setToolTip(tooltip("Whether defects are darker or brighter than the part"))
        self._advice = label(muted=True, wrap=True)
        self._plane = Form(context, Options, workspace.set_values, ("plane",))
        self._slot = column()
        choices = row(self.method, self.polarity)
        choices.setStretch(0, 1)
        self.setLayout(column(choices, self._advice, self._plane, holding(self._slot)))
        self._plane.hide()
        tip = "Give the active method the preset's parameters again"
        context.commands.add(
            "Recipe", "Reset parameters", tip, workspace.reset_parameters, icon="restore"
        )
        context.live.changed.connect(self._follow)

    def _follow(self, kind: str) -> None:
        if kind not in ("state", "image"):
            return
        recipe, opened = self._context.workspace.recipe, self._context.live.opened
        entry = METHODS[recipe.method]
        own = set(entry.parameters.model_fields) - recipe.delegated()
        if (entry.id, own) != self._shown or self.form is None:
            self._shown = entry.id, own
            self.method.show_value(entry.id)
            self._advice.setText(entry.advice)
            clear(self._slot)
            self.form = Form(self._context, entry.parameters, self._edit, own)
            self._slot.addWidget(self.form)
        preset = self._context.workspace.comparison.origin.parameters(entry.id)
        self.form.show_values(recipe.parameters().model_copy(update=in_force(recipe)), preset)
        if entry.reads_colour:
            planes = PLANES[dict(recipe.parameters())["space"]]
            self.form.show_names(dict(zip(("first", "second", "third"), planes, strict=True)))
        self.polarity.show_value(recipe.options.polarity)
        self._plane.show_values(recipe.options)
        self._plane.setVisible(opened is not None and opened.image.pixels.ndim == 3)

    def _choose(self, method: str) -> None:
        workspace = self._context.workspace
        workspace.set_recipe(workspace.recipe.with_method(method), "choose method")

    def _edit(self, values: Mapping[str, object], gesture: Hashable) -> None:
        parameters, stored = self._context.workspace.recipe.parameters(), dict(values)
        for name, value in values.items():
            if name in parameters.markers() and isinstance(value, int | float):
                stored[name] = parameters.stored(name, value)
        self._context.workspace.set_values(stored, gesture)
