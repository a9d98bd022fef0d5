"""NumPy arrays, alone or in an archive. Nothing is ever unpickled."""

import math
import zipfile
from dataclasses import replace
from io import BufferedIOBase
from typing import cast

from numpy.lib import format as npy

from workbench.formats.readers.source import Refusal, Source
from workbench.formats.readers.stored import Stored


def read(source: Source) -> Stored:
    if source.head(2) != b"PK":
        return _read_array(source)
    with zipfile.ZipFile(source.file) as archive:
        names = [name for name in archive.namelist() if name.endswith(".npy")]
        if len(names) != 1 and "image.npy" not in names:
            raise Refusal(f"it holds {len(names)} arrays, and none is named 'image'")
        member = archive.getinfo(names[0] if len(names) == 1 else "image.npy")
        with archive.open(member) as file:
            inner = replace(source, file=cast(BufferedIOBase, file), size=member.file_size)
            return _read_array(inner)


def _read_array(source: Source) -> Stored:
    first_version = npy.read_magic(source.file) == (1, 0)
    read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    shape, by_columns, dtype = read_header(source.file)
    if dtype.kind not in "buif" or dtype.itemsize > 8:
        held = "Python objects, which are never unpickled" if dtype.hasobject else dtype
        raise Refusal(f"the array holds {held}; an image needs real numbers")
    has_samples = len(shape) > 2 and shape[-1] in (1, 3, 4)
    frame_shape = shape[-3:] if has_samples else shape[-2:]
    if len(frame_shape) < 2:
        raise Refusal(f"the array has the shape {shape}; an image needs rows and columns")
    frames = math.prod(shape[: -len(frame_shape)])
    source.admit_size(*frame_shape)
    source.admit_frames(frames)

    start, frame_bytes = source.file.tell(), math.prod(frame_shape) * dtype.itemsize
    if by_columns:  # the frames are interleaved, so all must be read
        source.admit_size(frames * frame_shape[0], frame_shape[1])
        whole = source.array(start, shape[::-1], dtype).T
        pixels = whole.reshape(frames, *frame_shape)[source.frame].copy()
    else:
        source.require(start + frames * frame_bytes)
        pixels = source.array(start + source.frame * frame_bytes, frame_shape, dtype)
    return Stored(pixels, 1 if dtype.kind == "b" else dtype.itemsize * 8, "NumPy", frames)
