"""Writes one mask with all that goes with it, and knows which masks must be left alone."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from workbench.errors import WorkbenchError
from workbench.formats import masks
from workbench.formats.folders import content_hash
from workbench.model.batch.extras import clear_extras, write_extras
from workbench.model.batch.ledger import Extra, Record, Slot, make_folder, mask_path, read_record
from workbench.model.batch.request import BatchRequest, digest
from workbench.model.batch.rows import Measured
from workbench.model.export.mask import export_mask
from workbench.model.findings.findings import Findings
from workbench.model.findings.scores import Scores, score
from workbench.model.findings.table import table_columns
from workbench.model.inspection.markup import Markup
from workbench.model.inspection.markup_tables import MarkupTable, markup_to_dict

_DIGITS = 8
"""A sum's last digits depend on how many threads shared it, and the summary's must not."""


def inputs_digest(slot: Slot, source_hash: str) -> str:
    reference = slot.source.reference
    return digest(slot.method, source_hash, reference and content_hash(reference))


def stored_markup(slot: Slot, markup: Markup) -> dict[str, Any]:
    """As a record holds it once it is read back."""
    table = markup_to_dict(slot.frame, replace(markup, examples=(), reference=None))
    return dict(json.loads(json.dumps(table, default=np.generic.item)))


def markup_of(record: Record | None) -> Markup:
    if record is None or record.markup is None:
        return Markup()
    return MarkupTable.model_validate(record.markup).markup()


def write_outputs(
    slot: Slot, findings: Findings, source_hash: str, *, corrected: bool, keep_mask: bool = False
) -> Record:
    request, image, result = slot.request, findings.image, findings.result
    warnings = list(image.warnings)
    scores, output = _scores(slot, findings, warnings.append), slot.output(image.frames)
    mask = mask_path(request.folder, output)
    staying = clear_extras(request, read_record(slot.path), output)
    if not corrected:  # no record may vouch for a mask that is being replaced
        slot.path.unlink(missing_ok=True)
        if staying:
            slot.save(slot.record(Measured(), extras=staying))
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
    extras, fault = write_extras(request, output, findings, source_hash, staying)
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
        limited=bool(findings.check.greatest),
        undecided=findings.check.assessment == "not assessed",
        exceeded=findings.breaches,
        scores=scores,
        corrected=corrected,
        result=findings.markup.result if findings.markup.finished else "",
        warnings=(*warnings, *result.warnings),
        region=result.region.kind,
    )
    record = slot.record(
        replace(measured, status="failed", reason=fault) if fault else measured,
        inputs=inputs_digest(slot, source_hash),
        output=output,
        mask_hash=content_hash(mask),
        extras=extras,
        source_hash=source_hash,
        markup=stored_markup(slot, findings.markup) if corrected else None,
    )
    slot.save(record, zip(*table_columns(findings).values(), strict=True))
    return record


def write_failure(slot: Slot, reason: str, frames: int) -> Record:
    """Record why there is no mask. An earlier one goes, unless it was corrected."""
    failed = Measured(status="failed", reason=reason, frames=frames)
    record = slot.record(failed)
    old = read_record(slot.path) or record
    if not old.output:  # its worker may have died between the mask and the record
        staying = discard(slot.request, replace(old, output=slot.output(frames)))
        record = replace(record, extras=old.extras if staying is None else staying)
    elif (staying := discard(slot.request, old)) is not None:
        record = replace(record, extras=staying)
    else:
        measured = replace(failed, corrected=True, thresholds=old.measured.thresholds)
        record = replace(
            old, source=record.source, settings=record.settings, measured=measured, inputs=""
        )
    slot.save(record)
    return record


def discard(request: BatchRequest, record: Record) -> list[Extra] | None:
    """Delete the outputs that the request makes anew, and give the others.

    None, and nothing deleted, if the mask is somebody's work.
    """
    if not record.output:
        return record.extras
    mask = mask_path(request.folder, record.output)
    if is_handiwork(mask, record):
        return None
    with suppress(OSError):
        mask.unlink()
    return clear_extras(request, record, record.output)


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


def _scores(slot: Slot, findings: Findings, warn: Callable[[str], object]) -> Scores | None:
    if slot.source.reference is None:
        return None
    inverted, shape = slot.request.invert_reference, findings.image.shape
    reference = masks.read_mask(
        slot.source.reference,
        shape,
        inverted=inverted,
        frame=slot.frame,
        image=slot.source.path,
        warn=warn,
    )
    exact = score(findings.survey.method_input, findings.result.mask, reference)
    return Scores(**{key: round(value, _DIGITS) for key, value in vars(exact).items()})
