"""The identity of a file, and why it cannot be had."""

import hashlib
import sys
from pathlib import Path

from workbench.algorithms.cancellation import checkpoint
from workbench.errors import WorkbenchError

_WINDOWS_PATH = 248
"""The characters at which a folder's path ends by default. A file's ends at 260."""


def content_hash(path: Path | str) -> str:
    """The SHA-256 of a file, in hexadecimal."""
    digest = hashlib.sha256()
    try:
        with Path(path).open("rb") as file:
            while block := file.read(1 << 20):
                checkpoint()
                digest.update(block)
    except OSError as error:
        raise WorkbenchError(f"Cannot read {path}: {cause_of(error)}.") from error
    return digest.hexdigest()


def cause_of(error: OSError) -> str:
    """The system's words for a failure, to follow a colon."""
    cause = (error.strerror or str(error)).lower()
    if sys.platform == "win32" and len(str(error.filename or "")) >= _WINDOWS_PATH:
        cause += "; the path may be too long: shorten it, or turn on long paths in Windows"
    return cause
