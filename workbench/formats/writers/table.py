"""Tables as CSV that a spreadsheet opens right."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path

from workbench.formats.writers.atomic import atomic_write

_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")  # and full-width


def write_csv(
    path: Path, header: Sequence[str], rows: Iterable[Iterable[object]], inputs: Iterable[Path] = ()
) -> None:
    """Write the rows as they come. Numbers stay numbers; None and NaN leave the cell empty."""
    with atomic_write(path, inputs) as file:
        # Excel reads UTF-8 only after a byte-order mark.
        text = io.TextIOWrapper(file, "utf-8-sig", errors="backslashreplace", newline="")
        try:
            writer = csv.writer(text)
            writer.writerow(map(_cell, header))
            writer.writerows(map(_cell, row) for row in rows)
        finally:
            text.detach()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, int | Integral):
        return value
    if isinstance(value, Real):
        return value if math.isfinite(value) else None
    text = str(value)
    formula = text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_STARTS)
    return "'" + text if formula else text
