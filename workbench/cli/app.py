"""The subcommands. Each imports the model only when it runs, so that `--help` is quick."""

import glob
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from workbench import __version__
from workbench.cli.flags import with_groups
from workbench.cli.usage import SUBCOMMANDS


def _app(names: Sequence[str]) -> typer.Typer:
    """With some of the subcommands, as each takes a while to set up."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        subcommand_metavar="[PATH... | COMMAND [ARGS]...]",
    )
    app.callback()(workbench)
    for name in names:
        app.command()(with_groups(getattr(import_module(f"workbench.cli.{name}"), name)))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"threshold-workbench {__version__}")
        raise typer.Exit


def workbench(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_show_version)
    ] = False,
) -> None:
    """Threshold inspection images.

    With no command, the window opens: on the images, folder or inspection named, or else on a
    sample. It takes --max-megapixels N, as the commands do.

    Exit status: 0 done, 1 an input failed, 2 wrong usage, 3 over limits (on request).
    """


def expand_wildcards(argument: str) -> list[str]:
    """Only * and ? are wild, since no Windows name has them. Brackets are common in names."""
    if os.path.lexists(argument):
        return [argument]
    argument = os.path.expandvars(os.path.expanduser(argument))  # noqa: PTH111 (it stays a text)
    if "*" not in argument and "?" not in argument:
        return [argument]
    found = glob.glob(argument.replace("[", "[[]"), recursive=True)  # noqa: PTH207 (any root)
    return sorted(found) or [argument]


def run_subcommand(arguments: list[str]) -> int:
    if arguments[0] not in SUBCOMMANDS:
        arguments = ["--version" if "--version" in arguments else "--help"]
    if sys.platform == "win32" and arguments == sys.argv[1:]:  # its shells leave that to us
        arguments = [name for argument in arguments for name in expand_wildcards(argument)]
    app = _app(arguments[:1] if arguments[0] in SUBCOMMANDS else SUBCOMMANDS)
    try:
        app(arguments, prog_name="workbench")
    except SystemExit as end:
        return int(end.code or 0)
    return 0
