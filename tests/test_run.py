"""run.py's decisions, with pip and venv stood in for. `.ci/run` uses it for real."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest

import run

ROOT = Path(run.__file__).parent


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """What run.py did, in a copy of the checkout: "venv", or what pip was asked to install."""
    done = []
    for name in ("constraints.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    for name in ("ROOT", "HOME", "PYTHON", "STAMP", "WHEELS"):
        monkeypatch.setattr(run, name, tmp_path / getattr(run, name).relative_to(ROOT))

    def make_environment():
        done.append("venv")
        run.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        run.PYTHON.touch()

    monkeypatch.setattr(run, "make_environment", make_environment)
    monkeypatch.setattr(run, "quietly", lambda command: 0)
    monkeypatch.setattr(run.subprocess, "call", lambda command, **_: done.append(command[-1]))
    return done


def test_it_installs_once_and_adds_the_test_tools_when_they_are_needed(steps):
    for extra in ("", "", "dev", "dev", ""):
        run.prepare(extra)
    assert steps == ["venv", ".", ".[dev]"]


def test_new_pins_give_a_new_environment(steps):
    run.prepare("")
    (run.ROOT / "constraints.txt").write_text("numpy==2.0.0\n")
    run.prepare("")
    assert steps == ["venv", ".", "venv", "."]


def test_an_install_that_did_not_finish_is_not_trusted(steps, monkeypatch):
    run.prepare("")
    with monkeypatch.context() as failing, pytest.raises(SystemExit, match="failed"):
        failing.setattr(run.subprocess, "call", lambda command, **_: 1)
        run.prepare("dev")
    run.prepare("")
    assert steps == ["venv", ".", "venv", "."]


def test_every_dependency_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = [*project["dependencies"], *extras["cluster"], *extras["dev"]]
    names = {re.match(r"[\w-]+", line)[0].lower() for line in wanted} - {project["name"]}
    pinned = re.findall(r"^([\w-]+)==[\w.]+$", (ROOT / "constraints.txt").read_text(), re.MULTILINE)
    assert names <= set(pinned)


@pytest.fixture
def pip(steps, monkeypatch):
    """The commands that pip got. It fails on those that have a word in `refused`."""

    class Commands(list):
        refused = ()

    def call(command, **_):
        commands.append(" ".join(command))
        return any(word in command for word in commands.refused)

    commands = Commands()
    monkeypatch.setattr(run.subprocess, "call", call)
    return commands


def test_nothing_is_compiled_and_pins_without_wheels_are_let_go(pip):
    pip.refused = ["constraints.txt"]
    run.prepare("")
    assert ["constraints.txt" in command for command in pip] == [True, False]
    assert all("--only-binary :all:" in command for command in pip) and run.is_ready("")


def test_with_no_wheels_at_all_the_pythons_that_work_are_named(pip):
    pip.refused = ["install"]
    with pytest.raises(SystemExit, match=r"use Python 3\.11 to"):
        run.prepare("")


def test_wheels_are_gathered_for_another_system_and_installed_with_no_network(pip):
    assert run.main(["gather", "Windows", "--python", "3.13"]) == 0
    for word in ("download", "--platform=win_amd64", "--python-version 3.13", "hatchling", "numba"):
        assert word in pip[0]
    run.WHEELS.mkdir()
    with pytest.raises(SystemExit):
        run.main(["install", str(run.WHEELS)])
    (run.WHEELS / "numba.whl").touch()
    assert run.main(["install"]) == 0
    assert f"--no-index --find-links {run.WHEELS}" in pip[1]
