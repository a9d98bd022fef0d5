"""Keeps each window's work on disk, and finds the work of windows that died.

A window holds the system's lock on a file beside its work. The system frees the lock however the
process ends, so work whose lock is free has been abandoned.
"""

import json
import secrets
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from workbench.errors import WorkbenchError
from workbench.formats.folders import cause_of
from workbench.formats.locks import take_lock
from workbench.formats.writers.atomic import atomic_write
from workbench.model.inspection.file import dump, inspection_from_dict, inspection_to_dict
from workbench.model.inspection.inspection import Inspection

_WORK, _LOCK = ".autosave", ".lock"
_STALE_SECONDS = 24 * 3600


class Autosave:
    """One for each window. Any thread may call it. Nothing is written before the first `save`."""

    def __init__(self, folder: Path) -> None:
        self._path = folder.absolute() / f"{secrets.token_hex(8)}{_WORK}"
        self._lock: BinaryIO | None = None
        self._closed = False
        self._turn = threading.Lock()

    def save(self, inspection: Inspection, saved_path: Path | None) -> None:
        """Replace the kept work. `saved_path` is the file that the operator last saved it to."""
        tables = inspection_to_dict(inspection, self._path.parent)
        text = dump(tables | {"saved_path": saved_path and str(saved_path.absolute())})
        with self._turn:
            if self._closed:
                return
            self._lock = self._lock or self._claim()
            with atomic_write(self._path) as file:
                file.write(text)

    def discard(self) -> None:
        """Forget the kept work, as when it has been saved properly."""
        with self._turn:
            _remove(self._path)

    def close(self) -> None:
        """The window ends in good order: nothing is left to recover, and later saves do nothing."""
        with self._turn:
            self._closed = True
            _remove(self._path)
            if self._lock:
                self._lock.close()
                _remove(self._path.with_suffix(_LOCK))

    def _claim(self) -> BinaryIO:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            lock = self._path.with_suffix(_LOCK).open("ab")
        except OSError as error:
            folder = self._path.parent
            raise WorkbenchError(f"Cannot autosave in {folder}: {cause_of(error)}.") from error
        take_lock(lock)
        return lock


@dataclass(frozen=True)
class Recovery:
    inspection: Inspection
    saved_path: Path | None
    when: datetime
    path: Path
    """Where the work is kept."""

    def discard(self) -> None:
        _remove(self.path, self.path.with_suffix(_LOCK))


def abandoned(folder: Path) -> list[Recovery]:
    """The work of windows that died, newest first. What cannot be read is left where it is."""
    recoveries = []
    for path in folder.absolute().glob(f"*{_WORK}"):
        with suppress(OSError, ValueError, WorkbenchError):
            if _is_free(path.with_suffix(_LOCK)):
                recoveries.append(_recover(path))
    _sweep_locks(folder)
    return sorted(recoveries, key=lambda recovery: recovery.when, reverse=True)


def _recover(path: Path) -> Recovery:
    tables = json.loads(path.read_bytes())
    saved_path = tables.pop("saved_path", None) if isinstance(tables, dict) else None
    return Recovery(
        inspection_from_dict(tables, path.parent),
        Path(saved_path) if saved_path else None,
        datetime.fromtimestamp(path.stat().st_mtime),
        path,
    )


def _sweep_locks(folder: Path) -> None:
    """Windows that died with nothing unsaved leave a lock. A new one may be about to be taken."""
    for lock in folder.glob(f"*{_LOCK}"):
        with suppress(OSError):
            stale = time.time() - lock.stat().st_mtime > _STALE_SECONDS
            if stale and not lock.with_suffix(_WORK).exists() and _is_free(lock):
                lock.unlink()


def _is_free(lock: Path) -> bool:
    try:
        with lock.open("r+b") as file:
            return take_lock(file)
    except FileNotFoundError:
        return True


def _remove(*paths: Path) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
