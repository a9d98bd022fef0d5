"""Keeps machine code on disk: beside its source, or with the user if that cannot be written to."""

import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from workbench.algorithms.compiling.kinds import Kind

_DIGEST = hashlib.sha256().digest_size


def name_of(function: Callable[..., Any], kinds: Kind, machine: str) -> str:
    """It differs for all that the code depends on."""
    makers = (Path(__file__).with_name(name) for name in ("translation.py", "machine.py"))
    sources = map(_text_of, (function.__code__.co_filename, *makers))
    digest = hashlib.sha256(
        b"".join(sources) + f"{function.__qualname__} {kinds} {machine}".encode()
    )
    return f"{function.__name__}.{digest.hexdigest()[:20]}.kernel"


def read(function: Callable[..., Any], name: str) -> bytes | None:
    """None if there is none, or if it is damaged."""
    for folder in _folders(function):
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            if hashlib.sha256(stored[_DIGEST:]).digest() == stored[:_DIGEST]:
                return stored[_DIGEST:]
    return None


def write(function: Callable[..., Any], name: str, code: bytes) -> None:
    """Where nothing can be written, the kernel is compiled in each run."""
    for folder in _folders(function):
        # Not by `tempfile`, which on Windows retries a denial without end.
        draft = folder / f"{name}.{os.getpid()}.{threading.get_ident()}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(folder / name)
            return


def _folders(function: Callable[..., Any]) -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    folders = [Path(function.__code__.co_filename).with_name("__pycache__")]
    with suppress(RuntimeError):  # a service may have no home
        own = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME")
        folders.append(Path(own or Path.home() / ".cache") / "threshold-workbench" / "kernels")
    return folders


@cache
def _text_of(source: str | Path) -> bytes:
    return Path(source).read_bytes()
