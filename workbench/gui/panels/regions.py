"""The rule that finds the region, the drawn regions, and the options on which pixels count."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from workbench.algorithms.regions.layout import Rule
from workbench.algorithms.regions.shapes import Polygon, Rectangle, Region
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import (
    STRETCH,
    action_button,
    clear,
    column,
    holding,
    icon_button,
    label,
    row,
    spare_label,
    tooltip,
)
from workbench.gui.widgets.form import Form
from workbench.model.live import products
from workbench.model.live.region_view import RegionView
from workbench.model.recipe.stages import Options

_SWITCHES = {"only_part": "Part", "no_markers": "No markers", "only_weld": "Weld"}
_CORRECT = "Correct the region"


def describe(region: Region) -> str:
    if isinstance(region, Polygon):
        return f"Polygon, {len(region.points)} corners" + ", one image only" * bool(region.only_on)
    assert isinstance(region, Rectangle)
    turned = f", {region.angle:.1f}°" if region.angle else ""
    return f"{wording.title(region.shape)} {region.width:.0f} × {region.height:.0f}{turned}"


class _RegionRow(QWidget):
    def __init__(self, panel: "RegionPanel", index: int) -> None:
        super().__init__()
        self.text = spare_label(muted=False)
        self.leave_out = QCheckBox("Leave out")
        self.leave_out.setToolTip(tooltip("Inspect everything but this region"))
        self.leave_out.clicked.connect(partial(panel.toggle, index))
        remove = icon_button("close", "Remove this region", partial(panel.remove, index))
        remove.setStyleSheet("padding: 0")
        self.setLayout(row(self.text, self.leave_out, remove))


class RegionPanel(QWidget):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context = context
        self.rows: list[_RegionRow] = []
        self._list = column(spacing=2)
        self.options = Form(
            context, Options, context.workspace.set_values, ("ignore_saturated", "separate_regions")
        )
        self.rule = {name: QCheckBox(text) for name, text in _SWITCHES.items()}
        for described in Rule.describe():
            self.rule[described.name].setToolTip(tooltip(described.help))
            self.rule[described.name].clicked.connect(partial(self._switch, described.name))
        self.status = label(wrap=True)
        add = partial(context.commands.add, "Recipe")
        tip = "Find the weld on each image, and search only there"
        add("Find the seam", tip, self._switch_rule, icon="auto-fix", keys="Shift+F")
        tip = "Turn the region that was found into a polygon, for this image alone"
        self.correct = action_button(add(_CORRECT, tip, self._correct, icon="vector-polyline-edit"))
        add("Clear regions", "Inspect the whole image", self._clear)
        switches = row(*self.rule.values(), STRETCH, self.correct)
        self.setLayout(column(switches, self.status, holding(self._list), self.options, spacing=2))
        context.live.changed.connect(self._follow_found)
        context.workspace.changed.connect(self._follow)

    def toggle(self, index: int, _checked: bool = False) -> None:
        regions = list(self._context.workspace.recipe.regions)
        regions[index] = regions[index].model_copy(update={"exclude": not regions[index].exclude})
        self._context.workspace.change_recipe("change region", regions=tuple(regions))

    def remove(self, index: int) -> None:
        regions = self._context.workspace.recipe.regions
        kept = regions[:index] + regions[index + 1 :]
        self._context.workspace.change_recipe("remove region", regions=kept)

    def _switch(self, name: str, on: bool) -> None:
        self._context.workspace.set_values({name: on})

    def _follow(self) -> None:
        recipe = self._context.workspace.recipe
        if len(recipe.regions) != len(self.rows):
            clear(self._list)
            self.rows = [_RegionRow(self, index) for index in range(len(recipe.regions))]
            for line in self.rows:
                self._list.addWidget(line)
        for line, region in zip(self.rows, recipe.regions, strict=True):
            line.text.setText(describe(region))
            line.leave_out.setChecked(region.exclude)
        for name, box in self.rule.items():
            box.setChecked(getattr(recipe.options, name))
        self.options.show_values(recipe.options)
        several = sum(not region.exclude for region in recipe.regions) > 1
        self.options.show_field("separate_regions", several or recipe.options.separate_regions)

    def _follow_found(self, _kind: str = "") -> None:
        context = self._context
        found = context.live.current(products.REGION)
        context.commands[_CORRECT].setEnabled(bool(found and found.polygon))
        self.correct.setVisible(any(context.workspace.recipe.options.switches))
        if found is not None or context.live.opened is None or context.live.error(products.REGION):
            self.status.setText(self._described(found) if found else "")
            colour = theme.WARNING if found and found.warnings else theme.MUTED
            self.status.setStyleSheet(f"color: {colour}")
            self.status.setVisible(bool(self.status.text()))

    def _described(self, found: RegionView) -> str:
        opened = self._context.live.opened
        if found.warnings or found.weld is None or opened is None:
            return " ".join(found.warnings)
        spacing = self._context.workspace.recipe.spacing_for(opened.image)
        weld, unit = found.weld.scaled(spacing), "mm" if spacing else "px"
        return f"Weld found: {weld.length:.0f} {unit} long, {weld.width:.3g} {unit} wide"

    def _switch_rule(self) -> None:
        """Drawn regions would take the weld's place, so they go. Those that leave out stay."""
        recipe = self._context.workspace.recipe
        ruled = recipe.with_values(dict.fromkeys(Rule.model_fields, True))
        left_out = tuple(region for region in recipe.regions if region.exclude)
        self._context.workspace.set_recipe(replace(ruled, regions=left_out), "find the weld")
        self._context.say("The weld is now found on each image.")

    def _correct(self) -> None:
        found, workspace = self._context.live.current(products.REGION), self._context.workspace
        if found is not None and found.polygon is not None:
            regions = (found.polygon, *workspace.recipe.regions)
            workspace.change_recipe("correct the region", regions=regions)
            self._context.say("Drag its corners. It holds for this image alone.")

    def _clear(self) -> None:
        recipe = self._context.workspace.recipe
        whole = recipe.with_values(dict.fromkeys(Rule.model_fields, False))
        self._context.workspace.set_recipe(replace(whole, regions=()), "clear regions")
