"""One frame of DICOM pixel data, in any transfer syntax but video."""

import struct
import zlib
from dataclasses import dataclass, replace
from io import BytesIO
from itertools import pairwise
from typing import BinaryIO, cast

import imagecodecs
import numpy as np
from pydicom.encaps import get_frame
from pydicom.uid import UID, MPEGTransferSyntaxes, RLELossless, UncompressedTransferSyntaxes

from workbench.algorithms.arrays import Pixels
from workbench.formats.readers import jpeg, jpeg2000
from workbench.formats.readers.source import CUT_OFF, Refusal, Source
from workbench.formats.readers.stored import strips
from workbench.formats.signatures import recognise

PIXEL_TAGS = (0x7FE00008, 0x7FE00009, 0x7FE00010)
_ITEM = b"\xfe\xff\x00\xe0"
_STREAMS = ("JPEG", "JPEG 2000")
_ENCAPSULATED_PLAIN = "1.2.840.10008.1.2.1.98"
_DEFLATED_FRAMES = "1.2.840.10008.1.2.8.1"
_JPEG_XL = ("1.2.840.10008.1.2.4.110", "1.2.840.10008.1.2.4.111", "1.2.840.10008.1.2.4.112")


@dataclass(frozen=True, kw_only=True)
class Layout:
    rows: int
    columns: int
    samples: int
    frames: int
    allocated: int
    bits: int
    high_bit: int
    kind: str
    """numpy's letter: u, i or f."""
    photometric: str
    planar: bool
    syntax: UID
    order: str
    in_words: bool
    """Whether the element is typed as 16-bit words, whatever the size of a pixel."""
    overlay_bit: int | None
    opening: bytes
    """The first bytes of the pixel data."""
    start: int
    length: int | None
    """None where it is undefined."""

    @property
    def plain_bytes(self) -> int:
        return -(-self.rows * self.columns * self.samples * self.frames * self.allocated // 8)

    @property
    def is_coded(self) -> bool:
        """Against the standard, some writers give coded frames a length, or leave out the items."""
        if self.length is None:
            return True
        looks_coded = self.opening.startswith(_ITEM) or recognise(self.opening) in _STREAMS
        named_plain = not self.syntax or self.syntax in UncompressedTransferSyntaxes
        return looks_coded and (not named_plain or self.length < self.plain_bytes)

    @property
    def dtype(self) -> np.dtype[np.generic]:
        if self.allocated not in (1, 8, 16, 32, 64):
            raise Refusal(f"DICOM pixels of {self.allocated} allocated bits are not supported")
        return np.dtype(f"{self.order}{self.kind}{max(1, self.allocated // 8)}")


def read_frame(source: Source, layout: Layout) -> tuple[Pixels, int]:
    """The wanted frame, with colour as RGB, and its depth."""
    ycbcr = layout.photometric.startswith("YBR")
    if not layout.is_coded:
        pixels = _read_plain(source, layout)
        if layout.bits <= layout.high_bit < layout.allocated:
            pixels >>= layout.high_bit + 1 - layout.bits
        bits = layout.bits
    else:
        pixels, bits, ycbcr = _decode(source, layout, _encapsulated_frame(source, layout), ycbcr)
    if pixels.shape[:2] != (layout.rows, layout.columns):
        raise Refusal(
            f"its fields say {layout.columns} x {layout.rows} pixels, "
            f"but its picture has {pixels.shape[1]} x {pixels.shape[0]}"
        )
    if layout.overlay_bit is not None and layout.kind != "f":
        bits = min(bits, layout.bits, layout.overlay_bit)
    if layout.kind != "f" and bits > 1:
        pixels = _within_depth(pixels, layout.kind, bits)
    if ycbcr and pixels.shape[2:] == (3,):
        _to_rgb(pixels, bits, partial="PARTIAL" in layout.photometric)
    return pixels, bits


def misfits(layout: Layout) -> tuple[str, ...]:
    """A warning if there is a row's worth more pixel data than the fields account for."""
    spare = 0 if layout.is_coded else (layout.length or 0) - layout.plain_bytes
    if spare <= max(4, layout.plain_bytes // (layout.rows * layout.frames) - 1):
        return ()
    return (f"its pixel data has {spare:,} spare bytes, so its stated size may be wrong",)


def _read_plain(source: Source, layout: Layout) -> Pixels:
    rows, columns, length = layout.rows, layout.columns, layout.length or 0
    halved = layout.photometric.endswith("_422") and length < rows * columns * 3 * layout.frames
    count = rows * columns * (2 if halved else layout.samples)
    needed = -(-count * layout.frames * layout.allocated // 8)
    source.require(layout.start + needed)
    if length < needed:
        raise Refusal(f"its pixel data has {length:,} bytes, where its fields call for {needed:,}")

    first_bit, dtype = source.frame * count * layout.allocated, layout.dtype
    if layout.allocated == 1:
        packed = _read_bytes(source, layout, first_bit // 8, -(-(first_bit % 8 + count) // 8))
        values = np.unpackbits(packed, bitorder="little")[first_bit % 8 :][:count]
    elif layout.allocated == 8:
        values = _read_bytes(source, layout, first_bit // 8, count).view(dtype)
    else:
        values = source.array(layout.start + first_bit // 8, (count,), dtype)
    if halved:  # two luminances share a pair of colour differences
        values = values.reshape(-1, 4)[:, [0, 2, 3, 1, 2, 3]]
    elif layout.planar:
        return np.moveaxis(values.reshape(-1, rows, columns), 0, -1)
    return values.reshape((rows, columns, -1) if layout.samples > 1 else (rows, columns))


def _read_bytes(source: Source, layout: Layout, offset: int, count: int) -> Pixels:
    if layout.order == "<" or not layout.in_words:
        return source.array(layout.start + offset, (count,), np.uint8)
    odd = offset % 2
    words = source.array(layout.start + offset - odd, ((count + odd + 1) // 2,), ">u2")
    return words.astype("<u2", copy=False).view(np.uint8)[odd : odd + count]


def _encapsulated_frame(source: Source, layout: Layout) -> bytes:
    if layout.syntax in MPEGTransferSyntaxes:
        raise Refusal(f"it holds a video ({layout.syntax.name}), which is not supported")
    if layout.length is not None:
        data = source.array(layout.start, (layout.length,), np.uint8).tobytes()
        if not data.startswith(_ITEM):
            source.admit_frames(1)
            return data
        source = replace(source, file=BytesIO(data), size=len(data))
        layout = replace(layout, start=0)
    source.file.seek(position := layout.start)
    while (head := source.file.read(8)).startswith(_ITEM):
        position += 8 + int.from_bytes(head[4:], "little")
        source.require(position)
        source.file.seek(position)
    source.file.seek(layout.start)
    return get_frame(cast(BinaryIO, source.file), source.frame, number_of_frames=layout.frames)


def _decode(source: Source, layout: Layout, data: bytes, ycbcr: bool) -> tuple[Pixels, int, bool]:
    """The samples, their depth, and whether they are still YCbCr."""
    if layout.syntax == RLELossless:
        return _decode_runs(data, layout), layout.bits, ycbcr
    if layout.syntax in (_ENCAPSULATED_PLAIN, _DEFLATED_FRAMES):
        if layout.syntax == _DEFLATED_FRAMES:
            most = layout.rows * layout.columns * layout.samples * layout.dtype.itemsize
            data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(data, most)
        alone = replace(source, file=BytesIO(data), size=len(data), frame=0)
        pixels = _read_plain(alone, replace(layout, start=0, length=len(data), frames=1))
        return pixels, layout.bits, ycbcr
    if layout.syntax in _JPEG_XL:
        return imagecodecs.jpegxl_decode(data, keeporientation=True), layout.bits, False

    kind = recognise(data[:16])  # files name the wrong member of the JPEG family often enough
    if kind == "JPEG":
        header = jpeg.Header.of(data)
        source.admit_size(header.height, header.width, len(header.components))
        if header.transforms_colour and header.states_ycbcr is not None:
            ycbcr = header.states_ycbcr
        pixels, bits = jpeg.decode(data, header, ycbcr), min(header.bits, layout.bits)
        if header.transforms_colour and layout.kind == "u" and bits < header.bits:
            np.minimum(pixels, (1 << bits) - 1, out=pixels)  # lossy ringing must not wrap to black
        return pixels, bits, ycbcr and not header.transforms_colour
    if kind == "JPEG 2000":
        stream = jpeg2000.Header.of(data)
        source.admit_size(stream.height, stream.width, stream.samples)
        pixels = jpeg2000.decode(data, stream)
        as_rgb = stream.transforms_colour or stream.subsampled or layout.photometric.endswith("CT")
        return pixels, _depth_in_use(pixels, stream.bits, layout), ycbcr and not as_rgb
    raise Refusal(f"its pixel data is damaged or of an unsupported kind ({layout.syntax.name})")


def _depth_in_use(pixels: Pixels, coded_bits: int, layout: Layout) -> int:
    """The stated depth, unless a JPEG 2000 stream holds more."""
    if coded_bits <= layout.bits:
        return coded_bits
    half = 1 << layout.bits - 1
    low, high = (-half, half) if layout.kind == "i" else (0, 2 * half)
    return layout.bits if low <= int(pixels.min()) and int(pixels.max()) < high else coded_bits


def _decode_runs(data: bytes, layout: Layout) -> Pixels:
    """Each byte of each sample is a PackBits plane of its own, the highest byte first."""
    count, *starts = struct.unpack_from("<16I", data)
    size, area = layout.dtype.itemsize, layout.rows * layout.columns
    if count != layout.samples * size:
        raise Refusal(f"its RLE data has {count} planes instead of {layout.samples * size}")
    planes = np.empty((area, layout.samples, size), np.uint8)
    for index, (start, end) in enumerate(pairwise([*starts[:count], len(data)])):
        plane = np.frombuffer(imagecodecs.packbits_decode(data[start:end]), np.uint8)
        if layout.allocated == 1 and plane.size < area:
            plane = np.unpackbits(plane, bitorder="little")
        if plane.size < area:
            raise Refusal(CUT_OFF)
        planes[:, index // size, size - 1 - index % size] = plane[:area]
    return planes.view(layout.dtype.newbyteorder("<")).reshape(layout.rows, layout.columns, -1)


def _within_depth(pixels: Pixels, kind: str, bits: int) -> Pixels:
    """Clear the unused high bits, which may hold an overlay, or extend the sign over them."""
    pixels = pixels.view(f"{kind}{pixels.itemsize}")
    if (unused := pixels.itemsize * 8 - bits) > 0:
        for rows in strips(pixels):
            pixels[rows] <<= unused
            pixels[rows] >>= unused
    return pixels


def _to_rgb(pixels: Pixels, bits: int, partial: bool) -> None:
    """In place, by ITU-R BT.601. pydicom's own conversion stops at 8 bits."""
    matrix = np.array([[1, 1, 1], [0, -0.344136, 1.772], [1.402, -0.714136, 0]])
    if partial:
        matrix *= [[255 / 219], [255 / 224], [255 / 224]]
    zero = np.array([16 if partial else 0, 128, 128]) * 2.0 ** (bits - 8)
    for rows in strips(pixels):
        pixels[rows] = np.rint((pixels[rows] - zero) @ matrix).clip(0, (1 << bits) - 1)
