"""Try all: every method's mask, the best first, to keep with one click."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from workbench.algorithms.registry import METHODS
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.view import layers
from workbench.gui.view.rendering import Overlay
from workbench.gui.view.tile import Tile
from workbench.gui.view.tile_sheet import TileSheet, scrolled
from workbench.gui.widgets.controls import button, column, row, spare_label, tooltip
from workbench.model.inspection.comparison import Variant
from workbench.model.live import products
from workbench.model.live.gallery import Group
from workbench.model.recipe.pipeline import mask_inputs

_LEAST_HEIGHT, _WIDTHS = 90, (300, 700)
"""Of a mask that can still be judged; a strip gets its width before that height."""


class GallerySheet(TileSheet[str]):
    unfolded = False

    def place(self) -> None:
        super().place()
        self.context.live.look_at(self.in_view())

    def scrollContentsBy(self, right: int, down: int) -> None:
        super().scrollContentsBy(right, down)
        self.context.live.look_at(self.in_view())

    def in_view(self) -> set[str]:
        shown = self.viewport().rect().translated(0, self.verticalScrollBar().value())
        return {key for key, tile in self.tiles.items() if tile.geometry().intersects(shown)}

    def listed(self) -> Sequence[str]:
        if (gallery := self.context.live.gallery()) is None:
            return ()
        folded = (*gallery.floods, *gallery.empties) if self.unfolded else ()
        return [one.method for one in (*(group.best for group in gallery.groups), *folded)]

    def grid(self, count: int, room: QSize, aspect: float) -> tuple[int, QSize]:
        least = min(max(round(_LEAST_HEIGHT * aspect), _WIDTHS[0]), _WIDTHS[1])
        return scrolled(room, least, aspect)

    def make(self, key: str) -> Tile:
        keep = button("Keep", "Give it a tile in the comparison", partial(self._keep, key))
        tile = Tile(self.context, self.renderer, partial(self._overlay, key), keep)
        tile.canvas.double_clicked.connect(keep.click)
        return tile

    def describe(self, key: str, tile: Tile) -> None:
        trial, gallery = self.context.live.trial(key), self.context.live.gallery()
        if trial is None or gallery is None:
            return
        title, figures = METHODS[key].name, [wording.percent(trial.view.share or 0)]
        figures[0] = f"about {figures[0]}, preview" if trial.view.preview else figures[0]
        advice = [METHODS[key].advice]
        if group := self._group(key):
            title = f"{gallery.groups.index(group) + 1}. {title}"
            figures.append(f"{'Dice' if gallery.by_reference else 'agreement'} {group.score:.2f}")
            if alike := ", ".join(METHODS[method].name for method in group.alike):
                figures.append(f"like {alike}")
                advice.append(f"Nearly the same mask: {alike}.")
        kept = self._kept(key) is not None
        assert isinstance(tile.corner, QPushButton)
        tile.corner.setText("Kept" if kept else "Keep")
        tile.corner.setEnabled(not kept)
        tile.describe(title, "   ".join(figures), self._colour(key), kept, trial.view.reason or "")
        tile.advise("\n".join(advice))

    def _group(self, method: str) -> Group | None:
        gallery = self.context.live.gallery()
        groups = gallery.groups if gallery else ()
        return next((group for group in groups if group.best.method == method), None)

    def _kept(self, method: str) -> Variant | None:
        workspace = self.context.workspace
        wanted = mask_inputs(workspace.recipe.with_method(method))
        same = (one for one in workspace.comparison if mask_inputs(one.recipe) == wanted)
        return next((one for one in same if one.tie != "passing"), None)

    def _colour(self, method: str) -> str:
        kept = self._kept(method)
        return theme.FALSE_MARK if kept is None else self.context.colours[kept.id]

    def _overlay(self, method: str) -> Overlay | None:
        trial = self.context.live.trial(method)
        return layers.tile_overlay(
            self.context, trial.view if trial else None, self.tiles[method].colour
        )

    def _keep(self, method: str) -> None:
        workspace = self.context.workspace
        workspace.set_comparison(workspace.comparison.keeping(method), "keep tile")


class GalleryView(QWidget):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context, self.sheet = context, GallerySheet(context)
        self.remark = spare_label(muted=False)
        self.folded = QCheckBox()
        self.folded.setToolTip(tooltip("Masks of over a quarter of the region, and empty ones"))
        self.folded.toggled.connect(self._unfold)
        self.done = button(
            "Done", "Go back to the comparison", partial(context.live.try_all, False)
        )
        self.setLayout(
            column(row(self.remark, self.folded, self.done, margin=4), self.sheet, spacing=0)
        )
        context.live.changed.connect(self._follow)

    def _unfold(self, unfolded: bool) -> None:
        self.sheet.unfolded = unfolded
        self.sheet.follow()

    def _follow(self) -> None:
        live = self._context.live
        if not live.trying:
            return
        gallery = live.gallery()
        self.folded.setVisible(gallery is not None and bool(gallery.floods or gallery.empties))
        if gallery is None:
            self.remark.setText("Stopped." if live.stopped else "Trying every method…")
            return
        order = (
            "Dice against the reference" if gallery.by_reference else "agreement with most of them"
        )
        found = f"{wording.counted(len(gallery.groups), 'different mask')}, ranked by {order}."
        none = "No method gives a usable mask here. Try a preset, or the step Contrast to noise."
        more = " The previews are being made exact…" if live.is_large else " More are being tried…"
        more = "" if live.is_current(products.GALLERY) else more
        self.remark.setText(found + more if gallery.groups or more else none)
        floods = wording.counted(len(gallery.floods), "flood")
        self.folded.setText(f"Show {floods} and {len(gallery.empties)} empty")
