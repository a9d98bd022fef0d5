"""The search: a survey of unlike recipes, then a climb from the best of each kind."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from workbench.algorithms.bands import core_count
from workbench.algorithms.cancellation import Cancelled, checkpoint
from workbench.algorithms.methods.hysteresis import HYSTERESIS
from workbench.algorithms.methods.manual import MANUAL
from workbench.algorithms.registry import METHODS
from workbench.errors import WorkbenchError
from workbench.model.recipe.file import load_recipe, preset_names
from workbench.model.recipe.recipe import Recipe
from workbench.model.tuning import moves
from workbench.model.tuning.climb import Climber
from workbench.model.tuning.effort import seconds_for
from workbench.model.tuning.judge import Judge, score
from workbench.model.tuning.labelled_images import LabelledImage
from workbench.model.tuning.patches import Patch, sample_patches, whole_patches

_OFFERED = 4
_PIXELS_PER_SECOND, _LEAST_PIXELS, _MOST_PIXELS = 130e3, 2e6, 40e6
"""How much of the examples the search looks at, for the time that it is given."""
_PLANNED, _SURVEY, _BEFORE_CHECKING = 0.75, 0.4, 0.75
"""Shares of the time: planned work, the survey's part of that, and the search of a sample."""
_ROUNDS = ((1.6, 3, 0.12), (1.3, 2, 0.04), (1.15, 1, 0))
"""The stride of each round, how many kinds of recipe it climbs, and how far they may trail."""
_REPORT_SECONDS = 0.25
_PLAIN = Recipe()


@dataclass(frozen=True)
class Candidate:
    recipe: Recipe
    score: float
    """From 0 to 1, on the examples that it was fitted to."""


@dataclass(frozen=True)
class Tuning:
    best: tuple[Candidate, ...]
    """The best first; each of another kind. There is at least one."""
    cross_validated: float | None
    """None with fewer than two examples that show a defect."""
    tried: int


Progress = Callable[[float, tuple[Candidate, ...]], None]


def tune(
    examples: Sequence[LabelledImage],
    base: Recipe = _PLAIN,
    *,
    seconds: float = 50,
    seed: int = 0,
    on_progress: Progress | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Tuning:
    """Search for the recipes that best give the examples, keeping `base`'s region and limits.

    `on_progress` is given the share done and the best so far. `should_stop` is asked from any
    thread. The same seed gives the same answer, unless the machine is so slow that time runs out.
    """
    if not (seconds > 0 and math.isfinite(seconds)):
        raise WorkbenchError(f"The time to tune for must be more than 0 seconds, not {seconds:g}.")
    whole = whole_patches(examples, base)
    _compile_for(whole[0])
    started, seed = time.monotonic(), abs(seed)
    with ThreadPoolExecutor(core_count(), thread_name_prefix="tune") as pool:
        search = _Search(whole, pool, base, started, seconds, seed, on_progress, should_stop)
        return search.run()


def _compile_for(patch: Patch) -> None:
    """On a new install the kernels take seconds to compile, and those are not the search's."""
    corner = np.ascontiguousarray(patch.image.pixels[:128, :128])
    for recipe in (_PLAIN, moves.flattened(_PLAIN, 1, 21)):
        for entry in METHODS:
            if entry.searched or entry is HYSTERESIS:
                recipe.with_method(entry.id).run(corner)


class _Spent(Exception):
    """The work planned for this part of the search is done."""


class _Search:
    def __init__(
        self,
        whole: list[Patch],
        pool: ThreadPoolExecutor,
        base: Recipe,
        started: float,
        seconds: float,
        seed: int,
        on_progress: Progress | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self._whole, self._pool, self._base = whole, pool, base
        self._started, self._seconds = started, seconds
        self._on_progress, self._should_stop = on_progress, should_stop or (lambda: False)
        pixels = min(max(seconds * _PIXELS_PER_SECOND, _LEAST_PIXELS), _MOST_PIXELS)
        patches = sample_patches(whole, pixels, seed)
        self._sampled = patches is not whole
        self._deadline = started + seconds * (_BEFORE_CHECKING if self._sampled else 1)
        self._planned = (self._deadline - started) * _PLANNED
        self._spent, self._allowed, self._reported = 0.0, self._planned * _SURVEY, -math.inf
        self._previous: Recipe | None = None
        self._leaders: dict[object, Recipe] = {}
        self._judge = Judge(patches, pool, self._stopped)
        self._climber = Climber(self._judge, self._merit, seed)

    def run(self) -> Tuning:
        with suppress(Cancelled):
            with suppress(_Spent):
                self._survey()
            self._allowed = self._planned
            with suppress(_Spent):
                self._climb()
        checkpoint()  # a caller's own cancellation is not ours to swallow
        best = self._checked() if self._sampled else self._offer(self._judge, self._ranked())
        if self._on_progress:
            self._on_progress(1.0, best)
        return Tuning(best, self._judge.cross_validated(), len(self._judge.merits))

    def _survey(self) -> None:
        climber, blank = self._climber, Recipe(options=self._base.options)
        sides = [blank.with_values({"polarity": side}) for side in ("dark", "bright")]
        if any(patch.image.pixels.ndim == 3 for patch in self._whole):
            planes = ("luminance", "red", "green", "blue", "saturation")
            sides = [side.with_values({"plane": plane}) for plane in planes for side in sides]
        probes = [
            climber.levelled(moves.using(moves.flattened(side, *scale), HYSTERESIS.id), 1.4)
            for scale in moves.SCALES[: 3 if len(sides) == 2 else 1]
            for side in sides
        ]
        blank = Recipe(options=climber.best(probes).options)
        for index, recipe in enumerate(self._known_recipes(blank)):
            self._merit(recipe)
            if index or recipe.method != MANUAL.id:
                climber.levelled(recipe, each=True)
        searched = [entry for entry in METHODS if entry.searched]
        for scale in moves.SCALES:
            flat = moves.flattened(blank, *scale)
            climber.levelled(moves.using(flat, HYSTERESIS.id), 1.4, each=True)
            climber.levelled(moves.using(flat, MANUAL.id))
            climber.best(moves.using(flat, entry.id) for entry in searched if entry.is_global)
        for window in (31, 121):
            for method in (entry.id for entry in searched if not entry.is_global):
                smooth = moves.flattened(blank, 1.5, 0)
                climber.levelled(moves.using(smooth, method, window=window), 1.8)

    def _known_recipes(self, blank: Recipe) -> Iterator[Recipe]:
        """The operator's own recipe, then the presets with the polarity that the examples show."""
        for index, recipe in enumerate([self._base, *map(load_recipe, preset_names())]):
            yield Recipe(
                method=recipe.method,
                options=blank.options if index else recipe.options,
                enhance=recipe.enabled_steps,
                tuned=tuple(item for item in recipe.tuned if item[0] == recipe.method),
                cleanup=tuple(step for step in recipe.cleanup if step.enabled),
            )

    def _climb(self) -> None:
        merits = self._judge.merits
        for stride, count, slack in _ROUNDS:
            ranked = self._ranked()
            climbs = [
                self._climber.improve(recipe, stride)
                for recipe in ranked[:count]
                if merits[recipe] >= merits[ranked[0]] - slack
            ]
            while climbs:  # by turns, so that each has had its share whenever the work ends
                climbs = [climb for climb in climbs if list(islice(climb, 3))]

    def _merit(self, recipe: Recipe) -> float:
        judge = self._judge
        if recipe in judge.merits:
            return judge.merits[recipe]
        if judge.merits and self._spent > self._allowed:
            raise _Spent
        self._spent += seconds_for(recipe, self._previous, judge.pixels, len(judge.patches))
        merit, self._previous = judge.merit(recipe), recipe
        leader = self._leaders.setdefault(moves.kind(recipe), recipe)
        if merit > judge.merits[leader]:
            self._leaders[moves.kind(recipe)] = recipe
        now = time.monotonic()
        if self._on_progress and now - self._reported > _REPORT_SECONDS:
            done = max(self._spent / self._planned, (now - self._started) / self._seconds)
            self._on_progress(min(done, 0.99), self._offer(judge, self._ranked()))
            self._reported = now
        return merit

    def _stopped(self) -> bool:
        """Never before there is one recipe to offer."""
        return bool(self._leaders) and (self._should_stop() or time.monotonic() > self._deadline)

    def _ranked(self) -> list[Recipe]:
        return sorted(self._leaders.values(), key=lambda recipe: -self._judge.merits[recipe])

    def _checked(self) -> tuple[Candidate, ...]:
        """The best on the sample, scored on the whole images as far as the time allows."""
        self._deadline = self._started + self._seconds
        judge, ranked = Judge(self._whole, self._pool, self._stopped, keep=False), self._ranked()
        with suppress(Cancelled):
            for recipe in ranked[:_OFFERED]:
                judge.merit(recipe)
        checkpoint()
        if not judge.merits:
            return self._offer(self._judge, ranked)
        return self._offer(judge, sorted(judge.merits, key=lambda recipe: -judge.merits[recipe]))

    def _offer(self, judge: Judge, ranked: list[Recipe]) -> tuple[Candidate, ...]:
        """The first few, less any that is of no use or that marks just what a better one does."""
        offered: list[Recipe] = []
        for recipe in ranked:
            tally = judge.tallies[recipe]
            same = any(np.array_equal(tally, judge.tallies[other]) for other in offered)
            if not offered or (not same and score(tally) > score(judge.tallies[ranked[0]]) / 4):
                offered.append(recipe)
        return tuple(
            Candidate(self._placed(recipe), float(score(judge.tallies[recipe])))
            for recipe in offered[:_OFFERED]
        )

    def _placed(self, recipe: Recipe) -> Recipe:
        return replace(recipe, name="Tuned").placed_like(self._base)
