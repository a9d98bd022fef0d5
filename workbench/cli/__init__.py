"""The `workbench` command: the window, or a subcommand over the same model.

This module and `desktop` use the standard library alone: the window must not wait for the
subcommands' imports, and run.py reads both before anything is installed.
"""

import io
import os
import sys
from collections.abc import Sequence

from workbench.errors import WorkbenchError

SUBCOMMANDS = ("methods", "info", "compare", "mask", "tune", "batch")
INPUT_FAILED = 1
WRONG_USAGE = 2
INTERRUPTED = 130


class UsageError(WorkbenchError):
    """A fault in the command line itself, as against one in a file that it names."""


def opens_window(arguments: Sequence[str]) -> bool:
    if arguments and arguments[0] in SUBCOMMANDS:
        return False
    return {"-h", "--help", "--version"}.isdisjoint(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default the process's own, and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a path may be in any script
            stream.reconfigure(errors="backslashreplace")
    try:
        if opens_window(arguments):
            from workbench.cli.window import open_window

            return open_window(arguments)
        from workbench.cli.app import run_subcommand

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


def megapixel_limit(given: float | None) -> float:
    """What --max-megapixels comes to."""
    from workbench.formats.reading import MAX_MEGAPIXELS

    if given is not None and not given > 0:
        raise UsageError("--max-megapixels must be more than 0.")
    return given or MAX_MEGAPIXELS


def printable(text: object) -> str:
    """Text from a file or a user, with no character that a terminal would obey."""
    return str(text).translate(_CONTROLS)


_CONTROLS = {code: f"\\x{code:02x}" for code in (*range(32), *range(127, 160))} | {9: " ", 10: " "}


def _describe(error: Exception) -> str:
    if isinstance(error, WorkbenchError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory."
    return f"Unexpected {type(error).__name__}: {error} (set WORKBENCH_TRACEBACK=1 for details)"
