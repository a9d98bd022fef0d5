"""The overlay, the report and the DICOM copy that go with a mask.

A run deletes only the kinds that it was asked to make. The others stay, and are stale once they
show something else than their row does.
"""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.errors import WorkbenchError
from workbench.formats.folders import content_hash
from workbench.model.batch.ledger import Extra, Record, extra_path, make_folder
from workbench.model.batch.request import EXTRA_KINDS, BatchRequest, digest
from workbench.model.export.dicom import export_dicom
from workbench.model.export.indications import export_overlay, export_report
from workbench.model.findings.findings import Findings
from workbench.model.findings.table import table_columns
from workbench.model.recipe.tables import recipe_to_dict


def clear_extras(request: BatchRequest, old: Record | None, output: str) -> list[Extra]:
    """Delete those that are to be made again. Give those that stay, as stale until shown not to be.

    Only the very files that were written go: an inspector may have put a signed report there.
    """
    places = (Extra(extra_path(kind, output)) for kind in EXTRA_KINDS)
    known = {extra.path: extra for extra in (*places, *(old.extras if old else ()))}
    staying = []
    for extra in known.values():
        path = request.folder / extra.path
        with suppress(WorkbenchError, OSError):
            if extra.kind in request.extras and extra.sha256 and extra.sha256 == content_hash(path):
                path.unlink()
        if path.is_file():
            shows = "" if extra.kind in request.extras else extra.shows
            staying.append(replace(extra, shows=shows, stale=True))
    return staying


def write_extras(
    request: BatchRequest,
    output: str,
    findings: Findings,
    source_hash: str,
    staying: Iterable[Extra],
) -> tuple[list[Extra], str]:
    """Write those that are asked for, and hold the `staying` ones against the findings.

    Gives them all, and why any could not be written.
    """
    faults = []
    extras = {
        extra.path: replace(extra, stale=extra.shows != _shown(extra.kind, findings, source_hash))
        for extra in staying
    }
    for kind in request.extras:
        name = extra_path(kind, output)
        try:
            _write(kind, path := request.folder / name, findings, source_hash)
        except WorkbenchError as error:  # a viewer may hold it, which must not cost the mask
            faults.append(str(error))
            continue
        extras[name] = Extra(name, content_hash(path), _shown(kind, findings, source_hash), False)
    return sorted(extras.values()), " ".join(faults)


def _write(kind: str, path: Path, findings: Findings, source_hash: str) -> None:
    make_folder(path.parent)
    if kind == "overlays":
        export_overlay(path, findings)
    elif kind == "dicom_copies":
        export_dicom(path, findings)
    else:
        note, (name, date) = findings.markup.note, findings.markup.signature or ("", "")
        export_report(path, findings, inspector=name, note=note, date=date, source_hash=source_hash)


def are_whole(request: BatchRequest, record: Record) -> bool:
    """Whether all that are asked for are there, and up to date."""
    fresh = {extra.path for extra in record.extras if not extra.stale}
    wanted = (extra_path(kind, record.output) for kind in request.extras)
    return all(name in fresh and Path(request.folder, name).is_file() for name in wanted)


def _shown(kind: str, findings: Findings, source_hash: str) -> str:
    """Equal for findings that would be drawn, or reported, alike."""
    mask = hashlib.sha256(np.packbits(findings.result.mask).data).hexdigest()
    table = table_columns(findings)
    drawn = [source_hash, findings.image.frame, mask, table["number"], table["exceeds"]]
    if kind == "overlays":
        return digest(drawn)
    markup = findings.markup
    said: list[object] = [markup.result, markup.note, markup.signature] if markup.judged else []
    said += [one.model_dump() for one in (markup.quality, markup.particulars) if one]
    return digest(drawn, table, recipe_to_dict(findings.recipe), *said)
