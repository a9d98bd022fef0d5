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
    from workbench.model.inspection import inspection
    from workbench.model.recipe.pipeline import Pipeline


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
    """Run several methods on an image and score their masks."""
    with as_usage():
        rank_by = column(rank_by).key
    recipe, ids = tuning.build(methods, inspection.DEFAULT_COMPARED)
    pipeline = Pipeline(reading.read(path, frame))
    truth = best = None
    if reference is not None:
        truth = read_mask(reference, pipeline.image.shape, inverted=invert_reference, frame=frame)
    method_input, rows, scores = pipeline.method_input(recipe), [], []
    for id in ids:
        result = pipeline.run(recipe.with_method(id))
        scores.append(score(method_input, result.mask, truth))
        found = {"thresholds": result.thresholds, "reason": result.reason, "share": result.share}
        rows.append({"method": id, **found, **asdict(scores[-1])})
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
        print_json(about | {"left_out": result.left_out, "methods": rows, "best_global": best})
        return
    _print_scores(sorted(rows, key=lambda row: row["rank"] or 0))
    if best is not None:
        say("The best global threshold is {threshold:.6g}, with Dice {dice:.4f}.".format(**best))
    if result.left_out:
        remark(f"{counted(result.left_out, 'pixel')} left out as NaN, infinite or saturated.")


def _print_scores(rows: list[dict[str, Any]]) -> None:
    headings = {"rank": "Rank"} | {column.key: column.heading for column in scoring.COLUMNS}
    keys = [key for key in headings if rows[0][key] is not None]
    table = [["Method", "Threshold", "Marked", *(headings[key] for key in keys)]]
    for row in rows:
        cut = "none" if row["reason"] else thresholds_text(row["thresholds"]) or "local"
        measures = (measure_text(row[key]) for key in keys)
        table.append([row["method"], cut, percent(row["share"]), *measures])
    print_table(table)
    for row in rows:
        if row["reason"]:
            say(f"{row['method']}: {row['reason']}")
