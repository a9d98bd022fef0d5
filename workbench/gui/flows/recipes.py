"""Presets, and recipes in files."""

from dataclasses import replace
from functools import partial

from workbench.gui import dialogs
from workbench.gui.controls import tooltip
from workbench.gui.desk import Desk
from workbench.model.jobs import Job
from workbench.model.recipe import Recipe
from workbench.model.recipe_file import load_recipe, preset_names, save_recipe

PRESETS = "Recipe/Preset"


class Recipes:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        for name in preset_names():
            desk.commands.add(PRESETS, name, f"Use the {name} preset", partial(self._preset, name))
        desk.commands.separate(PRESETS)
        tip = "Otsu on the image as it is, with nothing enhanced or cleaned up"
        desk.commands.add(
            PRESETS, "plain", tip, lambda: desk.workspace.adopt(Recipe(), "use preset")
        )
        desk.commands.menu(PRESETS).aboutToShow.connect(self._describe_presets)
        add = partial(desk.commands.add, "Recipe")
        tip = "Load a recipe from its file, or from a mask that was exported with it"
        add("Load a recipe…", tip, self._load, keys="Ctrl+L")
        add("Save the recipe…", "Save the recipe as a TOML file", self._save, keys="Ctrl+R")
        desk.commands.separate("Recipe")
        for polarity in ("dark", "bright"):
            choose = partial(self._set_polarity, polarity)
            tip = f"Mark what is {polarity}er than the part"
            add(f"{polarity.title()} defects", tip, choose, short=polarity.title(), checked=False)
        desk.commands.separate("Recipe")
        desk.workspace.changed.connect(self._follow)

    def _preset(self, name: str) -> None:
        recipe = load_recipe(name)
        self._desk.workspace.adopt(recipe, "use preset")
        self._desk.say(recipe.description)

    def _describe_presets(self) -> None:
        for name in preset_names():
            self._desk.commands[name].setToolTip(tooltip(load_recipe(name).description))

    def _set_polarity(self, polarity: str, _checked: bool) -> None:
        self._desk.workspace.set_values({"polarity": polarity})
        self._follow()

    def _follow(self) -> None:
        dark = self._desk.workspace.recipe.options.polarity == "dark"
        self._desk.commands["Dark defects"].setChecked(dark)
        self._desk.commands["Bright defects"].setChecked(not dark)

    def _load(self) -> None:
        desk, filters = self._desk, ["Recipes and exported masks (*.toml *.png *.tif *.tiff)"]
        if path := dialogs.choose_file(desk, "Load a recipe", filters):
            adopt = desk.workspace.adopt
            desk.jobs.submit("files", lambda job: job.send(adopt, load_recipe(path), "load recipe"))

    def _save(self) -> None:
        desk, inspection = self._desk, self._desk.workspace.inspection
        path = dialogs.choose_target(desk, "Save the recipe", "recipe.toml", ["Recipe (*.toml)"])
        if path is None:
            return
        # It is no longer the preset that it may have started from.
        recipe = replace(inspection.recipe, name=path.stem, description="")

        def work(job: Job) -> None:
            save_recipe(recipe, path, inputs=inspection.paths)
            job.send(desk.say, f"Saved {path.name}")

        desk.jobs.submit("saving", work, essential=True)
