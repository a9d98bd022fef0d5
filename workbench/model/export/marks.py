"""The operator's rulers, arrows and notes, in exported pictures and in the report's words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.algorithms.arrays import Box, Pixels, Point
from workbench.formats.writers.fonts import picture_font
from workbench.lazy import lazy_imports
from workbench.model.findings.findings import Findings

with lazy_imports():
    import cv2
    from PIL import Image, ImageDraw

MARK_COLOUR = "#ff9df5"
_INK, _BLACK = tuple(bytes.fromhex(MARK_COLOUR[1:])), (0, 0, 0)


def draw_marks(picture: Pixels, findings: Findings, box: Box) -> None:
    """`picture` shows the image's `box`, at any size."""
    height, width = picture.shape[:2]
    (top, bottom, _), (left, right, _) = map(slice.indices, box, findings.image.shape)
    size = max(14, round(max(height, width) / 80))

    def placed(point: Point) -> Point:
        x, y = (point[0] - left) / (right - left), (point[1] - top) / (bottom - top)
        return x * width, y * height

    for mark in findings.markup.marks:
        shown = replace(mark, start=placed(mark.start), end=placed(mark.end))
        lines = np.rint(shown.segments(0.7 * size)).clip(-1e6, 1e6).astype(np.int32)
        for colour, thickness in ((_BLACK, size // 12 + 3), (_INK, max(1, size // 12))):
            cv2.polylines(picture, list(lines), False, colour, thickness, cv2.LINE_AA)
        caption = mark.caption(findings.indications.spacing)
        if caption and 0 <= shown.start[0] <= width and 0 <= shown.start[1] <= height:
            tag = _tag(caption, size)
            x, y = shown.caption_corner(tag.shape[1], len(tag), size / 2)
            x, y = int(max(min(x, width - tag.shape[1]), 0)), int(max(min(y, height - len(tag)), 0))
            room = picture[y : y + len(tag), x : x + tag.shape[1]]
            room[:] = tag[: room.shape[0], : room.shape[1]]


def list_marks(findings: Findings) -> Iterator[tuple[str, str]]:
    for mark in findings.markup.marks:
        x, y = mark.end
        said = mark.caption(findings.indications.spacing)
        yield mark.kind.title(), f"{said} (at x {x:.0f}, y {y:.0f} px)".lstrip()


def _tag(text: str, size: int) -> Pixels:
    font = picture_font(size, text)
    tag = Image.new("RGB", (round(font.getlength(text)) + size // 2, round(1.3 * size)), _BLACK)
    ImageDraw.Draw(tag).text((size // 4, size), text, MARK_COLOUR, font, "ls")
    return np.asarray(tag)
