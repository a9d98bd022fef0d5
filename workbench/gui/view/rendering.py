"""Turns pictures and masks into screen-sized images."""

from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
from PySide6.QtGui import QImage, QPainter

from workbench.algorithms.arrays import Pixels
from workbench.algorithms.image.plane import Memo
from workbench.algorithms.masks.overlay import BLANK_COLOURS, hatching
from workbench.lazy import lazy_imports
from workbench.model.live.pyramid import Drawable, Grid

with lazy_imports():
    import cv2

_GREYS = [0xFF000000 | level * 0x010101 for level in range(256)]
_BLANKS = tuple(int.from_bytes(bytes([255, *colour])) for colour in BLANK_COLOURS)


@dataclass(frozen=True)
class Backdrop:
    pixels: Drawable
    black: float
    white: float
    """Below `black` for an inverted display."""
    finite: Drawable | None = None
    """Clear where the image has no picture, which is hatched."""


@dataclass(frozen=True)
class Overlay:
    """The masks' weighted sum picks a colour for each pixel; a sum of 0 is clear."""

    masks: tuple[tuple[Drawable, int], ...]
    colours: tuple[int, ...]
    """As 0xAARRGGBB, for sums from 1."""
    outline: int | None = None
    """The clear screen pixels between the mask and its outline; None to fill it."""


class Renderer:
    """Keeps the last backdrop, so that views of one size can share it."""

    def __init__(self) -> None:
        self._memo = Memo()

    def backdrop(self, backdrop: Backdrop, grid: Grid) -> QImage:
        def draw() -> QImage:
            pixels = backdrop.pixels
            values = self._memo.get("values", (pixels, grid), lambda: pixels.sample(grid))
            picture = shade(values, backdrop.black, backdrop.white)
            if backdrop.finite is not None:
                stripes = (hatching(grid.shape, 12) + 1) * (backdrop.finite.sample(grid) == 0)
                with QPainter(picture) as painter:
                    painter.drawImage(0, 0, tinted(stripes, _BLANKS))
            return picture

        return self._memo.get("backdrop", (backdrop, grid), draw)

    def forget(self) -> None:
        self._memo = Memo()


def render_overlay(overlay: Overlay, grid: Grid) -> QImage | None:
    """None where nothing in view is marked."""
    parts = (
        mask.sample(grid) if n == 1 else mask.sample(grid) * np.uint8(n)
        for mask, n in overlay.masks
    )
    sums = reduce(np.add, parts)
    if not sums.any():
        return None
    if overlay.outline is not None:
        sums = _rim(sums, overlay.outline)
    return tinted(sums, overlay.colours)


def tinted(indices: Pixels, colours: tuple[int, ...]) -> QImage:
    """Clear where the index is 0, and in the colours from 1."""
    return _indexed(indices, [0, *colours], QImage.Format.Format_ARGB32_Premultiplied)


def _rim(mask: Pixels, gap: int) -> Pixels:
    """A line outside the mask, which leaves the defect itself in full view."""

    def grown(inner: Pixels, by: int) -> Pixels:
        return cv2.dilate(inner, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * by + 1,) * 2))

    clear = grown(mask, gap)
    return grown(clear, 1 + gap // 10) ^ clear


def shade(values: Pixels, black: float, white: float) -> QImage:
    if values.dtype == np.uint8 and values.ndim == 2:
        return _indexed(values, _grey_table(black, white), QImage.Format.Format_RGB32)
    levels = _levels(values, black, white)
    if values.ndim == 2:
        return _indexed(levels, _GREYS, QImage.Format.Format_RGB32)
    height, width = values.shape[:2]
    image = QImage(levels.data, width, height, levels.strides[0], QImage.Format.Format_RGB888)
    return image.convertToFormat(QImage.Format.Format_RGB32)


@lru_cache(maxsize=2)
def _grey_table(black: float, white: float) -> list[int]:
    return [_GREYS[level] for level in _levels(np.arange(256, dtype=np.uint8), black, white)]


def _levels(values: Pixels, black: float, white: float) -> Pixels:
    scaled = np.subtract(values, black, dtype=np.result_type(values, np.float32))
    scaled *= 255.999 / ((white - black) or 1e-9)
    levels: Pixels = scaled.clip(0, 255, out=scaled).astype(np.uint8)
    return levels


def _indexed(indices: Pixels, colours: list[int], target: QImage.Format) -> QImage:
    indices = np.ascontiguousarray(indices)
    height, width = indices.shape
    image = QImage(indices.data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable(colours)
    return image.convertToFormat(target)
