"""A batch's results, for the operator to look through and correct."""

from dataclasses import replace
from pathlib import Path

from workbench.algorithms.arrays import Pixels
from workbench.algorithms.image.bit_depth import make_plane
from workbench.algorithms.masks.overlay import display_window, draw_mask
from workbench.errors import WorkbenchError
from workbench.formats.folders import content_hash
from workbench.formats.masks import read_mask
from workbench.formats.reading import read_image
from workbench.formats.writers.atomic import check_writable
from workbench.formats.writers.report_content import FLAG_COLOUR, MASK_COLOUR
from workbench.model.batch.ledger import Plan, Slot, locked, read_record, read_request
from workbench.model.batch.outputs import markup_of, write_outputs
from workbench.model.batch.rows import Row
from workbench.model.batch.sources import Source
from workbench.model.batch.summaries import table_names, write_summaries
from workbench.model.export.pictures import draw_plane, rgb
from workbench.model.findings.findings import Findings
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.recipe import Recipe


def read_rows(folder: Path) -> list[Row]:
    """The rows of the latest run, in the order of its inputs."""
    return [row for frame in Plan.load(folder).frames() for _, row in frame]


def batch_recipe(folder: Path, row: Row) -> Recipe:
    """The recipe that the batch ran for a row."""
    return read_request(folder).recipe.with_method(row.method)


def correction_of(folder: Path, row: Row) -> Markup | None:
    """The work that made a row's corrected mask, with its recipe; None if that is not known."""
    slot = Slot(read_request(folder), Source(row.source, 0, None), row.name, row.frame, row.method)
    record = read_record(slot.path)
    unchanged = (
        record and row.mask and row.mask.is_file() and content_hash(row.mask) == record.mask_hash
    )
    markup = markup_of(record)
    return markup if unchanged and markup.recipe else None


def thumbnail(folder: Path, row: Row, side: int = 96) -> Pixels:
    """The image with its mask on it, as 8-bit RGB whose longer side is `side`."""
    request = read_request(folder)
    image = read_image(
        row.source, row.frame, max_megapixels=request.max_megapixels, raw=request.raw
    )
    plane = make_plane(image.pixels, image.stated_range, blank=image.blank)
    height, width = (max(1, round(length * side / max(image.shape))) for length in image.shape)
    picture = draw_plane(plane, display_window(plane, plane.finite), (height, width))
    if row.mask is not None:
        colour = rgb(FLAG_COLOUR if row.exceeded else MASK_COLOUR)
        draw_mask(picture, read_mask(row.mask, image.shape), colour)
    return picture


def save_correction(folder: Path, row: Row, findings: Findings) -> Row:
    """Put the operator's mask in the place of the row's, and bring the tables up to date."""
    image = findings.image
    if image.path is None or (image.path.resolve(), image.frame) != (
        row.source.resolve(),
        row.frame,
    ):
        raise WorkbenchError(f"The open image is not {row.label}, which the row is of.")
    plan = Plan.load(folder)
    with locked(folder):
        names = zip(plan.sources, plan.names, strict=True)
        listed = next((pair for pair in names if pair[0].path == row.source), None)
        if listed is None or row.method not in plan.request.methods:
            raise WorkbenchError(f"The latest batch in {folder} has no row for {row.label}.")
        for name in table_names(plan):
            check_writable(plan.request.folder / name)
        slot = Slot(plan.request, *listed, row.frame, row.method)
        findings = replace(findings, markup=replace(findings.markup, recipe=findings.recipe))
        record = write_outputs(slot, findings, content_hash(row.source), corrected=True)
        write_summaries(plan)
    return slot.row(record)
