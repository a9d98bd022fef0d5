"""Tuning by example: the best few recipes found so far, as tiles."""

from collections.abc import Callable
from functools import partial

from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.errors import WorkbenchError
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.page import Page
from workbench.gui.view import layers
from workbench.gui.view.rendering import Overlay, Renderer
from workbench.gui.view.tile import Tile
from workbench.gui.widgets.controls import action_button, button, column, label, row, spare_label
from workbench.model.live.jobs import Job
from workbench.model.live.mask_view import MaskView, mask_inputs, summarise
from workbench.model.live.open_image import OpenImage
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.tuning import Candidate, Example, Tuning, tune
from workbench.model.tuning.from_inspection import gather_examples, has_examples

_TILES = 3
_HINT = "Paint over a few defects and some sound metal, or load reference masks, then press Tune."


class TuningPage(Page):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context, ("state",))
        self.candidates: tuple[Candidate, ...] = ()
        self._outcomes: dict[Recipe, MaskView | None] = {}
        self._drawn_on: OpenImage | None = None
        self._drawing = False
        self.remark = spare_label()
        self._hint = label(_HINT, muted=True, wrap=True)
        self._hint.setMargin(12)
        self.start = button("Tune", "Search for recipes that fit the examples", self.start_or_stop)
        renderer = Renderer()
        self.tiles = [self._make_tile(index, renderer) for index in range(_TILES)]
        names = ("Paint defects", "Paint sound metal", "Clear the painted examples")
        tools = (action_button(context.commands[name], text=True) for name in names)
        layout = column(row(*tools, self.start, self.remark, margin=2), spacing=0)
        layout.addLayout(row(self._hint, *self.tiles, spacing=3), 1)
        self.setLayout(layout)
        context.display.events.all.connect(self._redraw)

    def _make_tile(self, index: int, renderer: Renderer) -> Tile:
        use = button("Use", "Take this recipe; it stays open to editing", partial(self._use, index))
        tile = Tile(self.context, renderer, partial(self._overlay, index), use)
        tile.canvas.double_clicked.connect(partial(self._use, index))
        return tile

    def start_or_stop(self) -> None:
        context, inspection = self.context, self.context.workspace.inspection
        if context.jobs.running("tuning"):
            context.jobs.cancel("tuning")
        elif context.live.opened is None or not has_examples(inspection):
            context.banner.warn(_HINT)
        else:
            gather = partial(
                gather_examples, inspection, context.live.opened, context.live.max_megapixels
            )
            self.candidates = ()
            self.remark.setText("  Searching…")
            work = partial(self._search, gather, inspection.recipe)
            context.jobs.submit("tuning", work, key="tuning", label="Tuning", then=self._end)
        self.refresh()

    def _search(self, gather: Callable[[], list[Example]], base: Recipe, job: Job) -> None:
        def progress(share: float, best: tuple[Candidate, ...]) -> None:
            job.report("Tuning", share)
            job.send(self._offer, best)

        job.send(self._conclude, tune(gather(), base, on_progress=progress))

    def _offer(self, best: tuple[Candidate, ...]) -> None:
        if best[:_TILES] != self.candidates:
            self.candidates = best[:_TILES]
            self.refresh()

    def _conclude(self, tuning: Tuning) -> None:
        self._offer(tuning.best)
        checked = tuning.cross_validated
        held_out = "" if checked is None else f"; cross-validated score {checked:.2f}"
        self.remark.setText(f"  Tried {tuning.tried:,} recipes{held_out}.")

    def _end(self) -> None:
        if self.remark.text().endswith("…") and not self.context.jobs.running("tuning"):
            self.remark.setText("  Stopped. These are the best so far." if self.candidates else "")
        self.refresh()

    def refresh(self) -> None:
        opened, wanted = self.context.live.opened, [one.recipe for one in self.candidates]
        if opened is not self._drawn_on:
            self._drawn_on, self._outcomes = opened, {}
            for tile in self.tiles:
                tile.canvas.forget()
        self._outcomes = {one: mask for one, mask in self._outcomes.items() if one in wanted}
        self.start.setText("Stop" if self.context.jobs.running("tuning") else "Tune")
        self._hint.setVisible(not wanted)
        for index, tile in enumerate(self.tiles):
            tile.setVisible(index < len(wanted))
            if index < len(wanted):
                recipe, score = wanted[index], f"Score {self.candidates[index].score:.2f}"
                in_use = mask_inputs(recipe) == mask_inputs(self.context.workspace.recipe)
                tile.describe(
                    METHODS[recipe.method].name, score, theme.METHOD_COLOURS[index], in_use
                )
                tile.advise(_steps_of(recipe))
        missing = [recipe for recipe in wanted if recipe not in self._outcomes]
        if missing and opened is not None and not self._drawing and self.isVisible():
            self._drawing = True
            self.context.jobs.submit("trials", partial(self._draw, opened, missing[0]))
        self._redraw()

    def _draw(self, opened: OpenImage, recipe: Recipe, job: Job) -> None:
        try:
            mask_view = summarise(recipe, Pipeline(opened.image).run(recipe))
        except WorkbenchError:  # such as a region that lies off this image
            mask_view = None
        job.send(self._keep, opened, recipe, mask_view)

    def _keep(self, opened: OpenImage, recipe: Recipe, mask_view: MaskView | None) -> None:
        self._drawing = False
        if opened is self._drawn_on:
            self._outcomes[recipe] = mask_view
        self.refresh()

    def _overlay(self, index: int) -> Overlay | None:
        listed = self.candidates[index : index + 1]
        mask_view = self._outcomes.get(listed[0].recipe) if listed else None
        return layers.plain_overlay(mask_view, theme.METHOD_COLOURS[index]) if mask_view else None

    def _redraw(self) -> None:
        for tile in self.tiles:
            tile.canvas.update()

    def _use(self, index: int) -> None:
        self.context.workspace.adopt(self.candidates[index].recipe, "use tuned recipe")


def _steps_of(recipe: Recipe) -> str:
    names = [
        *(ENHANCEMENTS[step.id].name for step in recipe.enhance),
        f"{METHODS[recipe.method].name}, {recipe.options.polarity} defects",
        *(CLEANUPS[step.id].name for step in recipe.cleanup),
    ]
    return " → ".join(names)
