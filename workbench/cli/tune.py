"""`workbench tune`."""

import math
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from workbench.cli import flags
from workbench.cli.decimals import decimal
from workbench.cli.flags import path_flag
from workbench.cli.interrupts import stop_requests
from workbench.cli.output import counted, print_json, print_pairs, progress_bar, remark
from workbench.cli.usage import INTERRUPTED, UsageError
from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.formats.listing import list_images
    from workbench.formats.masks import read_mask
    from workbench.formats.writers.atomic import check_writable
    from workbench.model.batch.inputs import gather_sources
    from workbench.model.batch.sources import Source
    from workbench.model.recipe.file import save_recipe
    from workbench.model.recipe.recipe import Recipe
    from workbench.model.tuning import Candidate, LabelledImage, Tuning
    from workbench.model.tuning import tune as search_recipes


def tune(
    *,
    images: flags.Inputs,
    references: Annotated[
        Path, path_flag(metavar="MASKS", help="A folder with a mask named after each image.")
    ],
    output: Annotated[
        Path, path_flag("--output", "-o", metavar="RECIPE.toml", help="The recipe to write.")
    ],
    seconds: Annotated[
        float, Option(metavar="N", parser=decimal, help="The most time to search for.")
    ] = 50,
    seed: Annotated[int, Option(metavar="N", help="Another seed gives another search.")] = 0,
    recipes: Annotated[
        list[str] | None,
        Option(
            "--recipe",
            metavar="FILE|PRESET",
            help="A recipe to try too; its regions and limits are kept.",
        ),
    ] = None,
    roi: flags.Roi = None,
    invert_reference: flags.InvertReference = False,
    frame: flags.Frame = 0,
    reading: flags.ReadingFlags,
    json: flags.Json = False,
) -> None:
    """Search for the recipe that best gives some reference masks."""
    if not 0 < seconds < math.inf:
        raise UsageError("--seconds must be more than 0.")
    start = flags.RecipeFlags(recipes=recipes, roi=roi)
    base, sources = start.build(None)[0], gather_sources(images, references)
    pairs = _pairs(sources, references)
    check_writable(output, [*start.files, *(source.path for source in sources), *pairs.values()])
    examples = []
    for path, reference in pairs.items():
        image = reading.read(path, frame)
        defect = read_mask(
            reference, image.shape, inverted=invert_reference, frame=frame, image=path, warn=remark
        )
        examples.append(LabelledImage(image, defect))
    tuning, stopped = _search(examples, base, seconds, seed)
    save_recipe(tuning.best[0].recipe, output)
    _print_tuning(tuning, len(examples), output, json)
    if stopped:
        remark("Stopped early. The recipe is the best so far.")
        raise Exit(INTERRUPTED)


def _pairs(sources: list["Source"], references: Path) -> dict[Path, Path]:
    """Each image's reference. Whatever lacks a partner is named and left out."""
    pairs = {source.path: source.reference for source in sources if source.reference}
    for source in sources:
        if source.reference is None:
            remark(f"{source.label} has no reference in {references}, and is left out.")
    if references.is_dir():
        known = {*pairs.values(), *(source.path for source in sources)}
        for path in list_images(references.resolve(), recursive=True):
            if path not in known:
                remark(f"The reference {path.name} has no image, and is left out.")
    if not pairs:
        raise WorkbenchError("No image has a reference. They are paired by their names' stems.")
    return pairs


def _search(
    examples: list["LabelledImage"], base: "Recipe", seconds: float, seed: int
) -> tuple["Tuning", bool]:
    with stop_requests() as should_stop, progress_bar() as show:

        def report(done: float, best: tuple["Candidate", ...]) -> None:
            show(done, 1, f"Best so far {best[0].score:.3f}, by {best[0].recipe.method}")

        found = search_recipes(
            examples, base, seconds=seconds, seed=seed, on_progress=report, should_stop=should_stop
        )
        return found, should_stop()


def _print_tuning(tuning: "Tuning", images: int, output: Path, json: bool) -> None:
    best, held_out = tuning.best[0], tuning.cross_validated
    recipe = best.recipe
    if json:
        about = {"recipe": output, "method": recipe.method, "images": images, "tried": tuning.tried}
        print_json(about | {"score": best.score, "cross_validated": held_out})
        return
    stages = [*(step.id for step in recipe.enhance), recipe.method]
    stages += [step.id for step in recipe.cleanup]
    too_few = "none: it needs two images with a defect"
    print_pairs(
        [
            ("Recipe", f"{output}: {', '.join(stages)}; {recipe.options.polarity} defects"),
            ("Tried", f"{counted(tuning.tried, 'recipe')} on {counted(images, 'image')}"),
            ("Fitted score", f"{best.score:.3f}"),
            ("Cross-validated score", too_few if held_out is None else f"{held_out:.3f}"),
        ]
    )
