"""`workbench compare`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from workbench.cli import flags
from workbench.cli.flags import as_usage, path_flag
from workbench.cli.output import (
    counted,
    measure_text,
    percent,
    print_json,
    print_table,
    remark,
    say,
    thresholds_text,
)
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.formats.masks import read_mask
    from workbench.model.findings import scores as scoring
    from workbench.model.findings.scores import column, ranks, score, split_by_reference
    from workbench.model.inspection.comparison import usual_methods
    from workbench.model.recipe.file import load_recipe
    from workbench.model.recipe.pipeline import Pipeline
    from workbench.model.recipe.recipe import Recipe

_ALWAYS = ("noise-hysteresis", "kittler", "valley", "otsu")
"""Programs rely on these rows, whatever the window starts with."""


def compare(
    *,
    path: flags.ImagePath,
    methods: Annotated[
        str | None,
        Option(
            metavar="ID,ID|all",
            help="'all' is every automatic method. If not given: the recipe's and a usual few.",
        ),
    ] = None,
    variants: Annotated[
        list[str] | None,
        Option(
            "--variant",
            metavar="FILE|PRESET",
            help="A whole recipe to compare, with its own steps. May be repeated.",
        ),
    ] = None,
    reference: Annotated[
        Path | None, path_flag(metavar="MASK", help="A mask known to be right, to score against.")
    ] = None,
    invert_reference: flags.InvertReference = False,
    rank_by: flags.RankBy = "dice",
    tuning: flags.RecipeFlags,
    frame: flags.Frame = 0,
    reading: flags.ReadingFlags,
    json: flags.Json = False,
) -> None:
    """Run several methods or recipes on an image and score their masks."""
    with as_usage():
        rank_by = column(rank_by).key
    tried = _recipes(tuning, methods, variants or [])
    pipeline = Pipeline(reading.read(path, frame))
    truth = best = None
    if reference is not None:
        options: dict[str, Any] = {"inverted": invert_reference, "frame": frame, "warn": remark}
        truth = read_mask(reference, pipeline.image.shape, image=pipeline.image.path, **options)
    rows, scores = [], []
    for variant, recipe in tried:
        result = pipeline.run(recipe)
        scores.append(score(pipeline.method_input(recipe), result.mask, truth))
        found = {"thresholds": result.thresholds, "reason": result.reason, "share": result.share}
        rows.append({"method": recipe.method, "variant": variant, **found, **asdict(scores[-1])})
    recipe = tried[0][1].with_method(Recipe().method)  # on what any global method would cut
    method_input = pipeline.method_input(recipe)
    for row, rank in zip(rows, ranks(scores, rank_by), strict=True):
        row["rank"] = rank
    split = None if truth is None else split_by_reference(method_input, truth)
    if split is not None and split.best_threshold is not None:
        best = {
            "threshold": split.best_threshold * method_input.plane.unit,
            "dice": split.best_dice,
        }
    if json:
        about = {"image": path, "frame": frame, "polarity": recipe.options.polarity}
        about |= {"region": result.region.kind, "warnings": result.warnings}
        print_json(about | {"left_out": result.left_out, "methods": rows, "best_global": best})
        return
    _print_scores(sorted(rows, key=lambda row: row["rank"] or 0))
    if best is not None:
        say("The best global threshold is {threshold:.6g}, with Dice {dice:.4f}.".format(**best))
    for warning in result.warnings if result.region.limited else ():
        remark(warning)
    if result.left_out:
        remark(
            f"{counted(result.left_out, 'pixel')} left out as NaN, infinite, blank or saturated."
        )


def _recipes(
    tuning: flags.RecipeFlags, methods: str | None, variants: list[str]
) -> list[tuple[str | None, "Recipe"]]:
    """The methods of the recipe, unless only variants are named; then each variant by its name."""
    loaded = [load_recipe(name) for name in variants]
    base, ids = tuning.chosen(methods, [*_ALWAYS, *usual_methods()])
    if variants and methods is None and not tuning.recipes:
        ids = ()
    every = [*ids, *(recipe.method for recipe in loaded)]
    named = [*((None, base.with_method(id)) for id in ids), *zip(variants, loaded, strict=True)]
    return [(name, tuning.applied(recipe, every)) for name, recipe in named]


def _name(row: dict[str, Any]) -> str:
    return f"{row['variant']} ({row['method']})" if row["variant"] else row["method"]


def _print_scores(rows: list[dict[str, Any]]) -> None:
    headings = {"rank": "Rank"} | {column.key: column.heading for column in scoring.COLUMNS}
    keys = [key for key in headings if rows[0][key] is not None]
    table = [["Method", "Threshold", "Marked", *(headings[key] for key in keys)]]
    for row in rows:
        cut = "none" if row["reason"] else thresholds_text(row["thresholds"]) or "local"
        measures = (measure_text(row[key]) for key in keys)
        table.append([_name(row), cut, percent(row["share"]), *measures])
    print_table(table)
    for row in rows:
        if row["reason"]:
            say(f"{_name(row)}: {row['reason']}")
