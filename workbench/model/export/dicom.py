"""Exports findings as a DICOM copy of their image, for an archive."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from workbench import __version__
from workbench.formats.writers.atomic import atomic_write
from workbench.lazy import lazy_imports
from workbench.model.findings.findings import Findings

with lazy_imports():
    from workbench.formats.writers.dicom_copy import Indication, write_copy


def export_dicom(
    path: Path, findings: Findings, *, inspector: str = "", inputs: Iterable[Path] = ()
) -> None:
    """False calls are left out. Without an `inspector`, the name is that of the last report."""
    image, markup, recipe = findings.image, findings.markup, findings.recipe
    derivation = f"Indications marked with Threshold Workbench {__version__}, by {recipe.method}"
    derivation += f". Result: {markup.result}" * markup.finished
    with atomic_write(path, [*inputs, *filter(None, [image.path])]) as file:
        write_copy(
            file,
            image,
            findings.result.mask,
            [_indication(findings, row) for row in np.flatnonzero(findings.kept).tolist()],
            spacing_mm=findings.indications.spacing,
            evaluator=inspector or (markup.signature.name if markup.signature else ""),
            derivation=derivation,
        )


def _indication(findings: Findings, row: int) -> "Indication":
    found, review, flags = findings.indications, findings.reviews.get(row), findings.flags(row)
    shape = "linear" if found.linear[row] else "rounded"
    kind, verdict, note = (review.kind, review.verdict, review.note) if review else ("", "open", "")
    length, area = ("mm", "mm2") if found.spacing else ("{pixels}", "{pixels}")
    sizes = (
        ("Length", found.length, length),
        ("Width", found.width, length),
        ("Area", found.area, area),
    )
    return Indication(
        int(found.numbers[row]),
        kind or shape,
        "; ".join(filter(None, (kind, shape, verdict, flags and f"exceeds {flags}", note))),
        found.boxes[row].tolist(),
        [(name, float(values[row]), unit) for name, values, unit in sizes],
    )
