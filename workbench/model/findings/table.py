"""The indications table as it is exported."""

from typing import Any

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.model.findings.findings import Findings

_SIZES = ("length", "width", "area", "diameter")


def table_header(unit: str) -> list[str]:
    """The columns' names, for sizes in "mm" or "px"."""
    sizes = [f"{name}_{'mm2' if (name, unit) == ('area', 'mm') else unit}" for name in _SIZES]
    measures = ["orientation_deg", "contrast", "cnr", "shape"]
    released = ["number", "x_px", "y_px", *sizes, *measures, "exceeds", "verdict", "type", "note"]
    return [*released, f"along_{unit}", f"across_{unit}", *["x_mm", "y_mm"] * (unit == "mm")]


def table_columns(findings: Findings) -> dict[str, list[Any]]:
    """Every column by name, as plain values. Rejected indications are listed, and say so."""
    found = findings.indications
    count = len(found)
    exceeds, verdicts, kinds, notes = [""] * count, ["open"] * count, [""] * count, [""] * count
    for row in np.flatnonzero(findings.flagged).tolist():
        exceeds[row] = findings.flags(row)
    for row, review in findings.reviews.items():
        verdicts[row], kinds[row], notes[row] = review.verdict, review.kind, review.note
    columns = [
        found.numbers.tolist(),
        found.x.round(2).tolist(),
        found.y.round(2).tolist(),
        *(_rounded(getattr(found, name)) for name in _SIZES),
        (found.orientation.round(1) + 0.0).tolist(),
        _rounded(found.contrast),
        _rounded(found.cnr.round(2)),
        ["linear" if linear else "rounded" for linear in found.linear.tolist()],
        exceeds,
        verdicts,
        kinds,
        notes,
        *(_rounded(values.round(2)) for values in findings.on_weld),
    ]
    if found.spacing is not None:
        columns += [_rounded(values) for values in found.position]
    return dict(zip(table_header(found.unit), columns, strict=True))


def _rounded(values: Floats) -> list[float | None]:
    """To six significant digits or a whole number, whichever keeps more; None for NaN."""
    return [
        None if value != value else round(value) if value > 1e5 else float(f"{value:.6g}")
        for value in values.tolist()
    ]
