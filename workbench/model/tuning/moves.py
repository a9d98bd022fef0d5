"""The recipes to start from, and the changes to try on one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from workbench.algorithms.parameters import AREA, GREY, PIXELS
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.errors import WorkbenchError
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step
from workbench.model.tuning.sweep import Target, sweepable

SCALES = (
    (2, 61),
    (1, 21),
    (4, 181),
    (2, 0),
    (1, 61),
    (2, 181),
    (0, 21),
    (4, 61),
    (8, 401),
    (0, 0),
    (2, 21),
    (1, 181),
    (3, 401),
    (6, 0),
)
"""Smoothing and flattening window, 0 for none: the likeliest first, from hairlines to stains."""
_UNTOUCHED = ("sensitivity", "classes", "bins")
_CLEANUP_ORDER = (
    "open",
    "close",
    "fill-holes",
    "drop-border",
    "area",
    "length",
    "elongation",
    "erode",
    "dilate",
)
_ENHANCE_ORDER = ("log", "gamma", "median", "gaussian", "spot", "flatten", "contrast")
_LONG_WINDOW = 151


def flattened(recipe: Recipe, sigma: float, window: int) -> Recipe:
    steps = [Step.of(ENHANCEMENTS, "gaussian", sigma=sigma)] if sigma else []
    steps += [Step.of(ENHANCEMENTS, "flatten", window=window)] if window else []
    return replace(recipe, enhance=tuple(steps))


def using(recipe: Recipe, method: str, **values: object) -> Recipe:
    """The recipe with another method, and no settings left over from the old one."""
    return replace(recipe, method=method, tuned=()).with_values(values)


def complexity(recipe: Recipe) -> float:
    """One for each step, and a little for each setting of the method that is not its default."""
    parameters = recipe.parameters()
    changed = sum(getattr(parameters, own.name) != own.default for own in parameters.describe())
    return len(recipe.steps) + len(recipe.cleanup) + changed / 10


def kind(recipe: Recipe) -> tuple[object, ...]:
    """Recipes of one kind differ only in their numbers, their smoothing and their clean-up."""
    flattens = any(step.id in ("flatten", "spot") for step in recipe.enhance)
    return recipe.options.polarity, recipe.method, flattens, recipe.measure


def levels(recipe: Recipe) -> list[Target]:
    names = METHODS[recipe.method].levels
    return [one for one in sweepable(recipe) if one.stage == "method" and one.field.name in names]


def sizes(recipe: Recipe) -> list[Target]:
    """The numbers that are set, other than the levels."""
    return [
        one
        for one in sweepable(recipe)
        if one.value(recipe)
        and one not in levels(recipe)
        and one.field.name not in _UNTOUCHED
        and one.field.unit != GREY
        and (not one.field.advanced or one.field.unit in (PIXELS, AREA))
    ]


def scaled(recipe: Recipe, factor: float, targets: list[Target]) -> Recipe:
    """The targets multiplied, to tidy numbers within their bounds."""
    for target in targets:
        value, (low, high) = target.value(recipe) or 0, target.bounds
        own = factor**0.03 if target.field.name == "alpha" else factor  # it scales a grey level
        new = float(f"{value * own:.{4 if target.field.name == 'alpha' else 3}g}")
        if target.field.kind != "number" and round(new) == value:
            new += 1 if factor > 1 else -1
        with suppress(WorkbenchError):  # another setting forbids it
            recipe = target.apply(recipe, min(max(new, low), high))
    return recipe


def other_cleanups(recipe: Recipe, usual_area: float) -> Iterator[Recipe]:
    """One clean-up step added or taken away. `usual_area` is that of a small true defect."""
    for index in range(len(recipe.cleanup)):
        yield replace(recipe, cleanup=recipe.cleanup[:index] + recipe.cleanup[index + 1 :])
    options: list[tuple[str, dict[str, object]]] = [
        ("area", {"min": max(2, round(usual_area / 6))}),
        ("area", {"min": max(3, round(usual_area / 1.5))}),
        ("close", {"radius": 2}),
        ("close", {"radius": 6}),
        ("dilate", {"radius": 1}),
        ("erode", {"radius": 1}),
        ("open", {"radius": 1}),
        ("open", {"radius": 3}),
        ("fill-holes", {}),
        ("length", {"min": round(3 * usual_area**0.5)}),
        ("elongation", {"min": 2.5}),
        ("elongation", {"min": 1, "max": 3}),
        ("drop-border", {}),
    ]
    for id, values in options:
        if all(step.id != id for step in recipe.cleanup):
            step = Step.of(CLEANUPS, id, **values)
            yield replace(recipe, cleanup=_inserted(recipe.cleanup, step, _CLEANUP_ORDER))


def other_enhancements(recipe: Recipe) -> Iterator[Recipe]:
    """One enhancement step added, taken away, or made to work another way."""
    steps = recipe.enhance
    for index, step in enumerate(steps):
        before, after = steps[:index], steps[index + 1 :]
        yield replace(recipe, enhance=before + after)
        for other in _variants(step):
            yield replace(recipe, enhance=(*before, other, *after))
    additions = [Step.of(ENHANCEMENTS, "gaussian", sigma=1), Step.of(ENHANCEMENTS, "median")]
    additions += [Step.of(ENHANCEMENTS, "log"), Step.of(ENHANCEMENTS, "flatten", window=121)]
    for step in additions:
        if all(other.id != step.id for other in steps):
            yield replace(recipe, enhance=_inserted(steps, step, _ENHANCE_ORDER))
    if sum(step.id == "flatten" for step in steps) < 2:  # rolled and machined parts are striped
        for window in ((3, _LONG_WINDOW), (_LONG_WINDOW, 3)):
            stripes = Step.of(ENHANCEMENTS, "flatten", window=window)
            yield replace(recipe, enhance=_inserted(steps, stripes, _ENHANCE_ORDER))


def _variants(step: Step) -> Iterator[Step]:
    settings = dict(step.parameters)
    if step.id == "flatten":
        for background in ("median", "mean", "morphology"):
            yield Step.of(ENHANCEMENTS, step.id, **settings | {"background": background})
        if isinstance(side := settings["window"], int):
            long, short = min(2 * side, 2001), max(3, side // 8)
            for window in ((short, long), (long, short)):
                yield Step.of(ENHANCEMENTS, step.id, **settings | {"window": window})
    elif step.id == "gaussian" and settings["sigma"] <= 4:
        yield Step.of(ENHANCEMENTS, "median", window=2 * round(1.5 * settings["sigma"] + 0.5) + 1)


def _inserted(steps: tuple[Step, ...], step: Step, order: tuple[str, ...]) -> tuple[Step, ...]:
    later = order[order.index(step.id) + 1 :]
    index = next((n for n, other in enumerate(steps) if other.id in later), len(steps))
    return (*steps[:index], step, *steps[index:])
