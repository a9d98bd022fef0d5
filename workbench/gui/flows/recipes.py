"""Presets, and recipes in files."""

from dataclasses import replace
from functools import partial

from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import tooltip
from workbench.model.live.jobs import Job
from workbench.model.recipe.file import load_recipe, preset_names, save_recipe

PRESETS = "Recipe/Preset"


class Recipes:
    def __init__(self, context: WindowContext) -> None:
        self._context = context
        for name in preset_names():
            context.commands.add(
                PRESETS, name, f"Use the {name} preset", partial(self._preset, name)
            )
        context.commands.menu(PRESETS).aboutToShow.connect(self._describe_presets)
        add = partial(context.commands.add, "Recipe")
        tip = "Load a recipe from its file, or from a mask that was exported with it"
        add("Load a recipe…", tip, self._load, keys="Ctrl+L")
        add("Save the recipe…", "Save the recipe as a TOML file", self._save, keys="Ctrl+R")
        context.commands.separate("Recipe")
        for polarity in ("dark", "bright"):
            choose = partial(self._set_polarity, polarity)
            tip = f"Mark what is {polarity}er than the part"
            add(f"{polarity.title()} defects", tip, choose, short=polarity.title(), checked=False)
        context.commands.separate("Recipe")
        context.workspace.changed.connect(self._follow)

    def _preset(self, name: str) -> None:
        recipe = load_recipe(name)
        self._context.workspace.adopt(recipe, "use preset")
        self._context.say(recipe.description)

    def _describe_presets(self) -> None:
        for name in preset_names():
            self._context.commands[name].setToolTip(tooltip(load_recipe(name).description))

    def _set_polarity(self, polarity: str, _checked: bool) -> None:
        self._context.workspace.set_values({"polarity": polarity})
        self._follow()

    def _follow(self) -> None:
        dark = self._context.workspace.recipe.options.polarity == "dark"
        self._context.commands["Dark defects"].setChecked(dark)
        self._context.commands["Bright defects"].setChecked(not dark)

    def _load(self) -> None:
        context, filters = self._context, ["Recipes and exported masks (*.toml *.png *.tif *.tiff)"]
        if path := dialogs.choose_file(context, "Load a recipe", filters):
            adopt = context.workspace.adopt
            context.jobs.submit(
                "files", lambda job: job.send(adopt, load_recipe(path), "load recipe")
            )

    def _save(self) -> None:
        context, inspection = self._context, self._context.workspace.inspection
        path = dialogs.choose_target(context, "Save the recipe", "recipe.toml", ["Recipe (*.toml)"])
        if path is None:
            return
        # It is no longer the preset that it may have started from.
        recipe = replace(inspection.recipe, name=path.stem, description="")

        def work(job: Job) -> None:
            save_recipe(recipe, path, inputs=inspection.paths)
            job.send(context.say, f"Saved {path.name}")

        context.jobs.submit("saving", work, essential=True)
