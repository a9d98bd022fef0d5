"""FITS. The planes of the primary array and of every image extension are the frames."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from workbench.algorithms.arrays import Spacing
from workbench.algorithms.cancellation import checkpoint
from workbench.formats.readers.resolution import UNITS_MM, spacing_of
from workbench.formats.readers.source import CUT_OFF, Refusal, Source
from workbench.formats.readers.stored import Stored

_BLOCK, _CARD = 2880, 80
_TYPES = {8: "u1", 16: ">i2", 32: ">i4", 64: ">i8", -32: ">f4", -64: ">f8"}
_VALUE = re.compile(r"\s*(?:'((?:[^']|'')*)'|([^/]*))")
_BOTTOM_UP = 4
"""The orientation of a picture whose first row is its lowest."""


@dataclass(frozen=True)
class _Unit:
    """A header, and the data that follows it."""

    cards: dict[str, str]
    start: int

    def number(self, name: str, default: float = 0) -> float:
        with suppress(KeyError, ValueError):
            return float(self.cards[name].upper().replace("D", "E").replace(",", "."))
        return default

    @property
    def axes(self) -> list[int]:
        """The fastest first."""
        count = min(int(self.cards["NAXIS"]), 999)
        return [max(int(self.cards[f"NAXIS{axis + 1}"]), 0) for axis in range(count)]

    @property
    def end(self) -> int:
        values = math.prod(self.axes or [0]) + max(int(self.number("PCOUNT")), 0)
        return self.start + values * abs(int(self.cards["BITPIX"])) // 8

    @property
    def frames(self) -> int:
        is_image = self.cards.get("XTENSION", "IMAGE") == "IMAGE" and len(self.axes) > 1
        return math.prod(self.axes[2:]) if is_image and all(self.axes) else 0


def read(source: Source) -> Stored:
    units = list(_units(source))
    frames, plane = sum(unit.frames for unit in units), source.frame
    if not frames and any(unit.cards.get("ZIMAGE") == "T" for unit in units):
        raise Refusal("tile-compressed FITS is not supported; unpack it with funpack")
    source.admit_frames(frames)
    for unit in units:
        if plane < unit.frames:
            break
        plane -= unit.frames
    (width, height), dtype = unit.axes[:2], np.dtype(_TYPES[int(unit.cards["BITPIX"])])
    pixels = source.array(
        unit.start + plane * height * width * dtype.itemsize, (height, width), dtype
    )
    stored = Stored(
        pixels,
        dtype.itemsize * 8,
        "FITS",
        frames,
        orientation=1 if unit.cards.get("ROWORDER") == "TOP-DOWN" else _BOTTOM_UP,
        rescale=(unit.number("BSCALE") or 1.0, unit.number("BZERO")),
        padding=pixels == unit.number("BLANK", math.nan) if "BLANK" in unit.cards else None,
        fields=tuple((units[0].cards | unit.cards).items()),
    )
    if dtype.kind == "i" and stored.rescale == (1, sign := 1 << stored.bits - 1):
        unsigned = pixels.view(f"u{dtype.itemsize}")  # the standard's way to store these
        unsigned ^= unsigned.dtype.type(sign)
        stored = replace(stored, pixels=unsigned, rescale=(1.0, 0.0))
    spacing, note = _spacing(replace(unit, cards=units[0].cards | unit.cards))
    return replace(stored, spacing_mm=spacing, spacing_note=note if spacing else "")


def _units(source: Source) -> Iterator[_Unit]:
    position = 0
    while True:
        unit = _read_header(source, position)
        if unit.frames:
            source.admit_size(unit.axes[1], unit.axes[0])
        source.require(unit.end)
        yield unit
        source.file.seek(position := -(-unit.end // _BLOCK) * _BLOCK)
        if source.file.read(8) != b"XTENSION":
            return


def _read_header(source: Source, position: int) -> _Unit:
    cards: dict[str, str] = {}
    source.file.seek(position)
    while len(block := source.file.read(_BLOCK).decode("latin-1")) == _BLOCK:
        checkpoint()
        for card in (block[start : start + _CARD] for start in range(0, _BLOCK, _CARD)):
            if card[:8].rstrip() == "END":
                return _Unit(cards, source.file.tell())
            if card[8] == "=" and (value := _VALUE.match(card, 9)):
                text = (value[1] or value[2] or "").replace("''", "'")
                cards.setdefault(card[:8].strip(), text.strip())
    raise Refusal(CUT_OFF)


def _spacing(unit: _Unit) -> tuple[Spacing | None, str]:
    """By the axes' own scale if that is a length, or else by the camera's pitch in micrometres."""
    down, across = (
        abs(unit.number(f"CDELT{axis}")) * UNITS_MM.get(unit.cards.get(f"CUNIT{axis}", ""), 0)
        for axis in (2, 1)
    )
    if spacing := spacing_of(down, across):
        return spacing, ""
    across = unit.number("XPIXSZ")
    return spacing_of(unit.number("YPIXSZ", across) / 1000, across / 1000), "at the detector"
