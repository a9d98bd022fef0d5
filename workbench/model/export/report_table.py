"""The report's table of indications."""

from collections.abc import Iterator

from workbench.algorithms.arrays import Integers
from workbench.formats.writers.report_content import TEXT_WIDTH, Column, Row
from workbench.model.findings.findings import Findings
from workbench.model.inspection.markup import VERDICT_WORDS


def table_columns(unit: str, on_weld: bool) -> list[Column]:
    columns = [
        Column("No.", "", 9),
        Column("x", "px", 11),
        Column("y", "px", 11),
        *(Column(axis, "mm", 12) for axis in "xy" if unit == "mm"),
        *[Column("Along", unit, 12)] * on_weld,
        Column("Length", unit, 13),
        Column("Width", unit, 12),
        Column("Area", f"{unit}²", 13),
        Column("Diameter", unit, 15),
        Column("Angle", "degrees", 12),
        Column("Contrast", "grey", 14),
        Column("CNR", "", 10),
        Column("Shape", "", 17, numeric=False),
        Column("Verdict", "", 19, numeric=False),
    ]
    stretch = TEXT_WIDTH / sum(column.width for column in columns)
    return [column._replace(width=column.width * stretch) for column in columns]


def table_rows(findings: Findings, rows: Integers) -> Iterator[Row]:
    found = findings.indications
    places = [*(found.position if found.spacing else ())]
    places += findings.on_weld[:1] if findings.result.region.weld else ()
    for row in rows.tolist():
        review, flags = findings.reviews.get(row), findings.flags(row)
        cells = [
            str(found.numbers[row]),
            f"{found.x[row]:.0f}",
            f"{found.y[row]:.0f}",
            *(f"{values[row]:.1f}" for values in places),
            *(figure(v[row]) for v in (found.length, found.width, found.area, found.diameter)),
            figure(round(found.orientation[row])),
            figure(found.contrast[row]),
            figure(found.cnr[row]),
            "linear" if found.linear[row] else "rounded",
            VERDICT_WORDS[review.verdict if review else "open"],
        ]
        said = [
            ("Exceeds", flags),
            ("Open again", findings.reopened.get(row)),
            ("Type", review and review.kind),
            ("Note", review and review.note),
        ]
        remarks = [(name, text) for name, text in said if text]
        yield Row(
            cells, remarks, "flagged" if flags else "plain" if findings.kept[row] else "rejected"
        )


def table_note(listed: int, count: int) -> str:
    note = (
        "x and y are the centroid, from the top left. Length and width are the greatest and least "
        "Feret diameter; the diameter is that of a disc of equal area. The angle is anticlockwise "
        "from the horizontal. Contrast and its ratio to noise (CNR) are against the unmarked "
        "surround. A linear indication is longer than three times its width."
    )
    if listed < count:
        note += (
            f"\nOnly {listed:,} of {count:,} are listed: the reviewed, then the flagged, then the "
            "largest. The CSV table has them all."
        )
    return note


def figure(value: float) -> str:
    """Three significant digits, or all the whole ones."""
    if value != value:
        return "–"
    whole = isinstance(value, int) or abs(value) >= 99.95 or value == 0
    return (f"{value:.0f}" if whole else f"{value:#.3g}").replace("-", "−")
