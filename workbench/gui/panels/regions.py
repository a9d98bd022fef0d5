"""The list of regions, and the options on which pixels count."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from workbench.algorithms.regions.seam import find_seam
from workbench.algorithms.regions.shapes import Polygon, Rectangle, Region
from workbench.gui import wording
from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import (
    clear,
    column,
    holding,
    icon_button,
    row,
    spare_label,
    tooltip,
)
from workbench.gui.widgets.form import Form
from workbench.model.live.jobs import Job
from workbench.model.recipe.stages import Options


def describe(region: Region) -> str:
    if isinstance(region, Polygon):
        return f"Polygon, {len(region.points)} corners"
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
        self.setLayout(column(holding(self._list), self.options, spacing=2))
        add = partial(context.commands.add, "Recipe")
        tip = "Find the weld seam, and make it the region"
        add("Find the seam", tip, self._find_seam, icon="auto-fix", keys="Shift+F")
        clear_all = partial(context.workspace.change_recipe, "clear regions", regions=())
        add("Clear regions", "Inspect the whole image", clear_all)
        context.workspace.changed.connect(self._follow)

    def toggle(self, index: int, _checked: bool = False) -> None:
        regions = list(self._context.workspace.recipe.regions)
        regions[index] = regions[index].model_copy(update={"exclude": not regions[index].exclude})
        self._context.workspace.change_recipe("change region", regions=tuple(regions))

    def remove(self, index: int) -> None:
        regions = self._context.workspace.recipe.regions
        kept = regions[:index] + regions[index + 1 :]
        self._context.workspace.change_recipe("remove region", regions=kept)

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
        self.options.show_values(recipe.options)
        several = sum(not region.exclude for region in recipe.regions) > 1
        self.options.show_field("separate_regions", several or recipe.options.separate_regions)

    def _find_seam(self) -> None:
        context = self._context
        opened, recipe = context.live.opened, context.workspace.recipe
        if opened is None:
            return

        def use(seam: Region | None) -> None:
            if seam is None:
                context.banner.warn("No weld seam was found. Draw a region instead.")
            elif context.live.opened is opened:
                left_out = (region for region in context.workspace.recipe.regions if region.exclude)
                context.workspace.change_recipe("find seam", regions=(seam, *left_out))

        def find(job: Job) -> None:
            job.send(use, find_seam(opened.pipeline.original(recipe)))

        context.jobs.submit("pipeline", find, key="seam", label="Finding the seam")
