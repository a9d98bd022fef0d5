"""BMP, GIF and WebP, which hold 8 bits at most, so that Pillow loses nothing."""

import struct
from typing import IO, cast

import imagecodecs
import numpy as np
from PIL import BmpImagePlugin, GifImagePlugin, ImageFile, WebPImagePlugin

from workbench.algorithms.arrays import Pixels
from workbench.formats.readers.exif import read_exif
from workbench.formats.readers.resolution import spacing_from_density
from workbench.formats.readers.source import Source
from workbench.formats.readers.stored import Stored

# Not through `Image.open`, which has a size limit of its own.
_OPENERS: dict[bytes, tuple[str, type[ImageFile.ImageFile]]] = {
    b"BM": ("BMP", BmpImagePlugin.BmpImageFile),
    b"GI": ("GIF", GifImagePlugin.GifImageFile),
    b"RI": ("WebP", WebPImagePlugin.WebPImageFile),
}
_WINDOWS_HEADERS, _BIT_FIELDS = (40, 52, 56, 108, 124), 3
_METRE_INCHES = 39.3701  # as Pillow has it


def read(source: Source) -> Stored:
    name, opener = _OPENERS[source.head(2)]
    if name == "BMP" and (stored := _read_bit_fields(source)):
        return stored
    picture = opener(cast(IO[bytes], source.file))
    source.admit_size(picture.height, picture.width)
    frames = getattr(picture, "n_frames", 1)
    source.admit_frames(frames)
    picture.seek(source.frame)
    across, down = (round(dpi * _METRE_INCHES) for dpi in picture.info.get("dpi", (0, 0)))
    pixels, palette = _plain_rows(source, picture) or _decoded(picture)
    return Stored(
        pixels,
        8,
        name,
        frames,
        spacing_mm=spacing_from_density(across, down, 1000),
        orientation=read_exif(picture.info.get("exif")).orientation,
        palette=palette,
    )


def _read_bit_fields(source: Source) -> Stored | None:
    """A BMP that gives each colour's bits by a mask. Pillow knows only the commonest masks."""
    header_bytes, width, height, compression, across, down = struct.unpack(
        "<14xIii4xI4xii", source.head(46).ljust(46, b"\0")
    )
    if header_bytes not in _WINDOWS_HEADERS or compression != _BIT_FIELDS:
        return None
    source.admit_size(abs(height), width)
    source.admit_frames(1)
    pixels = imagecodecs.bmp_decode(source.head())
    return Stored(pixels, 8, "BMP", spacing_mm=spacing_from_density(across, down, 1000))


def _decoded(picture: ImageFile.ImageFile) -> tuple[Pixels, Pixels | None]:
    """The pixels, and their palette if they are indices."""
    picture.load()  # a GIF's mode is known only then
    if picture.mode in ("L", "RGB", "RGBA") and "transparency" not in picture.info:
        return np.array(picture), None
    if picture.mode == "1":
        return np.array(picture.convert("L")), None
    if picture.mode == "P":
        picture.apply_transparency()
        mode = "RGBA" if picture.has_transparency_data else "RGB"
        if colours := picture.getpalette(mode):
            return np.array(picture), np.array(colours, np.uint8).reshape(-1, len(mode))
    return np.array(picture.convert("RGBA" if picture.has_transparency_data else "RGB")), None


def _plain_rows(
    source: Source, picture: ImageFile.ImageFile
) -> tuple[Pixels, Pixels | None] | None:
    """Pixels and palette of an uncompressed BMP, the form of large scans, read row by row."""
    if picture.format != "BMP" or picture.tile[0].codec_name != "raw":
        return None
    tile = picture.tile[0]
    mode, stride, direction = cast(tuple[str, int, int], tile.args)
    samples = 3 if mode == "BGR" else 1
    if mode not in ("L", "P", "BGR") or stride < picture.width * samples:
        return None
    source.require(tile.offset + stride * (picture.height - 1) + picture.width * samples)
    pixels = np.empty((picture.height, picture.width, samples), np.uint8)
    for index, row in enumerate(pixels[::direction]):
        source.file.seek(tile.offset + index * stride)
        row[:] = np.frombuffer(source.file.read(row.size), np.uint8).reshape(row.shape)[:, ::-1]
    if picture.palette is None:
        return pixels, None
    order, table = picture.palette.getdata()
    return pixels, np.frombuffer(table, np.uint8).reshape(-1, len(order))[:, 2::-1]
