"""Tables that a spreadsheet opens right: CSV, or a workbook, whose numbers know no locale."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from itertools import chain, count, islice
from numbers import Integral, Real
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

from workbench.algorithms.cancellation import checkpoint
from workbench.formats.writers.atomic import atomic_write
from workbench.lazy import lazy_imports

with lazy_imports():
    import xlsxwriter

Rows: TypeAlias = Iterable[Iterable[object]]
SHEET_ROWS = 2**20 - 1

_FORMULA_START = r"[=+\-@\uff1d\uff0b\uff0d\uff20]"  # and full-width
_LEADING_FORMULA = re.compile(rf"[\t\r]|\s*{_FORMULA_START}")
# Under another locale a spreadsheet splits at these, quoted or not. A plain number may follow.
_INNER_FORMULA = re.compile(rf'(?<=[;\t\r\n])(?=[ "]*{_FORMULA_START})(?! *-[\d.e+-]+(;|\Z))')


def write_table(
    path: Path, name: str, header: Sequence[str], rows: Rows, inputs: Iterable[Path] = ()
) -> None:
    """A workbook if the path ends in .xlsx, and CSV otherwise."""
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, {name: (header, rows)}, inputs)
    else:
        write_csv(path, header, rows, inputs)


def write_csv(path: Path, header: Sequence[str], rows: Rows, inputs: Iterable[Path] = ()) -> None:
    """Write the rows as they come. Numbers stay numbers; None and NaN leave the cell empty."""
    with atomic_write(path, inputs, rescue=True) as file:
        # Excel reads UTF-8 only after a byte-order mark.
        text = io.TextIOWrapper(file, "utf-8-sig", errors="backslashreplace", newline="")
        try:
            for row in chain([header], rows):
                text.write(",".join(map(_field, row)) + "\r\n")
        finally:
            text.detach()


def write_workbook(
    path: Path, sheets: Mapping[str, tuple[Sequence[str], Rows]], inputs: Iterable[Path] = ()
) -> None:
    """Each sheet's header and rows, by its name. Rows beyond a sheet's end go on to another."""
    with (
        atomic_write(path, inputs, rescue=True) as file,
        TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch}) as book,
    ):
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same table, the same bytes
        book.use_zip64()
        for name, (header, rows) in sheets.items():
            rest = iter(rows)
            for part in count(1):
                title = name if part == 1 else f"{name} {part}"
                _fill_sheet(book, title, header, islice(rest, SHEET_ROWS))
                if (following := next(rest, None)) is None:
                    break
                rest = chain([following], rest)


def _fill_sheet(book: Any, title: str, header: Sequence[str], rows: Rows) -> None:
    sheet, bold, line = book.add_worksheet(title), book.add_format({"bold": True}), 0
    widths = [len(name) + 4 for name in header]
    sheet.write_row(0, 0, header, bold)
    for line, row in enumerate(rows, 1):
        checkpoint()
        for place, value in enumerate(map(_plain, row)):
            if isinstance(value, str) and value:
                _write_text(sheet, line, place, value, book.formats[0])
                widths[place] = max(widths[place], min(len(value) + 2, 60))
            elif isinstance(value, Real):
                sheet.write_number(line, place, value)
    for place, width in enumerate(widths):
        sheet.set_column(place, place, width)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, line, len(header) - 1)


def _write_text(sheet: Any, line: int, place: int, text: str, style: object) -> None:
    text = text.encode(errors="backslashreplace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this in as XML
        sheet.write_rich_string(line, place, text[0], style, text[1:])
    else:
        sheet.write_string(line, place, text)


def _plain(value: object) -> object:
    """None, a finite number or text."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, int | Integral):
        return value
    if isinstance(value, Real):
        return value if math.isfinite(value) else None
    return str(value)


def _field(value: object) -> str:
    if not isinstance(text := _plain(value), str):
        return "" if text is None else str(text)
    text = "'" * bool(_LEADING_FORMULA.match(text)) + _INNER_FORMULA.sub("'", text)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]', text) else text
