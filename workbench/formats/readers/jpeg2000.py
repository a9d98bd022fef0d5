"""JPEG 2000 and its high-throughput form, boxed or bare, as files and inside DICOM."""

import struct
from dataclasses import dataclass
from io import BytesIO

import imagecodecs
import numpy as np

from workbench.algorithms.arrays import Pixels, Spacing
from workbench.algorithms.bands import core_count
from workbench.formats.readers.resolution import spacing_from_density
from workbench.formats.readers.source import CUT_OFF, Refusal, Source
from workbench.formats.readers.stored import Stored
from workbench.lazy import lazy_imports

with lazy_imports():
    from PIL.Jpeg2KImagePlugin import Jpeg2KImageFile


_CODESTREAM = b"\xff\x4f\xff\x51"
_HEADER_BYTES = 1 << 24


@dataclass(frozen=True)
class Header:
    height: int
    width: int
    samples: int
    bits: int
    subsampled: bool
    transforms_colour: bool
    """Whether the decoder undoes a colour transform, and so gives RGB."""
    start: int

    @classmethod
    def of(cls, data: bytes) -> "Header":
        start = 0 if data.startswith(_CODESTREAM) else data.find(b"jp2c" + _CODESTREAM) + 4
        if start == 3:
            start = data.find(_CODESTREAM)  # a box with a long length
        if start < 0:
            raise Refusal(CUT_OFF)
        right, bottom, left, top, samples = struct.unpack_from(">IIII16xH", data, start + 8)
        components = struct.unpack_from(f"{3 * samples}B", data, start + 42)
        coding = data.find(b"\xff\x52", start + 42 + 3 * samples)
        return cls(
            height=bottom - top,
            width=right - left,
            samples=samples,
            bits=(components[0] & 0x7F) + 1,
            subsampled=any(step != 1 for step in components[1::3] + components[2::3]),
            transforms_colour=data[coding + 8 : coding + 9] == b"\1",
            start=start,
        )


def read(source: Source) -> Stored:
    head = source.head(_HEADER_BYTES)
    header = Header.of(head)
    source.admit_size(header.height, header.width, header.samples)
    source.admit_frames(1)
    boxes = head[: header.start]
    pixels = decode(source.head(), header)
    bits = pixels.itemsize * 8 if header.subsampled or b"pclr" in boxes else header.bits
    return Stored(pixels, bits, "JPEG 2000", spacing_mm=_spacing(boxes))


def decode(data: bytes, header: Header) -> Pixels:
    if data.rfind(b"\xff\xd9", header.start) < 0:
        raise Refusal(CUT_OFF)  # the decoder may give a blurred picture instead
    try:
        return imagecodecs.jpeg2k_decode(data, planar=False, numthreads=core_count())
    except NotImplementedError:
        if not header.subsampled or header.bits > 8:
            raise
    return np.array(Jpeg2KImageFile(BytesIO(data)))


def _spacing(boxes: bytes) -> Spacing | None:
    """From the resolution of capture, or else that for display."""
    for name in (b"resc", b"resd"):
        position = boxes.find(b"\0\0\0\x12" + name)
        if position >= 0:
            down, per_down, across, per_across, *powers = struct.unpack_from(
                ">4H2b", boxes, position + 8
            )
            if per_down and per_across:
                return spacing_from_density(
                    across / per_across * 10 ** powers[1], down / per_down * 10 ** powers[0], 1000
                )
    return None
