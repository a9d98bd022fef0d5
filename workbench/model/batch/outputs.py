"""Writes one mask with all that goes with it, and knows which masks must be left alone."""

from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats import masks
from workbench.formats.folders import content_hash
from workbench.model.batch.ledger import Record, Slot, make_folder, output_paths, read_record
from workbench.model.batch.request import digest
from workbench.model.batch.rows import Measured
from workbench.model.export.indications import export_overlay, export_report
from workbench.model.export.mask import export_mask
from workbench.model.findings.findings import Findings
from workbench.model.findings.scores import Scores, score
from workbench.model.findings.table import table_columns

_DIGITS = 8
"""A sum's last digits depend on how many threads shared it, and the summary's must not."""


def inputs_digest(slot: Slot, source_hash: str) -> str:
    reference = slot.source.reference
    return digest(slot.method, source_hash, reference and content_hash(reference))


def write_outputs(
    slot: Slot, findings: Findings, source_hash: str, *, corrected: bool, keep_mask: bool = False
) -> Record:
    request, image, result = slot.request, findings.image, findings.result
    scores, output = _scores(slot, findings), slot.output(image.frames)
    mask, overlay, report = output_paths(request.folder, output)
    if (old := read_record(slot.path)) is not None:
        _discard_extras(request.folder, old)
    if not corrected:
        slot.path.unlink(missing_ok=True)
    if not keep_mask:
        make_folder(mask.parent)
        export_mask(
            mask,
            image,
            findings.recipe,
            result,
            edited=corrected,
            foreground=request.foreground,
            source_hash=source_hash,
        )
    if request.overlays:
        make_folder(overlay.parent)
        export_overlay(overlay, findings)
    if request.reports:
        make_folder(report.parent)
        note = findings.markup.note
        export_report(report, findings, inspector="", note=note, date="", source_hash=source_hash)
    found = findings.indications
    measured = Measured(
        status="no threshold" if result.reason and not corrected else "ok",
        reason="" if corrected else result.reason or "",
        frames=image.frames,
        thresholds=result.thresholds,
        share=round(float(result.share), _DIGITS + 2),
        count=int(findings.kept.sum()),
        largest=round(float(found.length[findings.kept].max(initial=0)), 4),
        unit=found.unit,
        exceeded=findings.breaches,
        scores=scores,
        corrected=corrected,
    )
    record = Record(
        source=str(slot.source.path),
        settings=request.fingerprint,
        measured=measured,
        inputs=inputs_digest(slot, source_hash),
        output=output,
        mask_hash=content_hash(mask),
        overlay_hash=content_hash(overlay) if request.overlays else "",
        report_hash=content_hash(report) if request.reports else "",
        source_hash=source_hash,
        reviews=[asdict(review) for review in findings.reviews.values()],
    )
    slot.save(record, zip(*table_columns(findings).values(), strict=True))
    return record


def write_failure(slot: Slot, reason: str, frames: int) -> Record:
    """Record why there is no mask. An earlier one goes, unless it was corrected."""
    old = read_record(slot.path)
    failed = Measured(status="failed", reason=reason, frames=frames)
    record = Record(
        source=str(slot.source.path), settings=slot.request.fingerprint, measured=failed
    )
    if old is not None and not discard(slot.request.folder, old):
        measured = replace(failed, corrected=True, thresholds=old.measured.thresholds)
        record = replace(
            old, source=record.source, settings=record.settings, measured=measured, inputs=""
        )
    elif old is None:  # its worker may have died between the mask and the record
        discard(slot.request.folder, replace(record, output=slot.output(frames)))
    slot.save(record)
    return record


def discard(folder: Path, record: Record) -> bool:
    """Delete a record's outputs; False, and nothing deleted, if its mask is somebody's work."""
    if record.output:
        mask = output_paths(folder, record.output)[0]
        if is_handiwork(mask, record):
            return False
        _discard_extras(folder, record)
        with suppress(OSError):
            mask.unlink()
    return True


def is_handiwork(mask: Path, record: Record | None) -> bool:
    """Whether a file is a correction, made here or in any editor, or else was not made by us.

    One that is missing or damaged is not.
    """
    try:
        if record is not None and record.mask_hash:
            if content_hash(mask) == record.mask_hash:
                return record.measured.corrected
        elif (own := masks.read_record(mask)) is not None and not own.get("edited"):
            return False
        masks.read_mask(mask)
    except WorkbenchError:
        return False
    return True


def _discard_extras(folder: Path, record: Record) -> None:
    """Only the very files that were written: an inspector may have put a signed report there."""
    _, *paths = output_paths(folder, record.output)
    for path, written in zip(paths, (record.overlay_hash, record.report_hash), strict=True):
        with suppress(WorkbenchError, OSError):
            if written and content_hash(path) == written:
                path.unlink()


def _scores(slot: Slot, findings: Findings) -> Scores | None:
    if slot.source.reference is None:
        return None
    inverted, shape = slot.request.invert_reference, findings.image.shape
    reference = masks.read_mask(slot.source.reference, shape, inverted=inverted, frame=slot.frame)
    exact = score(findings.survey.method_input, findings.result.mask, reference)
    return Scores(**{key: round(value, _DIGITS) for key, value in vars(exact).items()})
