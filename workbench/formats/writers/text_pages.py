"""PDF pages of text. Users' text is never read as markup, and is shaped in any script."""

from pathlib import Path
from typing import cast

from fpdf import FPDF

from workbench.formats.writers.fonts import fallback_fonts, main_font
from workbench.formats.writers.report_content import TEXT_WIDTH, Facts
from workbench.formats.writers.text_order import has_right_to_left, visual_runs

MARGIN, _TOP, _BOTTOM = 15, 16, 18
LINE = 4.4
INK, FAINT, _RULE = "#1c1f24", "#636a75", "#c9ced6"


class TextPages(FPDF):
    def __init__(self, text: str, folder: Path) -> None:
        """Fonts are chosen for `text`, and unpacked into `folder`."""
        super().__init__(format="A4")
        for style in ("", "B"):
            path = folder / f"main{style}.ttf"
            path.write_bytes(main_font(bool(style)))
            self.add_font("main", style, path)
        others, self._unshowable = fallback_fonts(text)
        for index, path in enumerate(others):
            self.add_font(f"other{index}", "", path)
        self.set_fallback_fonts([f"other{index}" for index in range(len(others))], False)
        self.alias_nb_pages("\ue000\ue000\ue000")  # the usual "{nb}" could stand in a note
        self.set_margins(MARGIN, _TOP)
        self.set_auto_page_break(True, _BOTTOM)
        self.c_margin = 0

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
            if self.will_page_break(LINE):
                self.add_page()
            self._style(size, FAINT)
            self.set_x(MARGIN + left)
            self._line(name)
            self._style(size)
            self._paragraph(text, indent)

    def _paragraph(self, text: str, indent: float = 0, height: float = LINE) -> None:
        for part in self._printable(text).split("\n"):
            self.set_x(MARGIN + indent)
            self.set_text_shaping(_needs_shaping(part))
            if not has_right_to_left(part):
                self.multi_cell(0, height, part, align="L", new_x="LMARGIN", new_y="NEXT")
                continue
            for line in cast(
                list[str], self.multi_cell(0, height, part, align="L", dry_run=True, output="LINES")
            ):
                self.set_x(MARGIN + indent)
                self._line(line, height, part)
                self.ln(height)

    def _line(self, text: str, height: float = LINE, paragraph: str = "") -> None:
        text = self._printable(text) or " "
        for run, direction in visual_runs(text, paragraph or text):
            self.set_text_shaping(direction == "rtl" or _needs_shaping(run), direction=direction)
            self.cell(None, height, run)

    def _printable(self, text: str) -> str:
        """A character that no font has is spelt as its code, rather than lost."""
        lines = "\n".join(" ".join(line.split()) for line in text.splitlines())
        return "".join(
            f"[U+{ord(char):04X}]" if char in self._unshowable or _is_code(char) else char
            for char in lines
        )

    def _style(self, size: float, colour: str = INK, bold: bool = False) -> None:
        self.set_font("main", "B" if bold else "", size)
        self.set_text_color(colour)

    def _rule(self) -> None:
        self.set_draw_color(_RULE)
        self.set_line_width(0.15)
        self.line(MARGIN, self.y, MARGIN + TEXT_WIDTH, self.y)


def _needs_shaping(text: str) -> bool:
    """Combining marks, and the scripts from Hebrew to Khmer. Ligatures would hinder a search."""
    return any("\u0300" <= char < "\u0370" or "\u0590" <= char < "\u1e00" for char in text)


def _is_code(char: str) -> bool:
    """Control codes, lone surrogates and private use."""
    return char != "\n" and (char < " " or "\x7f" <= char < "\xa0" or "\ud800" <= char < "\uf900")
