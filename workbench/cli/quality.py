"""`workbench quality`."""

from typing import Annotated

from typer import Option

from workbench.cli import flags
from workbench.cli.output import print_json, print_pairs, remark
from workbench.cli.usage import UsageError
from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.model.findings.quality import measure_quality
    from workbench.model.inspection.quality import QualityChecks


def quality(
    *,
    path: flags.ImagePath,
    duplex: Annotated[
        str | None, Option(metavar="X1,Y1,X2,Y2", help="A line across the duplex-wire gauge.")
    ] = None,
    snr: Annotated[
        str | None, Option(metavar="X,Y,W,H", help="An even area of at least 20 x 55 pixels.")
    ] = None,
    spacing: Annotated[
        str | None, Option(metavar="MM", help="Millimetres per pixel, in place of the file's.")
    ] = None,
    frame: flags.Frame = 0,
    reading: flags.ReadingFlags,
    json: flags.Json = False,
) -> None:
    """Measure an image's resolution and signal-to-noise ratio."""
    given = {name: text.split(",") for name, text in (("duplex", duplex), ("snr", snr)) if text}
    if not given:
        raise UsageError("Give --duplex X1,Y1,X2,Y2 or --snr X,Y,W,H, or both.")
    for name, numbers in given.items():
        if len(numbers) != 4:
            raise UsageError(f"--{name} takes four numbers, with a decimal point and not a comma.")
    with flags.as_usage():
        checks = QualityChecks.parse(given, "quality")
    recipe, image = flags.RecipeFlags(spacing=spacing).build(None)[0], reading.read(path, frame)
    found = measure_quality(image, recipe.spacing_for(image), checks)
    if found.refusals:
        hint = " Give it with --spacing." * (duplex is not None and not recipe.spacing_for(image))
        raise WorkbenchError(f"{path}: {' '.join(found.refusals)}{hint}")
    for warning in found.warnings:
        remark(warning)
    gauge = found.duplex
    dips = {f"D{pair.number}": pair.dip for pair in gauge.pairs} if gauge else None
    if json:
        print_json(
            {
                "image": path,
                "frame": frame,
                "duplex_pair": gauge and gauge.number,
                "srb_mm": gauge and gauge.resolution,
                "isrb_mm": gauge and gauge.interpolated,
                "dips": dips,
                "snr": found.snr,
                "snr_n": found.snr_n,
            }
        )
        return
    listed = (
        [("Dips", ", ".join(f"{name} {dip:.0%}" for name, dip in dips.items()))] if dips else []
    )
    print_pairs([*found.facts(), *listed])
