"""The `workbench` command: the window, or a subcommand over the same model.

This module, `usage` and `desktop` use the standard library alone: the window must not wait for the
subcommands' imports, and run.py reads them before anything is installed.
"""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from workbench.cli.usage import (
    INPUT_FAILED,
    INTERRUPTED,
    WRONG_USAGE,
    UsageError,
    opens_window,
    printable,
)
from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.cli.app import run_subcommand
    from workbench.cli.window import open_window

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default the process's own, and return its exit status."""
    if arguments is None:
        _hasten_process()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a path may be in any script
            stream.reconfigure(errors="backslashreplace")
    try:
        if opens_window(arguments):
            return open_window(arguments)
        status = run_subcommand(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INPUT_FAILED
    except Exception as error:
        if os.environ.get("WORKBENCH_TRACEBACK"):
            raise
        print(f"workbench: {printable(_describe(error))}", file=sys.stderr)
        return WRONG_USAGE if isinstance(error, UsageError) else INPUT_FAILED
    return status


def _hasten_process() -> None:
    """Looking for garbage among the libraries, and for plug-ins, is a fifth of a short command."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")


def _describe(error: Exception) -> str:
    if isinstance(error, WorkbenchError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory."
    return f"Unexpected {type(error).__name__}: {error} (set WORKBENCH_TRACEBACK=1 for details)"
