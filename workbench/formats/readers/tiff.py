"""TIFF and BigTIFF. Full-size pages are frames; overviews and transparency masks are not."""

import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from typing import IO, Any, cast

import numpy as np
from tifffile import EXTRASAMPLE, PHOTOMETRIC, TiffFile, TiffPage, TiffPages

from workbench.algorithms.arrays import Mask, Pixels
from workbench.formats.readers.imagej import with_imagej_values
from workbench.formats.readers.source import CUT_OFF, Refusal, Source
from workbench.formats.readers.stored import Stored
from workbench.formats.readers.tiff_pixels import (
    decode_page,
    is_rendered,
    orientation_of,
    samples_last,
)
from workbench.formats.readers.tiff_spacing import density, page_spacing


def read(source: Source) -> Stored:
    with open_tiff(source) as tiff:
        if not tiff.pages:
            raise Refusal(CUT_OFF)
        first = tiff.pages.first
        _admit(source, first)
        imagej = tiff.imagej_metadata or {}
        page, frames, pixels = _frame(source, tiff, imagej)
        stored = Stored(
            pixels,
            _bits(page, pixels),
            "TIFF",
            frames,
            spacing_mm=page_spacing(page, first, imagej),
            orientation=orientation_of(page),
            fields=_fields(page),
            padding=_no_data(page, pixels) if frames > 1 else _masked(source, tiff, page, pixels),
            warnings=("it holds only a preview of its picture",) * page.is_reduced,
        )
        return _interpreted(stored, page, imagej)


def open_tiff(source: Source) -> TiffFile:
    source.file.seek(0)
    # These dialects would have every page read at once, or pages guessed at.
    return TiffFile(cast(IO[bytes], source.file), is_lsm=False, is_ndpi=False, is_scanimage=False)


def _admit(source: Source, page: TiffPage) -> None:
    source.admit_size(page.imagelength * page.imagedepth, page.imagewidth, page.samplesperpixel)
    if page.is_tiled and page.tilelength * page.tilewidth > 1 << 24:
        source.admit_size(page.tilelength, page.tilewidth)


def _frame(source: Source, tiff: TiffFile, imagej: dict[str, Any]) -> tuple[TiffPage, int, Pixels]:
    """The wanted frame's page, the number of frames, and its pixels."""
    first = tiff.pages.first
    stacked = len(tiff.pages) == 1 and first.is_final and first.dtype is not None
    if stacked and (frames := _frames_behind_one_page(tiff, imagej)) > 1:
        source.admit_frames(frames)
        source.require(first.dataoffsets[0] + frames * first.nbytes)
        offset = first.dataoffsets[0] + source.frame * first.nbytes
        dtype = np.dtype(first.dtype).newbyteorder(tiff.byteorder)
        return first, frames, samples_last(source.array(offset, first.shaped, dtype), 0)

    indices, depth = _picture_pages(source, tiff), _full_size(first).imagedepth
    source.admit_frames(len(indices) * depth)
    place, layer = divmod(source.frame, depth)
    page = _full_size(_page(tiff, indices[place]))
    _admit(source, page)
    _require_data(source, page)
    return page, len(indices) * depth, decode_page(source, page, indices[place], layer)


def _frames_behind_one_page(tiff: TiffFile, imagej: dict[str, Any]) -> int:
    """Past 4 GB, ImageJ and tifffile describe the first frame only, and the rest follow it."""
    if '"truncated": true' in tiff.pages.first.description:
        return tiff.series[0].size // tiff.pages.first.size
    images = imagej.get("images", 1)
    return images if isinstance(images, int) and tiff.pages.first.samplesperpixel != images else 1


def _page(tiff: TiffFile, index: int) -> TiffPage:
    return tiff.pages[index].aspage()


def _full_size(page: TiffPage) -> TiffPage:
    """The page itself, unless it is a preview whose picture lies in a SubIFD."""
    if not (page.is_reduced and page.subifds):
        return page
    below = (one.aspage() for one in TiffPages(page))
    pictures = (one for one in below if not (one.is_reduced or one.is_mask))
    return max(pictures, key=lambda one: one.size, default=page)


def _no_data(page: TiffPage, pixels: Pixels) -> Mask | None:
    with suppress(ValueError):
        return np.asarray((pixels == float(page.tags.valueof("GDAL_NODATA", ""))).all(axis=2))
    return None


def _masked(source: Source, tiff: TiffFile, page: TiffPage, pixels: Pixels) -> Mask | None:
    """What the transparency mask of a file's one picture leaves out."""
    for index in range(min(len(tiff.pages), 16)):
        mask = _page(tiff, index)
        if mask.is_mask and mask.shape == pixels.shape[:2]:
            _require_data(source, mask)
            return np.asarray(decode_page(source, mask, index, 0)[..., 0] == 0)
    return _no_data(page, pixels)


def _picture_pages(source: Source, tiff: TiffFile) -> Sequence[int]:
    every = range(len(tiff.pages))
    _require_data(source, _page(tiff, every[-1]))
    source.file.seek(tiff.pages.next_page_offset or 0)
    following = source.file.read(tiff.tiff.offsetsize).ljust(tiff.tiff.offsetsize, b"\0")
    if struct.unpack(tiff.tiff.offsetformat, following)[0] > (source.size or 0):
        raise Refusal(f"the file is cut off after page {len(every)}")

    def is_picture(index: int) -> bool:
        page = _full_size(_page(tiff, index))
        return bool(page.dataoffsets) and not (page.is_reduced or page.is_mask)

    if len(every) > 64 and all(map(is_picture, (*every[:8], *every[-8:]))):
        return every  # a long stack is not parsed whole for each of its frames
    return [index for index in every if is_picture(index)] or every[:1]


def _require_data(source: Source, page: TiffPage) -> None:
    if not page.dataoffsets or len(page.dataoffsets) != len(page.databytecounts):
        raise Refusal("the TIFF data is damaged or cut off: a page does not say where it is")
    if page.is_final:  # some writers overstate the last strip
        source.require(page.dataoffsets[0] + page.nbytes)
    else:
        source.require(max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))))


def _bits(page: TiffPage, pixels: Pixels) -> int:
    bits = page.bitspersample
    return bits if isinstance(bits, int) and not is_rendered(page) else pixels.itemsize * 8


def _interpreted(stored: Stored, page: TiffPage, imagej: dict[str, Any]) -> Stored:
    """Say what the samples mean."""
    stated = "PhotometricInterpretation" in page.tags
    grey = stated and page.photometric in (PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK)
    if is_rendered(page):
        return stored
    colours = 3 if stored.pixels.shape[2] > 2 and not grey else 1
    has_alpha = any(kind != EXTRASAMPLE.UNSPECIFIED for kind in page.extrasamples[:1])
    stored = replace(stored, pixels=stored.pixels[..., : colours + has_alpha])
    if colours == 3:
        return stored
    if imagej:
        return with_imagej_values(replace(stored, pixels=stored.pixels[..., 0]), imagej)
    if page.photometric == PHOTOMETRIC.PALETTE and page.colormap is not None:
        indices = stored.pixels[..., 0]
        return replace(stored, pixels=indices, bits=max(stored.bits, 8), palette=_palette(page))
    # With no photometric tag, tifffile says MinIsWhite; only for a fax is that the custom.
    inked = page.photometric in (PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.SEPARATED)
    return replace(stored, white_is_zero=inked and (stated or stored.bits == 1))


def _palette(page: TiffPage) -> Pixels:
    """The table has 16 bits, but nearly always holds 8-bit colours."""
    table = np.asarray(page.colormap).reshape(3, -1).T
    if table.max() < 256:
        return table.astype(np.uint8)
    widened = not (table % 257).any() or not (table % 256).any()
    return (table >> 8).astype(np.uint8) if widened else table


def _fields(page: TiffPage) -> tuple[tuple[str, str], ...]:
    fields = []
    for tag in page.tags.values():
        if tag.name.startswith(("Strip", "TileOffsets", "TileByte")) or tag.name.isdigit():
            continue
        if tag.name.endswith("Resolution"):
            fields.append((tag.name, f"{density(page, tag.name):g}"))
        elif tag.dtype == 2 or (tag.count == 1 and tag.dtype in (3, 4)):  # text, or one number
            value = page.tags.valueof(tag.code)
            if isinstance(value, str | int):
                fields.append((tag.name, value.name if isinstance(value, Enum) else str(value)))
    return tuple(fields)
