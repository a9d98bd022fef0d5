"""JPEG (baseline, progressive, 12-bit, lossless) and JPEG-LS, as files and inside DICOM."""

import re
import struct
from dataclasses import dataclass

import imagecodecs
import numpy as np

from workbench.algorithms.arrays import Pixels, Spacing
from workbench.formats.readers.exif import read_exif
from workbench.formats.readers.resolution import INCH_MM, spacing_from_density
from workbench.formats.readers.source import CUT_OFF, Refusal, Source
from workbench.formats.readers.stored import Stored, without_ink

_LOSSLESS, _JPEG_LS, _SCAN, _COMMENT = 0xC3, 0xF7, 0xDA, 0xFE
_JFIF, _EXIF, _ADOBE = 0xE0, 0xE1, 0xEE
_FRAME_MARKERS = {*range(0xC0, 0xD0), _JPEG_LS} - {0xC4, 0xC8, 0xCC}
_MARKER = re.compile(rb"\xff([\xc0-\xcf\xda-\xfe])")
_HEADER_BYTES = 1 << 24


@dataclass(frozen=True)
class Header:
    process: int
    bits: int
    height: int
    width: int
    components: bytes
    """The id of each."""
    segments: tuple[tuple[int, bytes], ...]
    scan_start: int

    @classmethod
    def of(cls, data: bytes) -> "Header":
        segments: list[tuple[int, bytes]] = []
        position = 2
        while not segments or segments[-1][0] != _SCAN:
            marker = _MARKER.search(data, position)
            if marker is None:
                raise Refusal(CUT_OFF)
            position = marker.end() + struct.unpack_from(">H", data, marker.end())[0]
            segments.append((marker[1][0], data[marker.end() + 2 : position]))
        for code, content in segments:
            if code in _FRAME_MARKERS:
                bits, height, width = struct.unpack_from(">BHH", content)
                return cls(code, bits, height, width, content[6::3], tuple(segments), position)
        raise Refusal("the JPEG data has no frame header")

    @property
    def transforms_colour(self) -> bool:
        """Whether the decoder can turn YCbCr into RGB. Those of the lossless processes do not."""
        return self.process not in (_LOSSLESS, _JPEG_LS)

    @property
    def states_ycbcr(self) -> bool | None:
        """Whether the stream says that its three components are YCbCr; None if it is silent."""
        if self.components.upper() == b"RGB":
            return False
        if self.segment(_JFIF, b"JFIF"):
            return True
        adobe = self.segment(_ADOBE, b"Adobe")
        return adobe[11:12] != b"\0" if adobe else None

    def segment(self, code: int, name: bytes) -> bytes | None:
        found = (data for own, data in self.segments if own == code and data.startswith(name))
        return next(found, None)


def read(source: Source) -> Stored:
    header = Header.of(source.head(_HEADER_BYTES))
    source.admit_size(header.height, header.width, len(header.components))
    source.admit_frames(1)
    pixels = decode(source.head(), header, header.states_ycbcr is not False)
    if len(header.components) == 4 and header.transforms_colour:
        pixels = without_ink(pixels, (1 << header.bits) - 1)
    exif = read_exif(header.segment(_EXIF, b"Exif\0"))
    comments = [text.strip(b"\0") for code, text in header.segments if code == _COMMENT]
    return Stored(
        pixels,
        header.bits,
        "JPEG-LS" if header.process == _JPEG_LS else "JPEG",
        spacing_mm=_spacing(header, exif.spacing_mm),
        orientation=exif.orientation,
        fields=(*exif.fields, *(("Comment", text.decode(errors="replace")) for text in comments)),
    )


def decode(data: bytes, header: Header, ycbcr: bool) -> Pixels:
    """The samples, as RGB if they are `ycbcr` and the process `transforms_colour`."""
    if data.rfind(b"\xff\xd9", header.scan_start) < 0:
        raise Refusal(CUT_OFF)  # the decoder would fill the rest with grey
    if header.process == _JPEG_LS:
        pixels = imagecodecs.jpegls_decode(data)
        in_planes = pixels.shape[:2] != (header.height, header.width)
        pixels = np.moveaxis(pixels, 0, -1) if in_planes else pixels
    elif header.process == _LOSSLESS:  # this call also knows the faulty tables of some devices
        as_it_is = "RGB" if len(header.components) == 3 else None
        pixels = imagecodecs.jpeg_decode(data, colorspace=as_it_is, outcolorspace=as_it_is)
    else:
        spaces = {3: ("YCbCr" if ycbcr else "RGB", "RGB"), 4: (None, "CMYK")}
        stored_as, wanted = spaces.get(len(header.components), (None, None))
        pixels = imagecodecs.jpeg8_decode(data, colorspace=stored_as, outcolorspace=wanted)
    if pixels.shape[:2] != (header.height, header.width):
        raise Refusal("the JPEG data is damaged")
    return pixels


def _spacing(header: Header, from_exif: Spacing | None) -> Spacing | None:
    jfif = header.segment(_JFIF, b"JFIF") or b""
    if len(jfif) < 12 or not jfif[7]:
        return from_exif
    unit, across, down = struct.unpack_from(">BHH", jfif, 7)
    return spacing_from_density(across, down, {1: INCH_MM, 2: 10}.get(unit))
