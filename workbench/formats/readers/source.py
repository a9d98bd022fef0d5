"""An open file, and what was asked of it."""

import math
from dataclasses import dataclass
from io import BufferedIOBase

import numpy as np
from numpy.typing import DTypeLike

from workbench.algorithms.arrays import Pixels
from workbench.algorithms.cancellation import checkpoint

CUT_OFF = "the file is cut off before the end of the picture"
_BLOCK_BYTES = 1 << 24


class Refusal(Exception):
    """Why a file cannot be read, worded to follow its name and a colon."""


@dataclass(frozen=True)
class Source:
    file: BufferedIOBase
    size: int | None
    """In bytes; None for a stream that is inflated as it is read."""
    frame: int
    max_megapixels: float

    def head(self, count: int = -1) -> bytes:
        """The first bytes, or all. The file is left at its start."""
        self.file.seek(0)
        data = self.file.read(count)
        self.file.seek(0)
        return data

    def admit_frames(self, frames: int) -> None:
        """Check that the wanted frame is among those of the file."""
        if frames < 1:
            raise Refusal("it holds no picture")
        if not 0 <= self.frame < frames:
            held = "only frame 0" if frames == 1 else f"frames 0 to {frames - 1}"
            raise Refusal(f"there is no frame {self.frame}; it has {held}")

    def admit_size(self, height: int, width: int, samples: int = 1) -> None:
        """Check the size that a header states, before anything is allocated for it."""
        if height < 1 or width < 1 or samples < 1:
            raise Refusal(f"it holds no picture: its size is {width} x {height} pixels")
        megapixels = int(height) * int(width) * max(1, samples / 4) / 1e6
        if megapixels > self.max_megapixels:
            layers = f" of {samples} samples" if samples > 4 else ""
            raise Refusal(
                f"it is too large: {width} x {height} pixels{layers} is "
                f"{round(megapixels, 6):,.15g} megapixels, and the limit is {self.max_megapixels:g}"
            )

    def require(self, end: int) -> None:
        """Check that the file reaches a position."""
        if self.size is not None and end > self.size:
            raise Refusal(CUT_OFF)

    def array(self, offset: int, shape: tuple[int, ...], dtype: DTypeLike) -> Pixels:
        """Uncompressed values, read straight into their array, in this machine's byte order."""
        stored = np.dtype(dtype)
        self.require(offset + math.prod(shape) * stored.itemsize)
        values = np.empty(shape, stored.newbyteorder("="))
        flat = values.reshape(-1).view(np.uint8)
        self.file.seek(offset)
        for start in range(0, flat.size, _BLOCK_BYTES):
            checkpoint()
            block = flat[start : start + _BLOCK_BYTES]
            if self.file.readinto(block.data) != block.size:
                raise Refusal(CUT_OFF)
            if not stored.isnative:
                block.view(values.dtype).byteswap(inplace=True)
        return values
