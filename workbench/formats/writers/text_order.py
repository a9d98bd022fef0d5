"""Puts a line that mixes left-to-right and right-to-left scripts in the order in which it is seen.

The PDF library knows the Unicode algorithm, but lays out only two levels of it, and gives all the
lines of a text the direction of the first.
"""

import unicodedata
from itertools import groupby

from fpdf.bidi import BidiParagraph, auto_detect_base_direction


def has_right_to_left(text: str) -> bool:
    return any(unicodedata.bidirectional(char) in ("R", "AL", "AN") for char in text)


def visual_runs(line: str, paragraph: str) -> list[tuple[str, str]]:
    """From left to right, each stretch of one direction as it was typed, with "ltr" or "rtl"."""
    direction = auto_detect_base_direction(paragraph)
    seen = BidiParagraph(line, direction, preserve_bn_chars=True).get_reordered_characters()
    runs = []
    for level, group in groupby(seen, lambda char: char.embedding_level):
        text = "".join(char.character for char in group)
        runs.append((text[::-1], "rtl") if level % 2 else (text, "ltr"))
    return runs
