"""Writes that leave either the old file or the new one, whatever happens."""

import os
import secrets
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from workbench.errors import WorkbenchError

_UNFINISHED = ".workbench-tmp"


@contextmanager
def atomic_write(path: Path | str, inputs: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block ends well. It is none of `inputs`."""
    path = Path(path)
    try:
        target = Path(os.path.realpath(path))  # a link stays a link
        mode = _mode_to_keep(path, inputs)
        temporary = target.with_name(f".{secrets.token_hex(8)}{_UNFINISHED}")
        try:
            with temporary.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if mode is not None:
                with suppress(OSError):  # memory sticks and some shares have no permissions
                    temporary.chmod(mode)
            temporary.replace(target)
        except BaseException:
            with suppress(OSError):
                temporary.unlink()
            raise
    except OSError as error:
        raise WorkbenchError(f"Cannot write {path}: {_cause(error, path)}.") from error
    _sync_folder(target.parent)


def remove_unfinished(folder: Path) -> None:
    """Delete what killed writers left in and below a folder. Nothing may be writing there."""
    for leftover in folder.rglob(f".*{_UNFINISHED}"):
        with suppress(OSError):
            leftover.unlink()


def _mode_to_keep(path: Path, inputs: Iterable[Path]) -> int | None:
    """The permissions of the file that is to be replaced, after checking that it may be."""
    try:
        existing = path.stat()
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(existing.st_mode):
        kind = "a folder" if stat.S_ISDIR(existing.st_mode) else "not an ordinary file"
        raise WorkbenchError(f"Cannot write {path}: it is {kind}.")
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise WorkbenchError(
                    f"Cannot write {path}: it is an input, and inputs are never overwritten."
                )
    if not os.access(path, os.W_OK):
        raise WorkbenchError(f"Cannot write {path}: the file is read-only.")
    return stat.S_IMODE(existing.st_mode)


def _cause(error: OSError, path: Path) -> str:
    if isinstance(error, FileNotFoundError) and not path.parent.exists():
        return f"the folder {path.parent} does not exist"
    if isinstance(error, PermissionError):
        return "permission denied; the folder may be read-only, or the file open elsewhere"
    return (error.strerror or str(error)).lower()


def _sync_folder(folder: Path) -> None:
    """Make the new name outlast a power cut. Windows cannot open a folder, and need not."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
