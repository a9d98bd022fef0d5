"""Writes that leave either the old file or the new one, whatever happens."""

import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from workbench.errors import WorkbenchError
from workbench.formats.folders import cause_of

_UNFINISHED = ".workbench-tmp"
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)


@contextmanager
def atomic_write(
    path: Path | str, inputs: Iterable[Path] = (), rescue: bool = False
) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block ends well. It is none of `inputs`.

    With `rescue`, if another program holds `path`, the new file is kept beside it.
    """
    path = Path(path)
    _check_target(path, inputs)
    target = Path(os.path.realpath(path))  # a link stays a link
    temporary = target.with_name(f".{secrets.token_hex(8)}{_UNFINISHED}")
    with _explained(path):
        try:
            with temporary.open("xb") as file:
                with suppress(OSError):  # there may be no old file, or no permissions on this disk
                    shutil.copymode(target, temporary)
                yield file
                file.flush()
                os.fsync(file.fileno())
            try:
                _patiently(lambda: temporary.replace(target))
            except PermissionError:
                if not (rescue and target.exists()):
                    raise
                spare = _spare_name(target)
                _patiently(lambda: temporary.replace(spare))
                raise WorkbenchError(
                    f"Cannot write {path}: it is open in another program. "
                    f"The new one is beside it, as {spare.name}."
                ) from None
        except BaseException:
            with suppress(OSError):
                temporary.unlink()
            raise
    _sync_folder(target.parent)


def check_writable(path: Path | str, inputs: Iterable[Path] = ()) -> None:
    """Give the refusals of `atomic_write` that can be known before the work, and write nothing."""
    path = Path(path)
    _check_target(path, inputs)
    if path.exists():
        try:
            _patiently(lambda: _probe(path))
        except PermissionError:
            raise WorkbenchError(
                f"Cannot write {path}: it is open in another program, or protected. Close it there."
            ) from None


def _probe(path: Path) -> None:
    """Windows renames no file that another program holds, even to the name that it has."""
    path.open("r+b").close()
    if os.name == "nt":
        path.replace(path)


def _patiently(attempt: Callable[[], object]) -> None:
    """Virus scanners and indexers hold a new file for a moment."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            attempt()
            return
        time.sleep(pause)
    attempt()


def _spare_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(name for name in names if not name.exists())


def _check_target(path: Path, inputs: Iterable[Path]) -> None:
    with _explained(path):
        if not path.parent.is_dir():
            raise WorkbenchError(f"Cannot write {path}: there is no folder {path.parent}.")
        if not path.exists():
            return
        if not path.is_file():
            kind = "a folder" if path.is_dir() else "not an ordinary file"
            raise WorkbenchError(f"Cannot write {path}: it is {kind}.")
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise WorkbenchError(
                    f"Cannot write {path}: it is an input, and inputs are never overwritten."
                )
    if not os.access(path, os.W_OK):
        raise WorkbenchError(f"Cannot write {path}: the file is read-only.")


def remove_unfinished(folder: Path) -> None:
    """Delete what killed writers left in and below a folder. Nothing may be writing there."""
    for leftover in folder.rglob(f".*{_UNFINISHED}"):
        with suppress(OSError):
            leftover.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise WorkbenchError(
            f"Cannot write {path}: permission denied. "
            "The folder may be read-only, or the file open in another program."
        ) from error
    except OSError as error:
        raise WorkbenchError(f"Cannot write {path}: {cause_of(error)}.") from error


def _sync_folder(folder: Path) -> None:
    """Make the new name outlast a power cut. Windows cannot open a folder, and need not."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
