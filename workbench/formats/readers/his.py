"""The .his files of PerkinElmer and Varex flat panels."""

import struct

import numpy as np

from workbench.formats.readers.source import Refusal, Source
from workbench.formats.readers.stored import Stored

_HEADER = struct.Struct("<2xH6xH4HH2xdH")
_TYPES = {2: "<f8", 4: "<u2", 12: "<i2", 32: "<u4", 33: "<u4", 40: "<i4"}
_HAS_ERROR_MAP = 16


def read(source: Source) -> Stored:
    header, image_header, left, top, right, bottom, frames, microseconds, kind = _HEADER.unpack(
        source.head(_HEADER.size)
    )
    if (kind := kind & ~_HAS_ERROR_MAP) not in _TYPES:
        raise Refusal(f"HIS pixels of type {kind} are not supported")
    shape, dtype = (bottom - top + 1, right - left + 1), np.dtype(_TYPES[kind])
    source.admit_size(*shape)
    source.admit_frames(frames)
    start, stride = header + image_header, shape[0] * shape[1] * dtype.itemsize
    source.require(end := start + frames * stride)
    spare = (source.size or end) - end
    if spare == (frames - 1) * image_header:  # each frame has an image header of its own
        stride, spare = stride + image_header, 0
    return Stored(
        source.array(start + source.frame * stride, shape, dtype),
        dtype.itemsize * 8,
        "HIS",
        frames,
        fields=(("Integration Time", f"{microseconds / 1000:g} ms"),) * (microseconds > 0),
        warnings=(f"it has {spare:,} spare bytes, so its stated size may be wrong",) * (spare > 0),
    )
