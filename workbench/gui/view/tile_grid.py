"""The variants' masks, side by side."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QToolButton

from workbench.algorithms.registry import METHODS
from workbench.gui import wording
from workbench.gui.context import WindowContext
from workbench.gui.flows.variants import CLOSE, DUPLICATE, RENAME
from workbench.gui.view import layers
from workbench.gui.view.rendering import Overlay
from workbench.gui.view.tile import Tile
from workbench.gui.view.tile_sheet import TileSheet
from workbench.gui.widgets.controls import action_button, holding, icon_button, row
from workbench.model.inspection.comparison import Variant
from workbench.model.live import products


class TileGrid(TileSheet[int]):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context)
        context.display.events.enlarged.connect(self.place)

    def listed(self) -> Sequence[int]:
        return self.context.workspace.comparison.ids

    def visible(self) -> Sequence[int]:
        return [id for id in self.listed() if self.context.display.enlarged in (None, id)]

    def follow(self, kind: str = "state") -> None:
        if self.context.display.enlarged not in self.listed():
            self.context.display.enlarged = None
        super().follow(kind)

    def make(self, key: int) -> Tile:
        context, enlarge = self.context, partial(self._enlarge, key)
        buttons = [action_button(context.commands[name]) for name in (DUPLICATE, RENAME, CLOSE)]
        buttons.insert(
            2, icon_button("arrow-expand", "Enlarge this tile, or go back to all", enlarge)
        )
        tile = Tile(
            context, self.renderer, partial(self._overlay, key), holding(row(*buttons, spacing=0))
        )
        tile.canvas.clicked.connect(lambda: context.workspace.activate(key))
        tile.canvas.double_clicked.connect(enlarge)
        return tile

    def describe(self, key: int, tile: Tile) -> None:
        live, comparison = self.context.live, self.context.workspace.comparison
        variant, title, active = (
            comparison[key],
            comparison.titles[key],
            key == comparison.active.id,
        )
        for button in tile.corner.findChildren(QToolButton):
            # The commands act on the active tile, so only that one offers them.
            button.setVisible(active or button.defaultAction() is None)
        mask_view, error = live.mask_view(key), live.error(products.MASK.of(key))
        notice = str(error) if error else (mask_view and mask_view.reason) or ""
        tile.describe(title, self._figures(variant), self.context.colours[key], active, notice)
        tile.advise(f"{title}\n{METHODS[variant.recipe.method].advice}")

    def _figures(self, variant: Variant) -> str:
        live, recipe, figures = self.context.live, variant.recipe, []
        mask_view = live.mask_view(variant.id)
        shift = wording.shift(dict(recipe.parameters()).get("shift") or ())
        if mask_view and mask_view.thresholds:
            figures.append(
                f"T {wording.thresholds(mask_view.thresholds, bool(recipe.measure))}{shift}"
            )
        elif METHODS[recipe.method].family == "Local":
            figures.append(f"local{shift}")
        if mask_view is not None and mask_view.preview:
            figures.append("preview")
        elif not live.is_current(products.MASK.of(variant.id)):
            figures.append("updating…")
        elif mask_view is not None and mask_view.share is not None:
            figures.append(wording.percent(mask_view.share))
            scores = live.current(products.SCORES.of(variant.id))
            if scores is not None and scores.dice is not None:
                figures.append(f"Dice {scores.dice:.2f}")
        return "   ".join(figures)

    def _overlay(self, id: int) -> Overlay | None:
        context = self.context
        return layers.tile_overlay(context, context.live.mask_view(id), context.colours[id])

    def _enlarge(self, id: int) -> None:
        display = self.context.display
        display.enlarged = id if display.enlarged is None else None
