"""PNG at every depth. An animated one gives its still picture."""

import struct
import zlib
from contextlib import suppress

import imagecodecs
import numpy as np

from workbench.algorithms.arrays import Pixels, Spacing
from workbench.formats.readers.exif import read_exif
from workbench.formats.readers.resolution import spacing_from_density, spacing_of
from workbench.formats.readers.source import Refusal, Source
from workbench.formats.readers.stored import Stored

_GREY, _PALETTE = 0, 3
_TEXT_CHUNKS = (b"tEXt", b"zTXt", b"iTXt")
_LONGEST_TEXT = 1 << 20


def read(source: Source) -> Stored:
    name, width, height, depth, colour_type = struct.unpack(">12x4sIIBB", source.head(26))
    if name != b"IHDR":
        raise Refusal("the PNG header is damaged")
    source.admit_size(height, width)
    source.admit_frames(1)
    chunks = side_chunks(source)
    try:
        data = source.head()
        pixels = imagecodecs.png_decode(_as_grey(data) if colour_type == _PALETTE else data)
    except (imagecodecs.PngError, ValueError) as error:  # its messages can be stray bytes
        raise Refusal("the PNG data is damaged") from error
    if colour_type in (_GREY, _PALETTE) and depth < 8:
        pixels >>= 8 - depth  # the decoder stretches these to 8 bits
    named = dict(chunks)
    exif = read_exif(named.get(b"eXIf"))
    return Stored(
        pixels,
        8 if colour_type == _PALETTE else depth,
        "PNG",
        spacing_mm=_spacing(named),
        orientation=exif.orientation,
        palette=_palette(named) if colour_type == _PALETTE else None,
        fields=(*texts(chunks), *exif.fields),
    )


def _as_grey(data: bytes) -> bytes:
    """A palette PNG as a grey one of its indices, which the decoder would look up."""
    header = data[12:25] + bytes([_GREY]) + data[26:29]
    parts, position = [data[:12], header, struct.pack(">I", zlib.crc32(header))], 33
    while position + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, position)
        if name in (b"IDAT", b"IEND"):
            parts.append(data[position : position + length + 12])
        position += length + 12
    return b"".join(parts)


def _palette(chunks: dict[bytes, bytes]) -> Pixels:
    if not chunks.get(b"PLTE") or len(chunks[b"PLTE"]) % 3:
        raise Refusal("the PNG palette is damaged")
    colours = np.frombuffer(chunks[b"PLTE"], np.uint8).reshape(-1, 3)
    if b"tRNS" not in chunks:
        return colours
    alpha = chunks[b"tRNS"][: len(colours)].ljust(len(colours), b"\xff")
    return np.column_stack([colours, np.frombuffer(alpha, np.uint8)])


def side_chunks(source: Source) -> list[tuple[bytes, bytes]]:
    """The name and content of each chunk that is not picture data."""
    chunks: list[tuple[bytes, bytes]] = []
    position = 8
    while not chunks or position != source.size:  # a missing end marker loses nothing
        source.require(position + 8)
        source.file.seek(position)
        length, name = struct.unpack(">I4s", source.file.read(8))
        if name == b"IEND":
            break
        position += length + 12
        source.require(position)
        if name not in (b"IDAT", b"fdAT"):
            chunks.append((name, source.file.read(length)))
    return chunks


def texts(chunks: list[tuple[bytes, bytes]]) -> list[tuple[str, str]]:
    """The keyword and text of each text chunk that is whole."""
    found = []
    for name, content in chunks:
        if name in _TEXT_CHUNKS:
            with suppress(ValueError, IndexError, zlib.error):
                keyword, text = content.split(b"\0", 1)
                found.append((keyword.decode("latin-1"), _text(name, text)))
    return found


def _text(name: bytes, content: bytes) -> str:
    if name == b"tEXt":
        return content.decode("latin-1")
    international = name == b"iTXt"
    text = content[2:].split(b"\0", 2)[2] if international else content[1:]
    if not international or content[0]:
        text = zlib.decompressobj().decompress(text, _LONGEST_TEXT)
    return text.decode("utf-8" if international else "latin-1", "replace")


def _spacing(chunks: dict[bytes, bytes]) -> Spacing | None:
    if chunks.get(b"sCAL", b"").startswith(b"\1"):  # metres to a pixel, with every digit
        with suppress(ValueError):
            across, down = map(float, chunks[b"sCAL"][1:].split(b"\0"))
            return spacing_of(down * 1000, across * 1000)
    if len(chunks.get(b"pHYs", b"")) != 9:
        return None
    across, down, unit = struct.unpack(">IIB", chunks[b"pHYs"])
    return spacing_from_density(across, down, 1000 if unit == 1 else None)
