"""Encodes PNG and TIFF with a pixel spacing and a record, and with no timestamp."""

import struct
import zlib
from fractions import Fraction
from typing import BinaryIO

from workbench.algorithms.arrays import Pixels, Spacing
from workbench.lazy import lazy_imports

with lazy_imports():
    import tifffile
    from imagecodecs import PNG, png_encode


RECORD_KEYWORD = "threshold-workbench"
_PNG_HEADER_BYTES = 33
_LARGEST = 2**31 - 1


def write_png(
    file: BinaryIO, pixels: Pixels, spacing_mm: Spacing | None, record: str | None
) -> None:
    # Masks are long runs, for which this is both the fastest setting and among the smallest.
    row_filter = PNG.FILTER.NONE if pixels.ndim == 2 and pixels.itemsize == 1 else PNG.FILTER.SUB
    encoded = memoryview(png_encode(pixels, 1, strategy=PNG.STRATEGY.RLE, filter=row_filter))
    file.write(encoded[:_PNG_HEADER_BYTES])
    if spacing_mm is not None:
        down, across = spacing_mm
        # Most programs read pHYs, in whole pixels to the metre; sCAL keeps every digit.
        densities = (min(max(round(1000 / side), 1), _LARGEST) for side in (across, down))
        file.write(_chunk(b"pHYs", struct.pack(">IIB", *densities, 1)))
        file.write(_chunk(b"sCAL", f"\1{across / 1000:.15g}\0{down / 1000:.15g}".encode()))
    if record is not None:
        file.write(_chunk(b"tEXt", f"{RECORD_KEYWORD}\0{record}".encode("ascii")))
    else:
        file.write(_chunk(b"tEXt", f"Software\0{RECORD_KEYWORD}".encode("ascii")))
    file.write(encoded[_PNG_HEADER_BYTES:])


def write_tiff(
    file: BinaryIO, pixels: Pixels, spacing_mm: Spacing | None, record: str | None
) -> None:
    tifffile.imwrite(
        file,
        pixels,
        photometric="rgb" if pixels.ndim == 3 else "minisblack",
        compression="zlib",
        compressionargs={"level": 1},
        resolution=spacing_mm and (_per_centimetre(spacing_mm[1]), _per_centimetre(spacing_mm[0])),
        resolutionunit="centimeter" if spacing_mm else None,
        description=record and f"{RECORD_KEYWORD} {record}",
        software=RECORD_KEYWORD,
        metadata=None,
    )


def _chunk(name: bytes, content: bytes) -> bytes:
    checked = name + content
    return struct.pack(">I", len(content)) + checked + struct.pack(">I", zlib.crc32(checked))


def _per_centimetre(millimetres: float) -> tuple[int, int]:
    density = min(max(10 / Fraction(str(millimetres)), Fraction(1, _LARGEST)), Fraction(_LARGEST))
    return density.limit_denominator(max(1, _LARGEST // (int(density) + 1))).as_integer_ratio()
