"""Lays a report out as a PDF. Users' text is never read as markup, and is shaped in any script."""

import tempfile
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path

from fpdf import FPDF
from PIL import Image

from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.masks.overlay import place_labels
from workbench.formats.writers.fonts import fallback_fonts, main_font
from workbench.formats.writers.histogram_chart import draw_chart
from workbench.formats.writers.report_content import (
    FLAG_COLOUR,
    TEXT_WIDTH,
    Facts,
    Figure,
    Report,
    Row,
)

_MARGIN, _TOP, _BOTTOM = 15, 16, 18
_LINE, _ROW = 4.4, 4.8
_INK, _FAINT, _RULE, _SHADE, _ALERT = "#1c1f24", "#636a75", "#c9ced6", "#eef1f5", "#b3261e"
_LABEL_GRID = 4
"""Cells to a millimetre in which room for numbers is sought."""


def report_pdf(report: Report) -> bytes:
    # The PDF library reads fonts only from files.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        pages = _Pages(report, Path(folder))
        pages.summary()
        pages.figures()
        pages.listing()
        pages.signature()
        return bytes(pages.output())


class _Pages(FPDF):
    def __init__(self, report: Report, folder: Path) -> None:
        super().__init__(format="A4")
        self.report = report
        for style in ("", "B"):
            path = folder / f"main{style}.ttf"
            path.write_bytes(main_font(bool(style)))
            self.add_font("main", style, path)
        others, self._unshowable = fallback_fonts("".join(report.texts()))
        for index, path in enumerate(others):
            self.add_font(f"other{index}", "", path)
        self.set_fallback_fonts([f"other{index}" for index in range(len(others))], False)
        self.alias_nb_pages("\ue000\ue000\ue000")  # the usual "{nb}" could stand in a note
        self.set_margins(_MARGIN, _TOP)
        self.set_auto_page_break(True, _BOTTOM)
        self.c_margin = 0
        self.set_title(self._printable(f"{report.title}: {report.method_input}"))
        self.set_author(self._printable(report.author))
        self.set_creator(report.creator)
        self.set_creation_date(_midnight(report.date))  # the same report, the same bytes

    def footer(self) -> None:
        shaping = self.text_shaping
        self.set_y(-13)
        self._rule()
        self.set_y(-12)
        name = self.report.method_input
        self._style(7.5, _FAINT)
        self._line(name if len(name) < 52 else name[:25] + "…" + name[-25:])
        self.set_x(_MARGIN + TEXT_WIDTH - 18)
        self._line(f"Page {self.page_no()} of")
        self.x += 0.7
        self.cell(None, _LINE, f"{self.str_alias_nb_pages}")
        self.text_shaping = shaping

    def summary(self) -> None:
        report = self.report
        self.add_page()
        self._style(19, bold=True)
        self._paragraph(report.title, height=9)
        self._style(11, _FAINT)
        self._paragraph(report.method_input, height=6)
        self._heading("Result")
        self._facts(report.result)
        self._style(8.5, _ALERT, bold=True)
        for breach in report.breaches:
            self._paragraph(breach, indent=32)
        self.ln(2)
        self._figure(report.overview)
        self._heading("Image")
        self._facts(report.identity)
        self._heading("Limits set by the operator")
        self._facts(report.limits)
        self._heading("Recipe")
        self._facts(report.recipe)
        chart = draw_chart(report.chart, 2160, 460, 30, dark=False)
        self._heading("Histogram", keep=TEXT_WIDTH * chart.height / chart.width)
        self.image(chart, w=TEXT_WIDTH)

    def signature(self) -> None:
        self._heading("Inspector", keep=32)
        self._facts(self.report.signature)
        self.ln(5)
        self._facts([("Signature", "")])
        self.line(_MARGIN + 32, self.y, _MARGIN + 110, self.y)
        self.ln(3)
        self._style(7.5, _FAINT)
        self._paragraph(self.report.statement, height=3.6)

    def figures(self) -> None:
        if not self.report.sections:
            return
        self._heading("Numbered indications", keep=self.report.sections[0].size[1] + 6)
        x, numbered = float(_MARGIN), set()
        for figure in self.report.sections:
            width, top = figure.size[0], self.y
            numbered |= self._figure(figure, x)
            if x + 2 * width + 3 <= _MARGIN + TEXT_WIDTH + 0.01:
                if figure is not self.report.sections[-1]:
                    x, self.y = x + width + 3, top
            else:
                x = _MARGIN
        legend, crowded = self.report.legend, self.report.numbered - len(numbered)
        self._style(7.5, _FAINT)
        if crowded > 0:
            legend += f" There is no room for {crowded:,} of the numbers: see the table's x and y."
        self._paragraph(legend, height=3.6)

    def listing(self) -> None:
        report = self.report
        if not report.rows:
            return
        self._heading("Indications", keep=40)
        self._style(7.5, _FAINT)
        self._paragraph(report.table_note, height=3.6)
        self.ln(1.5)
        self._table_head()
        for row in report.rows:
            checkpoint()
            if self.will_page_break(_ROW + _LINE * len(row.remarks)):
                self.add_page()
                self._table_head()
            self._table_row(row)

    def _table_head(self) -> None:
        self.set_fill_color(_SHADE)
        self.rect(_MARGIN, self.y, TEXT_WIDTH, 8.6, "F")
        self._style(7.5, bold=True)
        self._cells((column.heading for column in self.report.columns), 3.7)
        self._style(7, _FAINT)
        self._cells((column.unit for column in self.report.columns), 7.1)
        self.y += 8.6

    def _table_row(self, row: Row) -> None:
        colour = {"flagged": _ALERT, "rejected": _FAINT, "plain": _INK}[row.state]
        self._style(7.5, colour, bold=row.state == "flagged")
        self._cells(row.cells, 3.4)
        self.y += _ROW
        self._facts(row.remarks, size=7.5, left=15, indent=28)
        self._rule()

    def _cells(self, texts: Iterable[str], baseline: float) -> None:
        """Our own short words and numbers, set directly: a table of thousands stays quick."""
        self.set_text_shaping(False)
        x = float(_MARGIN)
        for text, column in zip(texts, self.report.columns, strict=True):
            start = x + column.width - self.get_string_width(text) if column.numeric else x + 3
            self.text(start, self.y + baseline, text)
            x += column.width

    def _figure(self, figure: Figure, x: float = _MARGIN) -> set[str]:
        """Draw a picture with its numbers, and say which of them found room."""
        width, height = figure.size
        if self.will_page_break(height + 5):
            self.add_page()
        y = self.y
        self.image(Image.fromarray(figure.picture), x, y, width, height)
        numbered = set(self._numbers(figure, x, y))
        self._style(7, _FAINT)
        self.set_text_shaping(False)
        self.text(x, y + height + 3, figure.caption)
        if figure.scale_bar and self.get_string_width(figure.caption) < width * 0.7 - 15:
            length, label = figure.scale_bar
            self.set_fill_color(_INK)
            self.rect(x + width - length, y + height + 1.7, length, 0.8, "F")
            self.text(
                x + width - length - self.get_string_width(label) - 1.5, y + height + 3, label
            )
        self.set_xy(_MARGIN, y + height + 5.5)
        return numbered

    def _numbers(self, figure: Figure, left: float, top: float) -> Iterator[str]:
        self._style(6.5, bold=True)
        self.set_text_shaping(False)
        grid, height = _LABEL_GRID, 2.7
        widths = [self.get_string_width(label) + 1 for label in figure.labels]
        shape = round(figure.size[1] * grid), round(figure.size[0] * grid)
        sizes = ((width * grid, height * grid) for width in widths)
        placed = list(place_labels(figure.boxes * grid, sizes, shape))
        self.set_draw_color("#ffffff")
        self.set_line_width(0.12)
        for index, (x, y), (to_x, to_y) in placed:
            middle = left + x / grid + widths[index] / 2, top + (y / grid + height / 2)
            self.line(*middle, left + to_x / grid, top + to_y / grid)
        for index, (x, y), _ in placed:
            self.set_fill_color(FLAG_COLOUR if figure.flagged[index] else "#ffffff")
            self.rect(left + x / grid, top + y / grid, widths[index], height, "F")
            self.text(left + x / grid + 0.5, top + y / grid + 2.15, figure.labels[index])
            yield figure.labels[index]

    def _heading(self, text: str, keep: float = 10) -> None:
        """`keep` is the height of what follows that must stay on the same page."""
        if self.will_page_break(10 + keep):
            self.add_page()
        self.ln(2.5)
        self._style(10.5, bold=True)
        self._paragraph(text, height=5.5)
        self._rule()
        self.ln(1.2)

    def _facts(self, facts: Facts, size: float = 8.5, left: float = 0, indent: float = 32) -> None:
        for name, text in facts:
            if self.will_page_break(_LINE):
                self.add_page()
            self._style(size, _FAINT)
            self.set_x(_MARGIN + left)
            self._line(name)
            self._style(size)
            self._paragraph(text, indent)

    def _paragraph(self, text: str, indent: float = 0, height: float = _LINE) -> None:
        self.set_x(_MARGIN + indent)
        self.set_text_shaping(_needs_shaping(text))
        self.multi_cell(0, height, self._printable(text), align="L", new_x="LMARGIN", new_y="NEXT")

    def _line(self, text: str) -> None:
        self.set_text_shaping(_needs_shaping(text))
        self.cell(None, _LINE, self._printable(text) or " ")

    def _printable(self, text: str) -> str:
        """A character that no font has is spelt as its code, rather than lost."""
        lines = "\n".join(" ".join(line.split()) for line in text.splitlines())
        return "".join(
            f"[U+{ord(char):04X}]" if char in self._unshowable or _is_code(char) else char
            for char in lines
        )

    def _style(self, size: float, colour: str = _INK, bold: bool = False) -> None:
        self.set_font("main", "B" if bold else "", size)
        self.set_text_color(colour)

    def _rule(self) -> None:
        self.set_draw_color(_RULE)
        self.set_line_width(0.15)
        self.line(_MARGIN, self.y, _MARGIN + TEXT_WIDTH, self.y)


def _midnight(date: str) -> datetime:
    try:
        return datetime.fromisoformat(date).replace(tzinfo=UTC)
    except ValueError:  # the date is left for the inspector
        return datetime.fromtimestamp(0, UTC)


def _needs_shaping(text: str) -> bool:
    """Combining marks, and the scripts from Hebrew to Khmer. Ligatures would hinder a search."""
    return any("\u0300" <= char < "\u0370" or "\u0590" <= char < "\u1e00" for char in text)


def _is_code(char: str) -> bool:
    """Control codes, lone surrogates and private use."""
    return char != "\n" and (char < " " or "\x7f" <= char < "\xa0" or "\ud800" <= char < "\uf900")
