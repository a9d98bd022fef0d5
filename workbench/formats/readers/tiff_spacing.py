"""The size of a TIFF's pixels: by OME's description, by ImageJ's, or by the resolution."""

import html
import re
from contextlib import suppress
from typing import Any

from tifffile import TiffPage

from workbench.algorithms.arrays import Spacing
from workbench.formats.readers.resolution import INCH_MM, UNITS_MM, spacing_from_density, spacing_of

_TAG_UNITS_MM = {2: INCH_MM, 3: 10, 4: 1, 5: 1e-3}
_PRINT_UNITS = ("cm", "centimeter", "in", "inch")
"""Programs write these with a resolution that means nothing."""


def page_spacing(page: TiffPage, first: TiffPage, imagej: dict[str, Any]) -> Spacing | None:
    if spacing := _ome_spacing(page, first.description):
        return spacing
    page = page if "XResolution" in page.tags or page.is_subifd else first
    across = density(page, "XResolution")
    down = density(page, "YResolution") or across
    units = [str(imagej.get(key, imagej.get("unit"))).lower() for key in ("yunit", "unit")]
    row_unit, column_unit = (UNITS_MM.get(unit.removesuffix("s")) for unit in units)
    if row_unit and column_unit and across and units[1] not in _PRINT_UNITS:
        return spacing_of(row_unit / down, column_unit / across)
    return spacing_from_density(across, down, column_unit or _TAG_UNITS_MM.get(page.resolutionunit))


def _ome_spacing(page: TiffPage, description: str) -> Spacing | None:
    """Of the images of the page's size, if they agree."""
    found = set()
    for element in re.findall(r"<(?:\w+:)?Pixels\s([^<>]*)>", description):
        pairs = re.findall(r"(\w+)\s*=\s*[\"']([^\"']*)", element)
        said = {name: html.unescape(text).strip() for name, text in pairs}
        if (said.get("SizeX"), said.get("SizeY")) == (str(page.imagewidth), str(page.imagelength)):
            across, down = (_ome_length(said, f"PhysicalSize{axis}") for axis in "XY")
            found.add(spacing_of(down or across, across or down))
    return found.pop() if len(found) == 1 else None


def _ome_length(said: dict[str, str], name: str) -> float:
    with suppress(KeyError, ValueError):
        return float(said[name].replace(",", ".")) * UNITS_MM[said.get(f"{name}Unit", "µm")]
    return 0


def density(page: TiffPage, name: str) -> float:
    match page.tags.valueof(name):
        case (int() as pixels, int() as length) if length:
            return pixels / length
        case int() | float() as density:
            return density
    return 0
