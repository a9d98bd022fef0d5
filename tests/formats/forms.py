"""A small generated file of every form that is read, with the pixels that it must give."""

import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO

import imagecodecs
import numpy as np
import PIL.Image
import tifffile
from pydicom import uid

from tests.formats.dicom_files import DEFLATED_FRAMES, ENCAPSULATED_PLAIN, JPEG_XL, dicom

_ROWS, _COLUMNS = np.mgrid[:37, :45]
_SHADE = (2 * _ROWS + _COLUMNS + 8 * np.sin(_COLUMNS / 5)) / 130  # like none of its mirror images
GREY = (_SHADE * 255).astype(np.uint8)
TWELVE = (_SHADE * 4095).astype(np.uint16)
DEEP = (_SHADE * 65535).astype(np.uint16)
SIGNED = TWELVE.astype(np.int16) - 2000
BILEVEL = (GREY > 100).astype(np.uint8)
FLOATS = np.where(GREY == 50, np.nan, _SHADE).astype(np.float32)
RGB = np.dstack([GREY, GREY[::-1], GREY[:, ::-1]])
DEEP_RGB = np.dstack([DEEP, DEEP[::-1], DEEP[:, ::-1]])
LEVELS = np.arange(256, dtype=np.uint8)
PALETTE = np.column_stack([LEVELS, 255 - LEVELS, LEVELS // 2])
REVERSED_GREYS = np.column_stack([255 - LEVELS] * 3)


@dataclass(frozen=True)
class Form:
    make: Callable[[], bytes]
    pixels: np.ndarray
    bits: int
    error: float = 0
    """The mean difference that a lossy form may have."""


def written(write, *arguments, **options):
    file = BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def tiff(pixels, **options):
    return written(tifffile.imwrite, pixels, **{"metadata": None} | options)


def pillow(pixels, format, palette=None, mode=None, **options):
    picture = PIL.Image.fromarray(pixels)
    if palette is not None:
        picture.putpalette(palette.tobytes())
    return written((picture.convert(mode) if mode else picture).save, format, **options)


def packed(pixels, bits):
    """Rows of values of so many bits, each row filled up to a whole byte."""
    every = np.unpackbits(pixels.astype(">u2")[..., None].view(np.uint8), axis=-1)
    return np.packbits(every[..., -bits:].reshape(len(pixels), -1), axis=1)


def plain_tiff(data, height, width, bits, **tags):
    """One strip with only the tags that cannot be done without."""
    values = {256: width, 257: height, 258: bits, 273: 8, 278: height, 279: len(data)}
    values |= {tifffile.TIFF.TAGS[name]: value for name, value in tags.items()}
    entries = [struct.pack("<HHII", tag, 4, 1, value) for tag, value in sorted(values.items())]
    head = struct.pack("<2sHI", b"II", 42, 8 + len(data))
    return head + data + struct.pack("<H", len(entries)) + b"".join(entries) + bytes(4)


def png(pixels, bits, interlaced=False, size=None):
    def chunk(name, data):
        return struct.pack(f">I{4 + len(data)}sI", len(data), name + data, zlib.crc32(name + data))

    adam7 = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2)]
    passes = [*adam7, (1, 0, 2, 1)] if interlaced else [(0, 0, 1, 1)]
    rows = [row for y, x, dy, dx in passes for row in packed(pixels[y::dy, x::dx], bits)]
    height, width = size or pixels.shape[:2]
    header = struct.pack(">II5B", width, height, bits, 2 * (pixels.ndim == 3), 0, 0, interlaced)
    data = zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows))
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", data) + chunk(b"IEND", b"")
    )


def pnm(kind, pixels, highest=None):
    head = f"P{kind}\n# by a scanner\n{pixels.shape[1]} {pixels.shape[0]}\n"
    head += f"{highest}\n" if highest else ""
    if kind <= 3:
        return (head + "\n".join(" ".join(map(str, row.ravel())) for row in pixels) + "\n").encode()
    return head.encode() + packed(pixels, 1 if kind == 4 else pixels.itemsize * 8).tobytes()


def bit_field_bmp(rgb):
    words = rgb[::-1].astype("<u4") << np.array([24, 4, 16], "<u4")
    data = words.sum(axis=2, dtype="<u4").tobytes()
    head = struct.pack("<2sI4xI", b"BM", 66 + len(data), 66)
    info = struct.pack("<IiiHHI20x", 40, rgb.shape[1], rgb.shape[0], 1, 32, 3)
    return head + info + struct.pack("<3I", 0xFF << 24, 0xFF << 4, 0xFF << 16) + data


def his(*frames, kind=4, image_header=32, size=None):
    height, width = size or frames[0].shape
    data = bytes(image_header) + np.array(frames, frames[0].dtype.newbyteorder("<")).tobytes()
    fields = 0x7000, 68, 100, 68 + len(data), image_header, 1, 1, width, height, len(frames), kind
    return struct.pack("<3HI6H10xH34x", *fields) + data


def fits(values, first="SIMPLE", **cards):
    """One header with its data, the lowest row first."""
    depth = values.itemsize * (-8 if values.dtype.kind == "f" else 8)
    axes = {f"NAXIS{axis}": size for axis, size in enumerate(values.shape[::-1], 1)}
    said = {first: "T" if first == "SIMPLE" else "'IMAGE   '", "BITPIX": depth, "NAXIS": len(axes)}
    lines = [f"{key:8}= {value:>20} / remark" for key, value in (said | axes | cards).items()]
    head = "".join(line.ljust(80) for line in (*lines, "END")).encode()
    data = values[..., ::-1, :].astype(values.dtype.newbyteorder(">")).tobytes()
    return head + b" " * (-len(head) % 2880) + data + bytes(-len(data) % 2880)


def behind_a_preview(pixels):
    def write(file):
        with tifffile.TiffWriter(file) as writer:
            writer.write(GREY[:24, :32], subfiletype=1, subifds=1, metadata=None)
            writer.write(pixels, subfiletype=0, metadata=None)

    return written(write)


def _dicom(pixels, bits, syntax, error=0, **fields):
    return Form(
        lambda: dicom(pixels, syntax=syntax, BitsStored=bits, **fields), pixels, bits, error
    )


def _tiff(pixels, error=0, **options):
    return Form(lambda: tiff(pixels, **options), pixels, pixels.itemsize * 8, error)


def _coded(encode, pixels, bits, error=0, **options):
    return Form(lambda: encode(pixels, **options), pixels, bits, error)


_LOSSLESS_SYNTAXES = {
    "implicit": uid.ImplicitVRLittleEndian,
    "explicit": uid.ExplicitVRLittleEndian,
    "big endian": uid.ExplicitVRBigEndian,
    "deflated": uid.DeflatedExplicitVRLittleEndian,
    "RLE": uid.RLELossless,
    "lossless JPEG": uid.JPEGLossless,
    "lossless JPEG SV1": uid.JPEGLosslessSV1,
    "JPEG-LS": uid.JPEGLSLossless,
    "JPEG 2000": uid.JPEG2000Lossless,
    "HTJ2K": uid.HTJ2KLossless,
    "deflated frames": DEFLATED_FRAMES,
    "encapsulated": ENCAPSULATED_PLAIN,
}
LOSSLESS_SYNTAXES = tuple(_LOSSLESS_SYNTAXES.values())

FORMS = {
    **{f"DICOM {name}": _dicom(TWELVE, 12, id) for name, id in _LOSSLESS_SYNTAXES.items()},
    **{f"DICOM {name} signed": _dicom(SIGNED, 13, id) for name, id in _LOSSLESS_SYNTAXES.items()},
    **{f"DICOM {name} RGB": _dicom(RGB, 8, id) for name, id in _LOSSLESS_SYNTAXES.items()},
    **{
        f"DICOM {name} bare": _dicom(DEEP, 16, _LOSSLESS_SYNTAXES[name], bare=True)
        for name in ("implicit", "explicit", "big endian")
    },
    "DICOM baseline JPEG": _dicom(GREY, 8, uid.JPEGBaseline8Bit, 0.5),
    "DICOM YCbCr JPEG": _dicom(
        RGB, 8, uid.JPEGBaseline8Bit, 2, PhotometricInterpretation="YBR_FULL_422"
    ),
    "DICOM 12-bit JPEG": _dicom(TWELVE, 12, uid.JPEGExtended12Bit, 0.5),
    "DICOM near-lossless JPEG-LS": _dicom(DEEP, 16, uid.JPEGLSNearLossless, 1),
    "DICOM JPEG XL": _dicom(DEEP, 16, JPEG_XL),
    "DICOM float": _dicom(FLOATS, 32, uid.ExplicitVRLittleEndian),
    "TIFF 8-bit": _tiff(GREY),
    "TIFF big endian deflate": _tiff(DEEP, byteorder=">", compression="zlib", predictor=True),
    "TIFF LZW": _tiff(DEEP, compression="lzw", rowsperstrip=8),
    "TIFF PackBits": _tiff(GREY, compression="packbits"),
    "TIFF tiled": _tiff(DEEP, tile=(16, 16)),
    "TIFF BigTIFF": _tiff(DEEP, bigtiff=True),
    "TIFF signed": _tiff(SIGNED),
    "TIFF 32-bit": _tiff(DEEP.astype(np.int32) * -1000),
    "TIFF float with NaN": _tiff(FLOATS, compression="lzw", predictor=True),
    "TIFF float64": _tiff(FLOATS.astype(np.float64)),
    "TIFF 16-bit RGB": _tiff(DEEP_RGB),
    "TIFF JPEG": _tiff(RGB, 2, compression="jpeg", compressionargs={"level": 100}),
    "TIFF planes": Form(
        lambda: tiff(np.moveaxis(RGB, 2, 0), photometric="rgb", planarconfig="separate"), RGB, 8
    ),
    "TIFF grey as RGB": Form(lambda: tiff(np.dstack([DEEP] * 3)), DEEP, 16),
    "TIFF palette": Form(lambda: pillow(GREY, "TIFF", PALETTE), PALETTE[GREY], 8),
    "TIFF grey palette": Form(lambda: pillow(GREY, "TIFF", REVERSED_GREYS), 255 - GREY, 8),
    "TIFF CMYK": Form(lambda: pillow(RGB, "TIFF", mode="CMYK"), RGB, 8),
    "TIFF YCbCr": Form(lambda: pillow(RGB, "TIFF", mode="YCbCr"), RGB, 8, 2),
    "TIFF fax": Form(lambda: pillow(BILEVEL > 0, "TIFF", compression="group4"), BILEVEL, 1),
    "TIFF 12-bit packed": Form(
        lambda: plain_tiff(packed(TWELVE, 12).tobytes(), 37, 45, 12, PhotometricInterpretation=1),
        TWELVE,
        12,
    ),
    "TIFF with no photometric tag": Form(lambda: plain_tiff(GREY.tobytes(), 37, 45, 8), GREY, 8),
    "PNG 1-bit": Form(lambda: png(BILEVEL, 1), BILEVEL, 1),
    "PNG 4-bit": Form(lambda: png(GREY >> 4, 4), GREY >> 4, 4),
    "PNG 8-bit": Form(lambda: png(GREY, 8), GREY, 8),
    "PNG 16-bit interlaced": Form(lambda: png(DEEP, 16, interlaced=True), DEEP, 16),
    "PNG 16-bit RGB": Form(lambda: png(DEEP_RGB, 16), DEEP_RGB, 16),
    "PNG grey and alpha": Form(lambda: imagecodecs.png_encode(np.dstack([DEEP, ~DEEP])), DEEP, 16),
    "PNG RGBA": Form(lambda: pillow(np.dstack([RGB, GREY]), "PNG"), RGB, 8),
    "PNG palette": Form(lambda: pillow(GREY, "PNG", PALETTE), PALETTE[GREY], 8),
    "PNG grey palette": Form(lambda: pillow(GREY, "PNG", REVERSED_GREYS), 255 - GREY, 8),
    "JPEG grey": _coded(pillow, GREY, 8, 0.5, format="JPEG", quality=100),
    "JPEG progressive": _coded(pillow, RGB, 8, 2, format="JPEG", quality=100, progressive=True),
    "JPEG CMYK": _coded(pillow, RGB, 8, 2, format="JPEG", mode="CMYK", quality=100),
    "JPEG 12-bit": _coded(imagecodecs.jpeg8_encode, TWELVE, 12, 0.5, level=100, bitspersample=12),
    "JPEG-LS": _coded(imagecodecs.jpegls_encode, DEEP, 16),
    "JP2": _coded(imagecodecs.jpeg2k_encode, DEEP, 16, codecformat="jp2"),
    "J2K 12-bit": _coded(
        imagecodecs.jpeg2k_encode, TWELVE, 12, codecformat="j2k", bitspersample=12
    ),
    "BMP grey": _coded(pillow, GREY, 8, format="BMP"),
    "BMP RGB": _coded(pillow, RGB, 8, format="BMP"),
    "BMP bit fields": _coded(bit_field_bmp, RGB, 8),
    "BMP 1-bit": Form(lambda: pillow(BILEVEL > 0, "BMP"), BILEVEL * np.uint8(255), 8),
    "BMP palette": Form(lambda: pillow(GREY, "BMP", PALETTE), PALETTE[GREY], 8),
    "BMP grey palette": Form(lambda: pillow(GREY, "BMP", REVERSED_GREYS), 255 - GREY, 8),
    "GIF": _coded(pillow, GREY, 8, format="GIF"),
    "WebP": _coded(pillow, RGB, 8, format="WEBP", lossless=True),
    "PBM text": Form(lambda: pnm(1, BILEVEL), 1 - BILEVEL, 1),
    "PGM text": Form(lambda: pnm(2, TWELVE, 4095), TWELVE, 12),
    "PPM text": Form(lambda: pnm(3, RGB, 255), RGB, 8),
    "PBM": Form(lambda: pnm(4, BILEVEL), 1 - BILEVEL, 1),
    "PGM": Form(lambda: pnm(5, TWELVE, 4095), TWELVE, 12),
    "PPM": Form(lambda: pnm(6, DEEP_RGB, 65535), DEEP_RGB, 16),
    "TIFF behind a preview": Form(lambda: behind_a_preview(DEEP), DEEP, 16),
    "HIS": Form(lambda: his(DEEP), DEEP, 16),
    "HIS signed": Form(lambda: his(SIGNED, kind=12, image_header=0), SIGNED, 16),
    "HIS 32-bit": Form(lambda: his(DEEP * np.uint32(4), kind=32), DEEP * np.uint32(4), 32),
    "FITS 8-bit": Form(lambda: fits(GREY), GREY, 8),
    "FITS signed": Form(lambda: fits(SIGNED), SIGNED, 16),
    "FITS unsigned": Form(lambda: fits((DEEP ^ 0x8000).view("i2"), BZERO=32768), DEEP, 16),
    "FITS float": Form(lambda: fits(FLOATS), FLOATS, 32),
    "FITS top down": Form(lambda: fits(GREY[::-1], ROWORDER="'TOP-DOWN'"), GREY, 8),
    "FITS extension": Form(lambda: fits(GREY[:0]) + fits(SIGNED, "XTENSION"), SIGNED, 16),
    "NumPy": Form(lambda: written(np.save, FLOATS), FLOATS, 32),
    "NumPy big endian by columns": Form(
        lambda: written(np.save, np.asfortranarray(DEEP_RGB.astype(">u2"))), DEEP_RGB, 16
    ),
    "NumPy bool": Form(lambda: written(np.save, BILEVEL > 0), BILEVEL, 1),
    "NumPy archive": Form(lambda: written(np.savez_compressed, scan=DEEP), DEEP, 16),
}
