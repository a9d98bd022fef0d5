"""Puts findings into the words and figures of a report."""

from collections.abc import Iterator

import numpy as np

from workbench import __version__
from workbench.algorithms.parameters import GREY, Parameters
from workbench.algorithms.regions.shapes import Region
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.formats.writers.report_content import Report
from workbench.model.export.charts import result_chart
from workbench.model.export.file_fields import identifying_fields
from workbench.model.export.marks import list_marks
from workbench.model.export.particulars import logo_bytes, particulars_of
from workbench.model.export.pictures import (
    MOST_NUMBERS,
    Overlay,
    by_importance,
    image_name,
    thresholds_text,
)
from workbench.model.export.report_figures import overview, sections
from workbench.model.export.report_table import figure, table_columns, table_note, table_rows
from workbench.model.findings.findings import Findings
from workbench.model.findings.quality import measure_quality
from workbench.model.inspection.particulars import labels
from workbench.model.recipe.differences import value_text

MOST_ROWS = 5000
_STATEMENT = (
    "This report records what the recipe marked and how the operator judged it. The limits are the "
    "operator's own. It claims no compliance with any standard: the decision is the inspector's."
)
_LEGEND = (
    "Indications are outlined in blue, and in orange where they exceed a limit. The region is "
    "outlined in yellow. False calls are not drawn."
)

_STRETCHES = " An orange frame shows where a rule is exceeded most."
_BLANKS = " Hatched areas hold no picture, and were not searched."

Facts = Iterator[tuple[str, str]]


def compose(findings: Findings, inspector: str, note: str, date: str, sha256: str | None) -> Report:
    order, overlay = by_importance(findings), Overlay(findings)
    listed = np.sort(order[: max(MOST_ROWS, len(findings.reviews))])
    drawn = order[findings.kept[order]]
    creator = f"Threshold Workbench {__version__}"
    job = particulars_of(findings.markup.particulars, findings.image, findings.recipe)
    said = ((label, getattr(job, name)) for name, label in labels().items() if name != "firm")
    return Report(
        title="Inspection report",
        image_name=image_name(findings.image),
        author=inspector,
        date=date,
        creator=creator,
        result=[("Inspector", inspector), ("Date", date), *_result(findings, note)],
        firm=job.firm,
        logo=logo_bytes(job),
        job=[(label, text) for label, text in said if text.strip()],
        breaches=[*findings.breaches, *_still_open(findings.tally.open)],
        identity=list(_identity(findings, sha256)),
        quality=list(_quality(findings)),
        limits=list(_limits(findings)) or [("Limits", "None were set.")],
        recipe=list(_recipe(findings)),
        signature=[("Name", inspector), ("Date", date)],
        statement=f"{_STATEMENT} Made with {creator}.",
        chart=result_chart(findings, "#0b62a4"),
        overview=overview(findings, overlay),
        sections=sections(findings, overlay, drawn[:MOST_NUMBERS])
        if len(drawn) or findings.markup.marks
        else [],
        legend=_LEGEND
        + _STRETCHES * bool(findings.check.stretches)
        + _BLANKS * (findings.survey.original.finite is not None),
        numbered=len(drawn),
        columns=table_columns(findings.indications.unit, findings.result.region.weld is not None),
        rows=list(table_rows(findings, listed)),
        table_note=table_note(len(listed), len(order)),
    )


def _still_open(count: int) -> list[str]:
    subject = "1 indication is" if count == 1 else f"{count:,} indications are"
    return [f"{subject} still open: neither confirmed nor called false."] * bool(count)


def _result(findings: Findings, note: str) -> Facts:
    kept, found = findings.kept, findings.indications
    count, linear = int(kept.sum()), int((kept & found.linear).sum())
    verdicts = [review.verdict for review in findings.reviews.values()]
    if findings.markup.finished:
        yield "Result", findings.markup.result.capitalize()
    if count:
        shapes = f"{count - linear:,} rounded, {linear:,} linear"
        share = f"{100 * findings.result.share:.3g} % of the inspected area"
        yield "Indications", f"{count:,} ({shapes}), covering {share}"
    else:
        yield "Indications", f"None. {findings.result.reason or ''}"
    if len(found):
        confirmed, rejected = verdicts.count("confirmed"), verdicts.count("rejected")
        others = f"false calls, not counted: {rejected:,}" if rejected else "no false calls"
        yield "Review", f"{confirmed:,} confirmed, {count - confirmed:,} open; {others}"
    for doubt in findings.doubts:
        yield "", doubt
    if findings.edited:
        strokes = len(findings.markup.strokes)
        yield "Hand edits", "The mask was edited by hand" + f" (strokes: {strokes})" * bool(strokes)
    if note:
        yield "Note", note
    yield from list_marks(findings)
    if findings.check.greatest:
        undecided = len(findings.check.undecided)
        said = f"{len(findings.breaches) - undecided or 'None'} of {len(findings.check.greatest)}"
        yield "Limits", f"{said} exceeded" + f"; {undecided} cannot be applied" * bool(undecided)


def _identity(findings: Findings, sha256: str | None) -> Facts:
    image, spacing = findings.image, findings.indications.spacing
    yield "File", str(image.path) if image.path else "None: the image was not read from a file."
    if sha256:
        yield "SHA-256", sha256
    frame = f", frame {image.frame + 1} of {image.frames}" if image.frames > 1 else ""
    yield "Size", f"{image.shape[1]} × {image.shape[0]} pixels, {image.bits}-bit{frame}"
    if spacing is None:
        yield "Calibration", "None: sizes are in pixels."
    else:
        source = "set by the operator" if findings.recipe.spacing_mm else "from the file"
        if image.spacing_note and not findings.recipe.spacing_mm:
            source += f", {image.spacing_note}"
        yield (
            "Calibration",
            f"{spacing[1]:.6g} mm across, {spacing[0]:.6g} mm down a pixel ({source})",
        )
    yield from identifying_fields(image)
    yield from (("Warning", warning) for warning in image.warnings)


def _quality(findings: Findings) -> Facts:
    if (checks := findings.markup.quality) is not None:
        quality = measure_quality(findings.image, findings.indications.spacing, checks)
        yield from quality.facts()
        yield from (("Not measured", text) for text in quality.refusals)
        yield from (("Warning", text) for text in quality.warnings)


def _limits(findings: Findings) -> Facts:
    limits, check, unit = findings.recipe.limits, findings.check, findings.indications.unit
    span = f" in any {limits.span:g} {unit} of weld" if limits.span else ""
    for name, label, own_unit, scope in (
        ("length", "Length", f" {unit}", ""),
        ("rounded_length", "Rounded length", f" {unit}", " across a rounded indication"),
        ("diameter", "Equal-area diameter", f" {unit}", " for a rounded indication"),
        ("count", "Count", "", ""),
        ("area_share", "Share of area", " %", span),
    ):
        if name in check.greatest:
            limit = f"At most {getattr(limits, name):g}{own_unit}{scope}"
            verdict = "exceeded" if name in check.breaches else "not exceeded"
            yield label, f"{limit}. Found {figure(check.greatest[name])}{own_unit}: {verdict}."
    if limits.thickness:
        yield "Wall thickness t", f"{limits.thickness:g} mm"
    for number, (title, rule) in enumerate(limits.titled_rules().items(), 1):
        verdict = "exceeded" if title in check.breaches else "not exceeded"
        found = f"Found {figure(check.greatest[title])}{rule.unit}: {verdict}."
        named = f"{rule.name}. " * bool(rule.name)
        yield (
            f"Rule {number}",
            f"{named}{rule} {'Not applied.' if title in check.undecided else found}",
        )


def _recipe(findings: Findings) -> Facts:
    recipe, result = findings.recipe, findings.result
    if recipe.name:
        yield "Name", recipe.name
    yield from _region(findings)
    if result.left_out:
        yield "Left out", f"{result.left_out:,} saturated, invalid or blank pixels"
    steps = [(ENHANCEMENTS[s.id].name, s.parameters) for s in recipe.enabled_steps]
    yield "Enhance", "; ".join(_described(*step) for step in steps) or "Nothing"
    cut = f"; threshold {thresholds_text(result)}" if result.thresholds else ""
    name, parameters = METHODS[recipe.method].name, recipe.parameters()
    yield "Method", _described(name, parameters, recipe.delegated()) + cut
    options = recipe.options
    plane = f", in the {options.plane} plane" if findings.image.pixels.ndim == 3 else ""
    separate = "; each region has its own threshold" if options.separate_regions else ""
    yield "Defects", options.polarity.title() + plane + separate
    steps = [(CLEANUPS[s.id].name, s.parameters) for s in recipe.cleanup if s.enabled]
    yield "Clean up", "; ".join(_described(*step) for step in steps) or "Nothing"


def _region(findings: Findings) -> Facts:
    region, options, lines = findings.result.region, findings.recipe.options, []
    if region.kind in ("weld", "part"):
        found = "The weld with a margin" if region.kind == "weld" else "The part"
        markers = ", less lettering, gauges and labels" * options.no_markers
        lines.append(f"{found}{markers}, found automatically and outlined in the pictures")
    for one in region.drawn:
        numbers = {key: value for key, value in one if key not in Region.model_fields}
        place = (
            f"{len(numbers['points'])} corners"
            if "points" in numbers
            else ", ".join(f"{key} {round(value, 1):g}" for key, value in numbers.items())
        )
        lines.append(f"{one.shape.title()}{', left out' * one.exclude} ({place})")
    for index, line in enumerate([*(lines or ["The whole image"]), *region.warnings]):
        yield "" if index else "Region", line
    if region.weld is not None:
        weld, unit = region.weld.scaled(findings.indications.spacing), findings.indications.unit
        yield "Weld", f"{weld.length:.0f} {unit} long; the bead is {weld.width:.3g} {unit} wide"


def _described(name: str, parameters: Parameters, unused: frozenset[str] = frozenset()) -> str:
    settings = []
    for field in parameters.describe():
        value = getattr(parameters, field.name)
        if value not in (None, ()) and field.name not in unused:
            text = f"{value:.10g}" if isinstance(value, float) else value_text(value)
            unit = "" if field.unit == GREY else field.unit
            settings.append(f"{field.name.replace('_', ' ')} {text} {unit}".strip())
    return f"{name} ({', '.join(settings)})" if settings else name
