"""`batch` as a process: exit statuses, signals, deaths and a real cluster."""

import json
import os
import shutil
import signal
import socket
import sys

import psutil
import pytest

from tests.films import contents, save_films, table

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
NAMES = [f"film {number}.png" for number in range(8)]
BATCH = "-m", "workbench", "batch", "films", "--jobs", 2, "--overlays", "-o"


@pytest.fixture(scope="module")
def films(tmp_path_factory):
    return save_films(tmp_path_factory.mktemp("films"), NAMES)


@pytest.fixture(autouse=True)
def films_at_hand(films, tmp_path):
    shutil.copytree(films, tmp_path / "films")


@pytest.fixture
def unbroken(workbench, tmp_path):
    assert workbench(*BATCH[2:], "unbroken").status == 0
    return contents(tmp_path / "unbroken")


def statuses(folder):
    return {row["file"]: row["status"] for row in table(folder / "summary.csv")}


def test_a_batch_mask_is_the_mask_commands_to_the_byte(workbench, tmp_path):
    flags = "--recipe", "weld", "--roi", "2,2,80,50", "--spacing", "0.1"
    assert workbench("batch", "films", "-o", "out", *flags).status == 0
    assert workbench("mask", f"films/{NAMES[3]}", "-o", "one.png", *flags).status == 0
    assert (tmp_path / "one.png").read_bytes() == (tmp_path / "out/masks" / NAMES[3]).read_bytes()


def test_failures_and_missing_references_are_named(workbench, tmp_path):
    save_films(tmp_path / "few", ["a.png"], tmp_path / "truths")
    save_films(tmp_path / "few", ["a.png", "alone.png"])
    flags = "--references", "truths", "--methods", "niblack,otsu", "--jobs", 1
    ended = workbench("batch", "few", "gone.png", "-o", "out", *flags)
    assert ended.status == 1
    assert "alone.png has no reference" in ended.err
    assert ended.err.count("gone.png") == 1
    assert [line.split()[0] for line in ended.out.splitlines()[2:4]] == ["otsu", "niblack"]


def test_the_recipe_that_a_run_left_is_not_overwritten_when_it_is_the_input(workbench, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/recipe.toml").write_text(text := 'method = "kapur"  # mine\n')
    given = "batch", f"films/{NAMES[0]}", "-o", "out", "--recipe", "out/recipe.toml"
    assert workbench(*given).status == 0
    assert "never overwritten" in workbench(*given, "--method", "otsu").err
    assert (tmp_path / "out/recipe.toml").read_text() == text


@posix
def test_a_worker_that_dies_costs_one_file(python, finish, tmp_path):
    ended = finish(python(*BATCH, "out", TRAP_CRASH="film 2"))
    assert ended.status == 1
    assert "film 2.png: The worker died" in ended.err
    assert statuses(tmp_path / "out") == dict.fromkeys(NAMES, "ok") | {NAMES[2]: "failed"}


@posix
def test_ctrl_c_does_not_wait_for_a_busy_worker(python, finish, stalled, unbroken, tmp_path):
    process = python(*BATCH, "out", TRAP_STALL="film 4")
    stalled()
    os.killpg(process.pid, signal.SIGINT)
    ended = finish(process, seconds=30)  # half of the stall
    assert ended.status == 130
    assert "--resume" in ended.err
    assert statuses(tmp_path / "out")[NAMES[4]] == "not done"
    assert finish(python(*BATCH, "out", "--resume")).status == 0
    assert contents(tmp_path / "out") == unbroken


@posix
def test_a_kill_leaves_no_worker_and_resume_finishes(python, finish, stalled, unbroken, tmp_path):
    process = python(*BATCH, "out", TRAP_STALL="film 4")
    stalled()
    assert "Another batch" in finish(python(*BATCH, "out")).err
    process.kill()
    finish(process, seconds=30)  # the workers hold its pipes open for as long as they live
    masks = sorted((tmp_path / "out/masks").glob("*.png"))
    before = [mask.stat().st_mtime_ns for mask in masks]
    (tmp_path / "out/masks/.cut-short.workbench-tmp").touch()
    assert finish(python(*BATCH, "out", "--resume")).status == 0
    assert contents(tmp_path / "out") == unbroken
    untouched = [mask.stat().st_mtime_ns == at for mask, at in zip(masks, before, strict=True)]
    assert sum(untouched) >= 3


def test_without_dask_the_flag_says_how_to_get_it(workbench, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ended = workbench("batch", "films", "-o", "out", "--scheduler", "nowhere")
    assert ended.status == 1
    assert 'pip install "threshold-workbench[cluster]"' in ended.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("address", ["htp://127.0.0.1:{}", "127.0.0.1:{}"])
def test_a_scheduler_that_is_not_there_gives_one_sentence(python, finish, address):
    hurry = "import workbench.model.batch.cluster as c; c._CONNECT_SECONDS = 0.5;"
    command = "from workbench.cli import main; raise SystemExit(main())"
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        scheduler = "--scheduler", address.format(deaf.getsockname()[1])
        ended = finish(python("-c", hurry + command, *BATCH[2:], "out", *scheduler))
    assert (ended.status, ended.err.count("\n")) == (1, 1)
    assert "Cannot reach the scheduler" in ended.err


@pytest.fixture
def cluster(python, until, tmp_path):
    """A scheduler and two workers as `dask` starts them: (address, scheduler, workers)."""
    # Left alone, Dask asks the routing table for the way to a public address to learn its own.
    dask = (
        "from distributed.comm.inproc import global_manager; global_manager._ip = '127.0.0.1';"
        "from dask.__main__ import main; main()"
    )
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    quiet = {"DASK_LOGGING__DISTRIBUTED": "error", "DASK_TEMPORARY_DIRECTORY": tmp_path}
    note = tmp_path / "scheduler.json"
    announce = "--port", 0, "--scheduler-file", note
    scheduler = python("-c", dask, "scheduler", *local, *announce, **quiet)
    until(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
    address = json.loads(note.read_text())["address"]
    worker = "-c", dask, "worker", address, *local, "--nthreads", 1, "--no-nanny"
    workers = [python(*worker, **quiet, TRAP_STALL="film 4") for _ in range(2)]
    return address, scheduler, workers


@posix
def test_a_cluster_that_loses_a_worker_gives_the_same_files(
    python, finish, stalled, cluster, unbroken, tmp_path
):
    address, _, workers = cluster
    process = python(*BATCH, "out", "--scheduler", address)
    held = stalled()
    assert psutil.Process(process.pid).children() == []
    next(worker for worker in workers if worker.pid == held).kill()
    assert finish(process).status == 0
    assert contents(tmp_path / "out") == unbroken


@posix
def test_a_lost_scheduler_ends_the_run_with_a_message(python, finish, stalled, cluster):
    address, scheduler, _ = cluster
    process = python(*BATCH, "out", "--scheduler", address)
    stalled()
    scheduler.kill()
    ended = finish(process)
    assert ended.status == 1
    assert "was lost" in ended.err
