"""PBM, PGM and PPM, binary or as text. Values are kept as they are, never stretched."""

import math
import re

import numpy as np

from workbench.algorithms.arrays import Pixels
from workbench.algorithms.cancellation import checkpoint
from workbench.formats.readers.source import CUT_OFF, Refusal, Source
from workbench.formats.readers.stored import Stored

_COMMENT = rb"#[^\r\n]*+"
_NUMBER = rb"(?:\s|" + _COMMENT + rb")++(\d{1,10}+)"
_HEADER_BYTES = 1 << 16
_TEXT_BLOCK_BYTES = 1 << 18


def read(source: Source) -> Stored:
    head = source.head(_HEADER_BYTES)
    kind = int(head[1:2])
    bilevel = kind in (1, 4)
    numbers = _NUMBER * (2 if bilevel else 3)
    header = re.match(rb"P\d" + numbers + rb"(?:" + _COMMENT + rb")?\s", head)
    if header is None:
        raise Refusal("the PNM header is damaged or cut off")
    width, height = int(header[1]), int(header[2])
    highest = 1 if bilevel else int(header[3])
    if not 0 < highest < 2**16:
        raise Refusal(f"its maximum value is {highest}, where PNM allows 1 to 65535")
    source.admit_size(height, width)
    source.admit_frames(1)

    shape = (height, width, 3) if kind in (3, 6) else (height, width)
    dtype = np.dtype("u1" if highest < 256 else ">u2")
    start = header.end()
    length = height * -(-width // 8) if bilevel else math.prod(shape) * dtype.itemsize
    if head[start - 1 : start + 1] == b"\r\n" and source.size == start + length + 1:
        start += 1  # a header that was written on Windows
    if kind <= 3:
        pixels = _read_text(source, start, math.prod(shape), highest, bilevel).reshape(shape)
    elif bilevel:
        packed = source.array(start, (height, length // height), dtype)
        pixels = np.unpackbits(packed, axis=1, count=width)
    else:
        pixels = source.array(start, shape, dtype)
    if highest not in (255, 65535) and pixels.max() > highest:
        raise Refusal(f"it has values above its stated maximum of {highest}")
    name = ("PPM", "PBM", "PGM")[kind % 3]
    return Stored(pixels, highest.bit_length(), name, white_is_zero=bilevel, highest=highest)


def _read_text(source: Source, start: int, count: int, highest: int, bilevel: bool) -> Pixels:
    source.require(start + count)
    source.file.seek(start)
    pixels, filled = np.empty(count, np.min_scalar_type(highest)), 0
    while filled < count:
        checkpoint()
        block = source.file.read(_TEXT_BLOCK_BYTES) + source.file.readline()
        if not block:
            raise Refusal(CUT_OFF)
        text = re.sub(_COMMENT, b"", block)
        words = re.findall(rb"\S", text) if bilevel else text.split()
        values = np.array([int(word) for word in words[: count - filled]], np.int64)
        if ((values < 0) | (values > highest)).any():
            raise Refusal(f"it has values outside its stated range of 0 to {highest}")
        pixels[filled : filled + values.size] = values
        filled += values.size
    return pixels
