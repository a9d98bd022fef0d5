"""Learning and tuning by example. What they give gets tiles."""

from collections.abc import Callable
from functools import partial

from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.gui.context import WindowContext
from workbench.gui.page import Page
from workbench.gui.widgets.controls import action_button, button, column, label, row, spare_label
from workbench.gui.widgets.table import Table, numbers, words
from workbench.model.inspection.comparison import Variant
from workbench.model.live.jobs import Job
from workbench.model.recipe.pipeline import mask_inputs
from workbench.model.recipe.recipe import Recipe
from workbench.model.tuning import Candidate, LabelledImage, Tuning, tune
from workbench.model.tuning.from_inspection import gather_labelled, gather_lessons, has_examples
from workbench.model.tuning.learning import learn

_TILES = 3
_HINT = (
    "Paint over what the mask misses and what it marks wrongly, or give verdicts, and press Learn. "
    "Tune searches for another recipe altogether, and does best with reference masks."
)


class TuningPage(Page):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context, ("state",))
        self.candidates: tuple[Candidate, ...] = ()
        self.remark = spare_label()
        self._hint = label(_HINT, muted=True, wrap=True)
        self._hint.setMargin(12)
        self.start = button("Tune", "Search for recipes that fit the examples", self.start_or_stop)
        self.teach = button(
            "Learn", "Correct the active tile's map by the examples and verdicts", self.learn
        )
        self.table = Table()
        self.table.chosen.connect(self._use)
        names = ("Paint defects", "Paint sound metal", "Clear the painted examples")
        tools = (action_button(context.commands[name], text=True) for name in names)
        layout = column(row(*tools, self.teach, self.start, self.remark, margin=2), spacing=0)
        layout.addLayout(row(self._hint, self.table), 1)
        self.setLayout(layout)

    def learn(self) -> None:
        context, inspection, opened = (
            self.context,
            self.context.workspace.inspection,
            self.context.live.opened,
        )
        if opened is None:
            return

        def offer(recipe: Recipe) -> None:
            context.workspace.set_comparison(
                context.workspace.comparison.including(recipe, "Taught"), "learn"
            )
            self.remark.setText(
                "  The new tile has learned. Click it to use it; on other images, compare first."
            )

        def work(job: Job) -> None:
            lessons = gather_lessons(inspection, opened, context.live.max_megapixels)
            job.send(offer, learn(lessons, inspection.recipe))

        context.jobs.submit("pipeline", work, key="learning", label="Learning")

    def start_or_stop(self) -> None:
        context, inspection = self.context, self.context.workspace.inspection
        if context.jobs.running("tuning"):
            context.jobs.cancel("tuning")
        elif context.live.opened is None or not has_examples(inspection):
            context.banner.warn(_HINT)
        else:
            gather = partial(
                gather_labelled, inspection, context.live.opened, context.live.max_megapixels
            )
            self.candidates = ()
            self.remark.setText("  Searching…")
            work = partial(self._search, gather, inspection.recipe)
            context.jobs.submit("tuning", work, key="tuning", label="Tuning", then=self._end)
        self.refresh()

    def _search(self, gather: Callable[[], list[LabelledImage]], base: Recipe, job: Job) -> None:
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
        if not self.context.jobs.running("tuning"):
            if self.remark.text().endswith("…"):
                self.remark.setText(
                    "  Stopped. These are the best so far." if self.candidates else ""
                )
            self._give_tiles()
        self.refresh()

    def _give_tiles(self) -> None:
        """The active tile stays active: a search changes no mask by itself."""
        comparison = self.context.workspace.comparison
        for place, candidate in enumerate(self.candidates, 1):
            if self._variant_of(candidate) is None:
                comparison = comparison.including(candidate.recipe, f"Tuned {place}")
        self.context.workspace.set_comparison(comparison, "add tuned tiles")

    def _variant_of(self, candidate: Candidate) -> Variant | None:
        workspace = self.context.workspace
        wanted = mask_inputs(candidate.recipe.placed_like(workspace.recipe))
        return next(
            (one for one in workspace.comparison if mask_inputs(one.recipe) == wanted), None
        )

    def _use(self, index: int) -> None:
        workspace, candidate = self.context.workspace, self.candidates[index]
        if variant := self._variant_of(candidate):
            workspace.activate(variant.id)
        else:
            added = workspace.comparison.including(
                candidate.recipe, f"Tuned {index + 1}", active=True
            )
            workspace.set_comparison(added, "add tuned tile")

    def refresh(self) -> None:
        found = self.candidates
        self.start.setText("Stop" if self.context.jobs.running("tuning") else "Tune")
        self._hint.setVisible(not found)
        self.table.setVisible(bool(found))
        scores = numbers(
            "Score", "From 0 to 1, on the examples", [one.score for one in found], "{:.2f}".format
        )
        recipes = words(
            "Recipe", "Select to go to its tile", [_steps_of(one.recipe) for one in found]
        )
        self.table.show_columns([scores, recipes], len(found))


def _steps_of(recipe: Recipe) -> str:
    names = [
        *(ENHANCEMENTS[step.id].name for step in recipe.enhance),
        f"{METHODS[recipe.method].name}, {recipe.options.polarity} defects",
        *(CLEANUPS[step.id].name for step in recipe.cleanup),
    ]
    return " → ".join(names)
