"""Typefaces that show names and notes in any script."""

import io
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from workbench.lazy import lazy_imports

with lazy_imports():
    import noto_cjk_sans_jp_regular
    import pymupdf_fonts
    from fontTools import ttLib
    from PIL import ImageFont


_SYSTEM_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    os.environ.get("WINDIR", "C:/Windows") + "/Fonts",
    os.environ.get("LOCALAPPDATA", "C:") + "/Microsoft/Windows/Fonts",
)


@cache
def main_font(bold: bool = False) -> bytes:
    """FiraGO: Latin, Greek, Cyrillic, Arabic, Hebrew, Georgian, Devanagari and Thai."""
    return bytes(pymupdf_fonts.myfont("figbo" if bold else "figo"))


def fallback_fonts(text: str) -> tuple[list[Path], set[str]]:
    """Fonts for the characters that the main one lacks, and the characters that none has."""
    missing = {char for char in set(text) if char.isprintable()} - _characters(None)
    found = []
    candidates = _candidates()
    while missing and (path := next(candidates, None)):
        if missing & _characters(path):
            found.append(path)
            missing -= _characters(path)
    return found, missing


def picture_font(size: int, text: str = "", bold: bool = False) -> "ImageFont.FreeTypeFont":
    """The one font that shows `text` best, for drawing on a picture."""
    others = [] if text.isascii() else fallback_fonts(text)[0]
    return ImageFont.truetype(others[0] if others else io.BytesIO(main_font(bold)), size)


def _candidates() -> Iterator[Path]:
    yield Path(str(noto_cjk_sans_jp_regular.FONT_PATH))  # Chinese and Korean too
    for folder in _SYSTEM_FOLDERS:
        paths = Path(folder).rglob("*.[oOtT][tT][fFcC]")
        yield from sorted(paths, key=lambda path: (len(path.stem.replace("-Regular", "")), path))


@cache
def _characters(path: Path | None) -> frozenset[str]:
    try:
        with ttLib.TTFont(path or io.BytesIO(main_font()), fontNumber=0, lazy=True) as font:
            restricted = font["OS/2"].fsType & 0xF == 2  # its licence forbids embedding
            usable = not restricted and ("glyf" in font or "CFF " in font)
            return frozenset(map(chr, font.getBestCmap() or ())) if usable else frozenset()
    except (OSError, KeyError, ttLib.TTLibError):
        return frozenset()
