"""`workbench mask`."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from workbench.cli import flags
from workbench.cli.flags import path_flag
from workbench.cli.output import counted, percent, print_json, remark, say, thresholds_text
from workbench.cli.usage import OVER_LIMITS, UsageError
from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.formats.folders import content_hash
    from workbench.formats.masks import check_mask_path, write_labels
    from workbench.formats.writers.atomic import check_writable
    from workbench.model.export import indications as exporters
    from workbench.model.export.dicom import export_dicom
    from workbench.model.export.mask import export_mask
    from workbench.model.findings.findings import Findings, find
    from workbench.model.inspection.file import load_inspection
    from workbench.model.inspection.judged import judged_frames
    from workbench.model.inspection.markup import Markup
    from workbench.model.recipe.pipeline import Pipeline, Result
    from workbench.model.recipe.recipe import Recipe

FailOverLimits = Annotated[
    bool, Option("--fail-over-limits", help="End with status 3 if a limit is exceeded.")
]


def require_limits(recipe: Recipe) -> None:
    """A check that could never fail must not pass for one."""
    if not recipe.limits.any_set:
        raise UsageError("--fail-over-limits needs a limit, such as --set limits.length=6.")


@dataclass(frozen=True)
class FindingsFlags:
    indications: Annotated[
        Path | None, path_flag(metavar="TABLE", help="Write the indications, as .csv or .xlsx.")
    ] = None
    labels: Annotated[
        Path | None, path_flag(metavar="IMAGE", help="Write each indication as its number.")
    ] = None
    overlay: Annotated[
        Path | None, path_flag(metavar="PICTURE", help="Write the image with its indications.")
    ] = None
    imagej_rois: Annotated[
        Path | None, path_flag(metavar="SET.zip", help="Write the indications for ImageJ.")
    ] = None
    coco: Annotated[
        Path | None, path_flag(metavar="FILE.json", help="Write the indications as COCO.")
    ] = None
    dicom: Annotated[
        Path | None, path_flag(metavar="COPY.dcm", help="Write a copy with the mask as an overlay.")
    ] = None
    report: Annotated[Path | None, path_flag(metavar="FILE.pdf", help="Write a report.")] = None
    inspector: Annotated[str, Option(metavar="NAME", help="The name on the report.")] = ""

    @property
    def paths(self) -> list[Path]:
        return [value for value in vars(self).values() if isinstance(value, Path)]

    def export(self, findings: "Findings", inputs: list[Path]) -> None:
        for path, export in (
            (self.indications, exporters.export_table),
            (self.labels, exporters.export_labels),
            (self.imagej_rois, exporters.export_rois),
            (self.coco, exporters.export_coco),
        ):
            if path is not None:
                export(path, findings, inputs=inputs)
        if self.dicom is not None:
            export_dicom(self.dicom, findings, inspector=self.inspector, inputs=inputs)
        if self.overlay is not None:
            exporters.export_overlay(self.overlay, findings, inputs=inputs)
        if self.report is not None:
            markup, signed = findings.markup, (self.inspector, str(date.today()))
            name, day = signed if self.inspector else markup.signature or signed
            exporters.export_report(
                self.report, findings, inspector=name, note=markup.note, date=day, inputs=inputs
            )


def mask(
    *,
    path: flags.ImagePath,
    output: Annotated[
        Path, path_flag("--output", "-o", metavar="MASK", help="The mask, as .png or .tif.")
    ],
    method: Annotated[
        str | None, Option(metavar="ID", help="The recipe's if not given, or else otsu.")
    ] = None,
    tuning: flags.RecipeFlags,
    inspection: flags.InspectionPath = None,
    foreground: flags.Foreground = 255,
    classes_image: Annotated[
        Path | None, path_flag(metavar="IMAGE", help="Write each pixel's class, from 1.")
    ] = None,
    exports: FindingsFlags,
    fail_over_limits: FailOverLimits = False,
    frame: flags.Frame = 0,
    reading: flags.ReadingFlags,
    json: flags.Json = False,
) -> None:
    """Threshold one image and write its mask."""
    recipe, ids = tuning.build(method)
    if inspection is not None and (method or any(vars(tuning).values())):
        raise UsageError("--inspection gives the image's own recipe, so no flag may change it.")
    if len(ids) > 1:
        raise UsageError("--method takes one method; 'compare' and 'batch' take several.")
    markup = None
    if inspection is not None:
        recipe, markup = _as_judged(inspection, path, frame)
    if fail_over_limits:
        require_limits(recipe)
    inputs = [path, *tuning.files, *filter(None, [inspection])]
    for lossless in filter(None, [output, classes_image, exports.labels]):
        check_mask_path(lossless)
    _check_outputs([output, *filter(None, [classes_image]), *exports.paths], inputs)
    pipeline = Pipeline(image := reading.read(path, frame))
    # Measuring costs more than the mask itself, so it is done only where it is of use.
    findings = (
        find(pipeline, recipe, markup or Markup())
        if exports.paths or recipe.limits.any_set or (markup and markup.judged)
        else None
    )
    result = pipeline.run(recipe) if findings is None else findings.result
    if classes_image is not None:
        if (classes := result.classes) is None:
            cause = result.reason or f"{result.method} has no global threshold."
            raise WorkbenchError(f"Cannot write {classes_image}: there are no classes. {cause}")
        write_labels(classes_image, classes, spacing_mm=recipe.spacing_for(image), inputs=inputs)
    if findings is not None and exports.paths:
        exports.export(findings, inputs)
    edited = markup is not None and markup.edited
    export_mask(output, image, recipe, result, edited=edited, foreground=foreground, inputs=inputs)
    if json:
        about = {"image": path, "frame": frame, "mask": output}
        print_json(about | {"polarity": recipe.options.polarity} | _facts(result, findings))
    else:
        _print_result(result, findings)
    if fail_over_limits and findings and findings.breaches:
        raise Exit(OVER_LIMITS)


def _as_judged(inspection: Path, image: Path, frame: int) -> tuple["Recipe", "Markup"]:
    frames = judged_frames(load_inspection(inspection)).get(image.resolve(), {})
    if frame not in frames:
        raise WorkbenchError(f"Frame {frame} of {image} has not been judged in {inspection}.")
    frames[frame].check(image, content_hash(image))
    return frames[frame].recipe, frames[frame].markup


def _check_outputs(outputs: list[Path], inputs: list[Path]) -> None:
    """Refuse before the work, so that a slip in one name does not leave half of the files."""
    for path in outputs:
        check_writable(path, inputs)
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise UsageError("Two outputs have the same name.")


def _facts(result: "Result", findings: "Findings | None") -> dict[str, object]:
    keys = "method", "thresholds", "reason", "share", "left_out", "warnings"
    return {key: getattr(result, key) for key in keys} | {
        "region": result.region.kind,
        "count": findings and findings.tally.indications,
        "limits_exceeded": findings.breaches if findings else [],
        "assessment": findings.check.assessment if findings else "",
    }


def _print_result(result: "Result", findings: "Findings | None") -> None:
    facts = [f"threshold {thresholds_text(result.thresholds)}"] * bool(result.thresholds)
    facts.append(f"{percent(result.share)} marked")
    if findings is not None:
        facts.append(counted(findings.tally.indications, "indication"))
    say(f"{result.method}: {result.reason or '; '.join(facts)}")
    for breach in findings.breaches if findings else ():
        say(breach)
    for warning in result.warnings if result.region.limited else ():
        remark(warning)
    if result.left_out:
        remark(
            f"{counted(result.left_out, 'pixel')} left out as NaN, infinite, blank or saturated."
        )
