"""Writes findings to files. An indication has the same number in all of them.

Every function refuses to overwrite the image or any of `inputs`. Rejected indications are listed
in the table and the report, and left out of everything else.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from workbench.formats.folders import content_hash
from workbench.formats.image import Image
from workbench.formats.masks import write_labels, write_picture
from workbench.formats.writers.atomic import atomic_write
from workbench.formats.writers.coco import write_coco
from workbench.formats.writers.imagej_rois import write_rois
from workbench.formats.writers.report_content import MASK_COLOUR
from workbench.formats.writers.table import write_table
from workbench.lazy import lazy_imports
from workbench.model.export.charts import Shown, comparison_sheet
from workbench.model.export.pictures import (
    Overlay,
    image_name,
    number_indications,
)
from workbench.model.export.report import compose
from workbench.model.findings.findings import Findings
from workbench.model.findings.table import table_columns
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

with lazy_imports():
    from workbench.formats.writers.report import report_pdf


def export_table(path: Path, findings: Findings, *, inputs: Iterable[Path] = ()) -> None:
    """The indications as CSV, or as a workbook if the name ends in .xlsx."""
    columns = table_columns(findings)
    rows = zip(*columns.values(), strict=True)
    write_table(path, "Indications", list(columns), rows, _protected(findings.image, inputs))


def export_labels(path: Path, findings: Findings, *, inputs: Iterable[Path] = ()) -> None:
    """A PNG or TIFF in which each indication's pixels hold its number."""
    found, protected = findings.indications, _protected(findings.image, inputs)
    write_labels(path, found.label_image(findings.kept), spacing_mm=found.spacing, inputs=protected)


def export_overlay(
    path: Path,
    findings: Findings,
    *,
    colour: str = MASK_COLOUR,
    window: tuple[float, float] | None = None,
    numbers: bool = True,
    inputs: Iterable[Path] = (),
) -> None:
    """The image at full size with its indications. `window` is black and white, in its units."""
    picture = Overlay(findings, colour, window).draw()
    if numbers:
        number_indications(picture, findings)
    write_picture(path, picture, inputs=_protected(findings.image, inputs))


def export_rois(path: Path, findings: Findings, *, inputs: Iterable[Path] = ()) -> None:
    """A ZIP of ROIs for ImageJ."""
    image, rows = findings.image, np.flatnonzero(findings.kept).tolist()
    with atomic_write(path, _protected(image, inputs)) as file:
        write_rois(file, findings.indications, rows, image.frame + 1 if image.frames > 1 else 0)


def export_coco(path: Path, findings: Findings, *, inputs: Iterable[Path] = ()) -> None:
    """COCO JSON, with the table's columns as each annotation's attributes."""
    columns = table_columns(findings)
    attributes = {
        row: {name: column[row] for name, column in columns.items()}
        for row in np.flatnonzero(findings.kept).tolist()
    }
    with atomic_write(path, _protected(findings.image, inputs)) as file:
        write_coco(file, image_name(findings.image), findings.indications, attributes)


def export_report(
    path: Path,
    findings: Findings,
    *,
    inspector: str,
    note: str,
    date: object,
    source_hash: str | None = None,
    inputs: Iterable[Path] = (),
) -> None:
    """The PDF record. Without the hash from when the image was read, the file is hashed now."""
    image = findings.image
    if source_hash is None and image.path is not None:
        source_hash = content_hash(image.path)
    with atomic_write(path, _protected(image, inputs)) as file:
        file.write(report_pdf(compose(findings, inspector, note, str(date), source_hash)))


def export_sheet(
    path: Path,
    pipeline: Pipeline,
    recipe: Recipe,
    variants: Sequence[Shown],
    *,
    inputs: Iterable[Path] = (),
) -> None:
    """The variants side by side, above the histogram of the active `recipe`, as one picture."""
    sheet = np.asarray(comparison_sheet(pipeline, recipe, variants))
    write_picture(path, sheet, inputs=_protected(pipeline.image, inputs))


def _protected(image: Image, inputs: Iterable[Path]) -> list[Path]:
    return [*inputs] if image.path is None else [image.path, *inputs]
