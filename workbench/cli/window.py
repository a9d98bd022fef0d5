"""`workbench [PATH ...]`: checks what would make Qt abort, then opens the window."""

from argparse import ArgumentParser
from difflib import get_close_matches
from pathlib import Path

from workbench.cli.decimals import decimal
from workbench.cli.desktop import check_desktop
from workbench.cli.usage import SUBCOMMANDS, UsageError, megapixel_limit
from workbench.errors import WorkbenchError, unknown_name
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.gui.window.application import run


def open_window(arguments: list[str]) -> int:
    _check_spelling(arguments)
    parser = ArgumentParser("workbench", add_help=False, allow_abbrev=False)
    parser.add_argument("paths", nargs="*", type=Path, metavar="PATH")
    parser.add_argument("--max-megapixels", type=decimal, metavar="N")
    given = parser.parse_intermixed_args(arguments)
    limit = megapixel_limit(given.max_megapixels)
    for path in given.paths:
        if not path.exists():
            raise WorkbenchError(f"{path}: there is no such file or folder.")
    check_desktop()
    return run(given.paths, limit)


def _check_spelling(arguments: list[str]) -> None:
    """A first bare word that names no file was meant as a subcommand."""
    word = arguments[0] if arguments else ""
    if word.isalpha() and not Path(word).exists():
        if get_close_matches(word.lower(), SUBCOMMANDS, cutoff=0.5):
            raise UsageError(str(unknown_name("command", word, SUBCOMMANDS)))
        raise UsageError(f"'{word}' is no file, folder or command. See workbench --help.")
