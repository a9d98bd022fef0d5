"""Headerless detector dumps."""

import numpy as np

from workbench.formats.raw import RawLayout
from workbench.formats.readers.source import Refusal, Source
from workbench.formats.readers.stored import Stored


def read_dump(source: Source, layout: RawLayout) -> Stored:
    """A file with room for several frames is a stack."""
    source.admit_size(layout.height, layout.width)
    dtype = np.dtype(layout.type).newbyteorder("<" if layout.byte_order == "little" else ">")
    frame_bytes = layout.height * layout.width * dtype.itemsize
    frames, spare = divmod((source.size or 0) - layout.offset, frame_bytes)
    if frames < 1:
        raise Refusal(
            f"it has {source.size:,} bytes, but {layout.width} x {layout.height} pixels of "
            f"{layout.type} at offset {layout.offset} need {layout.offset + frame_bytes:,}"
        )
    source.admit_frames(frames)
    offset = layout.offset + source.frame * frame_bytes
    pixels = source.array(offset, (layout.height, layout.width), dtype)
    fields = (("Bytes after the last frame", str(spare)),) if spare else ()
    warning = (
        f"{spare:,} spare bytes follow the last frame. If they are a header, the picture is "
        f"shifted: give a raw offset (--raw-offset) of {layout.offset + spare}. Or else check "
        "the size and the pixel type"
    )
    warnings = (warning,) if spare else ()
    return Stored(pixels, dtype.itemsize * 8, "Raw", frames, fields=fields, warnings=warnings)
