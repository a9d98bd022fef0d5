"""What the window's start and the subcommands share: names, exit statuses, usage errors."""

from collections.abc import Sequence

from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.formats import reading


SUBCOMMANDS = ("methods", "info", "compare", "mask", "tune", "batch", "quality")
INPUT_FAILED = 1
WRONG_USAGE = 2
OVER_LIMITS = 3
INTERRUPTED = 130


class UsageError(WorkbenchError):
    """A fault in the command line itself, as against one in a file that it names."""


def opens_window(arguments: Sequence[str]) -> bool:
    if arguments and arguments[0] in SUBCOMMANDS:
        return False
    return {"-h", "--help", "--version"}.isdisjoint(arguments)


def megapixel_limit(given: float | None) -> float:
    """What --max-megapixels comes to."""
    if given is not None and not given > 0:
        raise UsageError("--max-megapixels must be more than 0.")
    return given or reading.MAX_MEGAPIXELS


def printable(text: object) -> str:
    """Text from a file or a user, with no character that a terminal would obey."""
    return str(text).translate(_CONTROLS)


_CONTROLS = {code: f"\\x{code:02x}" for code in (*range(32), *range(127, 160))} | {9: " ", 10: " "}
