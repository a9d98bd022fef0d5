"""What happens before any work: help, usage, imports, and the checks before the window."""

import re
import sys
import types
from pathlib import Path

import pytest

from workbench import __version__
from workbench.cli import desktop
from workbench.cli.usage import SUBCOMMANDS

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")


def imports(ended):
    return set(re.findall(r"\| +(\w+)", ended.err))


def test_help_names_every_command_and_loads_nothing_heavy(python, finish):
    ended = finish(python("-X", "importtime", "-m", "workbench", "--help"))
    assert ended.status == 0
    assert all(f"  {name} " in ended.out for name in SUBCOMMANDS)
    assert imports(ended) & {"typer", "numpy", "numba", "PySide6"} == {"typer"}


@pytest.mark.parametrize("command", SUBCOMMANDS)
def test_each_command_has_help(workbench, command):
    ended = workbench(command, "-h")
    assert (ended.status, ended.err) == (0, "")
    assert f"workbench {command}" in ended.out


def test_a_subcommand_loads_no_qt(python, finish, plate):
    arguments = "mask", plate, "-o", "m.png", "--recipe", "weld", "--report", "r.pdf"
    ended = finish(python("-X", "importtime", "-m", "workbench", *arguments, DISPLAY=None))
    assert ended.status == 0
    assert imports(ended) & {"numpy", "PySide6", "pyqtgraph"} == {"numpy"}


def test_version(workbench):
    assert workbench("--version").out == f"threshold-workbench {__version__}\n"


def test_a_mistyped_command_and_a_missing_file_are_told_apart(workbench):
    mistyped, missing = workbench("compair", "a.png"), workbench("a.png")
    assert (mistyped.status, missing.status) == (2, 1)
    assert "Did you mean 'compare'" in mistyped.err
    assert "a.png: there is no such file" in missing.err


def test_paths_and_the_limit_reach_the_window(workbench, plate, monkeypatch):
    calls = []
    window = types.SimpleNamespace(run=lambda *given: calls.append(given) or 0)
    monkeypatch.setitem(sys.modules, "workbench.gui.window.application", window)
    assert workbench().status == 0
    assert workbench("plate.png", "--max-megapixels", 900, "truth.png").status == 0
    assert calls == [([], 500), ([Path("plate.png"), Path("truth.png")], 900)]


@linux
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "no display"),
        ({"QT_QPA_PLATFORM": "xcb"}, "no display"),
        ({"QT_QPA_PLATFORM": "ofscreen"}, "no platform 'ofscreen'"),
        ({"DISPLAY": "not a display"}, "cannot be opened|libraries that are missing"),
    ],
)
def test_where_qt_would_abort_there_is_one_sentence(python, finish, changes, words):
    bare = dict.fromkeys(["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"])
    ended = finish(python("-m", "workbench", **bare | changes))
    assert (ended.status, ended.err.count("\n")) == (1, 1)
    assert re.search(words, ended.err)


@linux
def test_a_missing_library_gives_the_command_that_installs_it(workbench, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", "not a display")
    monkeypatch.setattr(desktop, "_load_fault", lambda name: re.search("qxcb|icccm", name))
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == "apt-get")
    ended = workbench()
    assert ended.status == 1
    assert ended.err.endswith("sudo apt-get install -y --no-install-recommends libxcb-icccm4\n")


def test_any_script_survives_an_ascii_console(python, finish, plate):
    named = plate.rename(plate.with_name("сварка 溶接 [bold].png"))
    ended = finish(python("-m", "workbench", "info", named, PYTHONIOENCODING="ascii"))
    assert ended.status == 0
    assert "\\u6eb6\\u63a5 [bold].png" in ended.out
