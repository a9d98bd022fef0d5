"""A deflated part of a file, read like a file, so that its header can be judged first."""

import io
import zlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_BLOCK_BYTES = 1 << 20


def inflated(file: io.BufferedIOBase) -> io.BufferedReader:
    """The rest of `file`, inflated as it is read. Going far back starts again."""
    return io.BufferedReader(_Inflating(file), _BLOCK_BYTES)


class _Inflating(io.RawIOBase):
    def __init__(self, file: io.BufferedIOBase) -> None:
        self._file, self._start = file, file.tell()
        self._rewind()

    def _rewind(self) -> None:
        self._file.seek(self._start)
        self._inflater, self._position = zlib.decompressobj(-zlib.MAX_WBITS), 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view, data = memoryview(buffer).cast("B"), b""
        while len(view) and not data and not self._inflater.eof:
            packed = self._inflater.unconsumed_tail or self._file.read(_BLOCK_BYTES)
            data = self._inflater.decompress(packed, len(view))
            if not packed:
                break
        view[: len(data)] = data
        self._position += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            raise io.UnsupportedOperation("The length of deflated data is not known")
        target = offset + (self._position if whence == io.SEEK_CUR else 0)
        if target < self._position:
            self._rewind()
        while self._position < target and self.read(min(target - self._position, _BLOCK_BYTES)):
            pass
        return self._position
