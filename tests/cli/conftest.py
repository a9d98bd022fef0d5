import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.films import film, save
from workbench.cli import main

HERE = Path(__file__).parent


@dataclass
class Ended:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def workbench(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("workbench.cli.output._LOG_SECONDS", float("inf"))  # on a slow machine too

    def run(*arguments):
        ended = Ended(main([str(argument) for argument in arguments]), *capsys.readouterr())
        assert "Unexpected" not in ended.err
        return ended

    return run


@pytest.fixture
def plate(tmp_path):
    pixels, truth = film()
    save(tmp_path / "truth.png", truth)
    return save(tmp_path / "plate.png", pixels)


@pytest.fixture
def python(tmp_path):
    """Starts Python with the traps in place. An environment value of None unsets the name."""
    started = []

    def start(*arguments, **changes):
        paths = os.pathsep.join([str(HERE / "traps"), str(HERE.parents[1])])
        wanted = os.environ | {"PYTHONPATH": paths, "TRAP_NOTE": tmp_path / "stalled"} | changes
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=tmp_path,
            env={name: str(value) for name, value in wanted.items() if value is not None},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def finish():
    def wait(process, seconds=180):
        out, err = process.communicate(timeout=seconds)
        assert "Traceback" not in err
        return Ended(process.returncode, out, err)

    return wait


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 180
        while not (value := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return value

    return wait


@pytest.fixture
def stalled(tmp_path, until):
    """Waits until a process is held by the stall trap, and gives its id."""
    note = tmp_path / "stalled"
    return lambda: int(until(lambda: note.exists() and note.read_text()))
