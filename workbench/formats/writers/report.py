"""Lays a report out as a PDF."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path

from PIL import Image

from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.masks.overlay import place_labels
from workbench.formats.writers.histogram_chart import draw_chart
from workbench.formats.writers.report_content import (
    FLAG_COLOUR,
    TEXT_WIDTH,
    Figure,
    Outcome,
    Report,
    Row,
)
from workbench.formats.writers.text_pages import FAINT, INK, LINE, MARGIN, TextPages

_ROW = 4.8
_LOGO = 45, 15
"""The most room that it gets, across and down."""
_SHADE, _ALERT = "#eef1f5", "#b3261e"
_LABEL_GRID = 4
"""Cells to a millimetre in which room for numbers is sought."""


def report_pdf(report: Report, outcomes: Sequence[Outcome] = ()) -> bytes:
    """With `outcomes`, their reports follow a page of results under the first one's heading."""
    reports = [one.report for one in outcomes if one.report] or [report]
    texts = [text for one in reports for text in one.texts()]
    texts += [text for one in outcomes for text in (one.image, *one.remarks)]
    # The PDF library reads fonts only from files.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        pages = _Pages(report, "".join(texts), Path(folder))
        if outcomes:
            pages.results(outcomes)
        for one in reports:
            pages.summary(one, bookmark=bool(outcomes))
            pages.figures()
            pages.listing()
            pages.signature()
        return bytes(pages.output())


class _Pages(TextPages):
    def __init__(self, report: Report, text: str, folder: Path) -> None:
        super().__init__(text + report.image_name, folder)
        self.report = report
        self.set_title(self._printable(f"{report.title}: {report.image_name}"))
        self.set_author(self._printable(report.author))
        self.set_creator(report.creator)
        self.set_creation_date(_midnight(report.date))  # the same report, the same bytes

    def footer(self) -> None:
        shaping = self.text_shaping
        self.set_y(-13)
        self._rule()
        self.set_y(-12)
        name = self.report.image_name
        self._style(7.5, FAINT)
        self._line(name if len(name) < 52 else name[:25] + "…" + name[-25:])
        self.set_x(MARGIN + TEXT_WIDTH - 18)
        self._line(f"Page {self.page_no()} of")
        self.x += 0.7
        self.cell(None, LINE, f"{self.str_alias_nb_pages}")
        self.text_shaping = shaping

    def results(self, outcomes: Sequence[Outcome]) -> None:
        self._begin(self.report)
        self._heading("Results")
        for one in outcomes:
            if self.will_page_break(LINE * (1 + len(one.remarks)) + 2):
                self.add_page()
            self.ln(0.8)
            self._style(8.5, _ALERT if one.alarming else INK, bold=True)
            self._line(one.result)
            self._style(8.5, bold=True)
            self._paragraph(one.image, indent=32)
            self._style(8.5)
            for text in filter(None, (one.counts, *one.remarks)):
                self._paragraph(text, indent=32)
            self.ln(0.8)
            self._rule()
        self.signature()

    def _begin(self, report: Report) -> None:
        self.add_page()
        self.report = report  # only now, since that has drawn the last page's footer
        top = self.y
        if report.logo:
            width, height = Image.open(BytesIO(report.logo)).size
            scale = min(_LOGO[0] / width, _LOGO[1] / height)
            self.image(report.logo, MARGIN + TEXT_WIDTH - width * scale, top, width * scale)
            self.r_margin += _LOGO[0] + 4
        if report.firm:
            self._style(10.5, bold=True)
            self._paragraph(report.firm, height=6)
        self._style(19, bold=True)
        self._paragraph(report.title, height=9)
        self._style(11, FAINT)
        self._paragraph(report.image_name, height=6)
        self.r_margin = MARGIN
        if report.job:
            self._heading("Job")
            self._facts(report.job)

    def summary(self, report: Report, bookmark: bool) -> None:
        self._begin(report)
        if bookmark:
            self.start_section(self._printable(report.image_name))
        self._heading("Result")
        self._facts(report.result)
        self._style(8.5, _ALERT, bold=True)
        for breach in report.breaches:
            self._paragraph(breach, indent=32)
        self.ln(2)
        self._figure(report.overview)
        self._heading("Image")
        self._facts(report.identity)
        if report.quality:
            self._heading("Image quality")
            self._facts(report.quality)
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
        self.line(MARGIN + 32, self.y, MARGIN + 110, self.y)
        self.ln(3)
        self._style(7.5, FAINT)
        self._paragraph(self.report.statement, height=3.6)

    def figures(self) -> None:
        if not self.report.sections:
            return
        self._heading("Numbered indications", keep=self.report.sections[0].size[1] + 6)
        x, numbered = float(MARGIN), set()
        for figure in self.report.sections:
            width, top = figure.size[0], self.y
            numbered |= self._figure(figure, x)
            if x + 2 * width + 3 <= MARGIN + TEXT_WIDTH + 0.01:
                if figure is not self.report.sections[-1]:
                    x, self.y = x + width + 3, top
            else:
                x = MARGIN
        legend, crowded = self.report.legend, self.report.numbered - len(numbered)
        self._style(7.5, FAINT)
        if crowded > 0:
            legend += f" There is no room for {crowded:,} of the numbers: see the table's x and y."
        self._paragraph(legend, height=3.6)

    def listing(self) -> None:
        report = self.report
        if not report.rows:
            return
        self._heading("Indications", keep=40)
        self._style(7.5, FAINT)
        self._paragraph(report.table_note, height=3.6)
        self.ln(1.5)
        self._table_head()
        for row in report.rows:
            checkpoint()
            if self.will_page_break(_ROW + LINE * len(row.remarks)):
                self.add_page()
                self._table_head()
            self._table_row(row)

    def _table_head(self) -> None:
        self.set_fill_color(_SHADE)
        self.rect(MARGIN, self.y, TEXT_WIDTH, 8.6, "F")
        self._style(7.5, bold=True)
        self._cells((column.heading for column in self.report.columns), 3.7)
        self._style(7, FAINT)
        self._cells((column.unit for column in self.report.columns), 7.1)
        self.y += 8.6

    def _table_row(self, row: Row) -> None:
        colour = {"flagged": _ALERT, "rejected": FAINT, "plain": INK}[row.state]
        self._style(7.5, colour, bold=row.state == "flagged")
        self._cells(row.cells, 3.4)
        self.y += _ROW
        self._facts(row.remarks, size=7.5, left=15, indent=28)
        self._rule()

    def _cells(self, texts: Iterable[str], baseline: float) -> None:
        """Our own short words and numbers, set directly: a table of thousands stays quick."""
        self.set_text_shaping(False)
        x = float(MARGIN)
        for text, column in zip(texts, self.report.columns, strict=True):
            start = x + column.width - self.get_string_width(text) if column.numeric else x + 3
            self.text(start, self.y + baseline, text)
            x += column.width

    def _figure(self, figure: Figure, x: float = MARGIN) -> set[str]:
        """Draw a picture with its numbers, and say which of them found room."""
        width, height = figure.size
        if self.will_page_break(height + 5):
            self.add_page()
        y = self.y
        picture = figure.picture
        self.image(
            picture if isinstance(picture, bytes) else Image.fromarray(picture), x, y, width, height
        )
        numbered = set(self._numbers(figure, x, y))
        self._style(7, FAINT)
        self.set_text_shaping(False)
        self.text(x, y + height + 3, figure.caption)
        if figure.scale_bar and self.get_string_width(figure.caption) < width * 0.7 - 15:
            length, label = figure.scale_bar
            self.set_fill_color(INK)
            self.rect(x + width - length, y + height + 1.7, length, 0.8, "F")
            self.text(
                x + width - length - self.get_string_width(label) - 1.5, y + height + 3, label
            )
        self.set_xy(MARGIN, y + height + 5.5)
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


def _midnight(date: str) -> datetime:
    try:
        return datetime.fromisoformat(date).replace(tzinfo=UTC)
    except ValueError:  # the date is left for the inspector
        return datetime.fromtimestamp(0, UTC)
