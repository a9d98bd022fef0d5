"""What differs on Windows. Most of it can be acted elsewhere."""

import multiprocessing
import os
import subprocess
import sys

import pytest

from tests.films import contents, save_films
from workbench.cli.app import expand_wildcards
from workbench.formats.folders import cause_of
from workbench.formats.listing import list_images
from workbench.model.batch import processes

windows = pytest.mark.skipif(os.name != "nt", reason="needs Windows")


def test_brackets_are_no_pattern(tmp_path, monkeypatch):
    monkeypatch.chdir(save_films(tmp_path, ["film[1].tif", "film1.tif", "film2.tif"]))
    assert expand_wildcards("film[1].tif") == expand_wildcards("film[1].*") == ["film[1].tif"]
    assert expand_wildcards("film[2].tif") == ["film[2].tif"]
    assert expand_wildcards("film?.tif") == ["film1.tif", "film2.tif"]


@windows
def test_the_command_expands_wildcards_itself(tmp_path):
    save_films(tmp_path, ["film[1].tif", "film1.tif", "a.png"])
    command = [sys.executable, "-m", "workbench", "batch", "film[1].tif", "*.png", "-o", "out"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert set(contents(tmp_path / "out/masks")) == {"film[1].png", "a.png"}


def test_more_workers_than_windows_can_wait_for(monkeypatch):
    def wait(pipes, seconds):
        assert len(pipes) < 64
        return multiprocessing.connection.wait(pipes, seconds)

    monkeypatch.setattr(processes, "wait", wait)
    workers, pipes = processes.Processes(130), [multiprocessing.Pipe() for _ in range(130)]
    workers._tasks = {ours: number for number, (ours, _) in enumerate(pipes)}
    assert list(workers.collect(0.01)) == []
    for number in (3, 129):
        pipes[number][1].send("done")
    assert list(workers.collect(0.01)) == [(3, "done"), (129, "done")]


@windows
def test_a_loop_of_junctions_is_walked_once(tmp_path):
    save_films(tmp_path, ["lot/a.png"])
    link = tmp_path / "lot" / "again"
    subprocess.run(["cmd", "/c", "mklink", "/J", link, tmp_path], capture_output=True)
    if not (link / "lot").is_dir():
        pytest.skip("no junction can be made here")
    assert list_images(tmp_path, recursive=True) == [tmp_path / "lot" / "a.png"]


def test_a_path_that_is_too_long_is_named_as_the_cause(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert "long paths" in cause_of(FileNotFoundError(2, "Not found", "a/" * 140))
    assert cause_of(FileNotFoundError(2, "Not found", "a.png")) == "not found"
