"""One report of all the images of an inspection, after a first page of their results."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.writers.atomic import atomic_write
from workbench.formats.writers.report_content import Figure, Outcome, Report
from workbench.lazy import lazy_imports
from workbench.model.export.all_reports import open_as_judged
from workbench.model.export.particulars import particulars_of
from workbench.model.export.report import compose
from workbench.model.findings.findings import find
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.markup import Signature
from workbench.model.inspection.particulars import Particulars

with lazy_imports():
    from imagecodecs import png_encode

    from workbench.formats.writers.report import report_pdf


def write_whole_report(
    path: Path,
    inspection: Inspection,
    signature: Signature,
    usual: Particulars,
    max_megapixels: float,
    on_progress: Callable[[str, float], object] = lambda name, share: None,
) -> list[Outcome]:
    """Every frame that was judged, or else the one that was shown. None is left out unsaid.

    An image that has had no report yet gets the `usual` particulars where its file states none.
    """
    outcomes = []
    for index, entry in enumerate(inspection.entries):
        on_progress(entry.name, index / len(inspection.entries))
        judged = [frame for frame, markup in entry.markups if markup.judged]
        for frame in judged or [entry.frame]:
            name = entry.name + f", frame {frame + 1}" * bool(frame or len(judged) > 1)
            try:
                shown = inspection.showing(index, frame)
                outcomes.append(_outcome(name, shown, signature, usual, max_megapixels))
            except WorkbenchError as error:
                outcomes.append(Outcome(name, "Not reported", "", [str(error)], True, None))
    reports = [one.report for one in outcomes if one.report]
    if not reports:
        raise WorkbenchError(f"No image could be reported. {outcomes[0].remarks[0]}")
    first = replace(
        reports[0],
        image_name=f"{len(outcomes):,} image{'s' * (len(outcomes) > 1)}",
        job=[fact for fact in reports[0].job if all(fact in one.job for one in reports)],
        author=signature.name,
        date=signature.date,
        signature=[("Name", signature.name), ("Date", signature.date)],
    )
    with atomic_write(path, inspection.paths) as file:
        file.write(report_pdf(first, outcomes))
    return outcomes


def _outcome(
    name: str, shown: Inspection, signature: Signature, usual: Particulars, max_megapixels: float
) -> Outcome:
    opened, markup = open_as_judged(shown, max_megapixels), shown.entry.markup
    job = particulars_of(markup.particulars or usual, opened.image, shown.recipe)
    findings = find(opened.pipeline, shown.recipe, replace(markup, particulars=job))
    # Nobody's name stands under an image that nobody has finished or signed.
    signer, date = markup.signature or (signature if markup.finished else ("", ""))
    report, count = compose(findings, signer, markup.note, date, opened.sha256), findings.tally[0]
    counts = [job.weld, f"{count:,} indication{'s' * (count != 1)}", findings.check.assessment]
    remarks = [*report.breaches, *findings.result.region.warnings]
    alarming = markup.result != "accepted" or bool(report.breaches)
    result = markup.result.capitalize()
    return Outcome(
        name, result, "; ".join(filter(None, counts)), remarks, alarming, _packed(report)
    )


def _packed(report: Report) -> Report:
    def packed(figure: Figure) -> Figure:
        return replace(figure, picture=bytes(png_encode(figure.picture, 1)))

    return replace(
        report, overview=packed(report.overview), sections=[*map(packed, report.sections)]
    )
