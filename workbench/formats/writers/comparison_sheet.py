"""The comparison sheet: one tile for each method, above the histogram."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from workbench.algorithms.arrays import Pixels, Shape
from workbench.formats.writers.fonts import picture_font
from workbench.formats.writers.histogram_chart import Chart, draw_chart
from workbench.lazy import lazy_imports

with lazy_imports():
    from PIL import Image, ImageDraw


_WIDTH, _GAP, _CAPTION, _TITLE, _TEXT = 2400, 24, 48, 110, 26
_TALLEST_TILE = 1100


class Tile(NamedTuple):
    name: str
    detail: str
    colour: str
    picture: Pixels


def tile_size(count: int, aspect: float) -> Shape:
    """The size at which `count` tiles of a width-to-height ratio make about a 4:3 page."""
    columns = min(max(round(math.sqrt(count * 1.5 / aspect)), 1), count, 6)
    width = (_WIDTH - _GAP) // columns - _GAP
    height = min(width / aspect, _TALLEST_TILE)
    return max(1, round(height)), max(1, min(width, round(height * aspect)))


def draw_sheet(title: str, subtitle: str, tiles: Sequence[Tile], chart: Chart) -> "Image.Image":
    height, width = tiles[0].picture.shape[:2]
    columns = min(len(tiles), 6, (_WIDTH - _GAP) // (width + _GAP))
    across, down = (_WIDTH - _GAP) // columns, _CAPTION + height + _GAP // 2
    histogram = draw_chart(chart, _WIDTH - 2 * _GAP, 480, _TEXT - 2, dark=True)
    bottom = _TITLE + math.ceil(len(tiles) / columns) * down + _GAP
    sheet = Image.new("RGB", (_WIDTH, bottom + histogram.height + _GAP), "#16181c")
    pen, plain, bold = ImageDraw.Draw(sheet), picture_font(_TEXT), picture_font(_TEXT, bold=True)
    pen.text((_GAP, _GAP), title, "#ffffff", picture_font(36, title, bold=True))
    pen.text((_GAP, _GAP + 48), subtitle, "#a9afba", plain)
    for index, tile in enumerate(tiles):
        x, y = _GAP + index % columns * across, _TITLE + index // columns * down
        caption = Image.new("RGB", (across - _GAP, _CAPTION), "#16181c")  # clips a long reason
        own = ImageDraw.Draw(caption)
        own.text((0, _CAPTION - 12), tile.name, tile.colour, bold, "ls")
        own.text(
            (bold.getlength(tile.name) + 20, _CAPTION - 12), tile.detail, "#d5d8de", plain, "ls"
        )
        sheet.paste(caption, (x, y))
        sheet.paste(Image.fromarray(tile.picture), (x, y + _CAPTION))
    sheet.paste(histogram, (_GAP, bottom))
    return sheet
