"""How a batch scales with cores and with files.

    python -m tests.benchmarks.batch [--files 200 2000] [--repeats 3]

It runs `workbench batch --recipe weld` on generated weld radiographs. A run on N cores is pinned
to N cores where the system allows it. Memory is the peak sum over the command and its workers.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from PIL import Image

from workbench.algorithms.samples.catalogue import make_sample

DIFFERENT_FILMS = 10


def make_archive(folder, count, films):
    for number in range(count):
        path = folder / f"lot {number // 100}" / f"film {number}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.hardlink_to(films[number % len(films)])
    return folder


def run(archive, cores):
    """Seconds and peak megabytes of one run."""
    results, own = archive.with_name("results"), psutil.Process()
    command = [sys.executable, "-m", "workbench", "batch", archive, "-o", results]
    command += ["--recipe", "weld", "--jobs", str(cores)]
    allowed = own.cpu_affinity() if hasattr(own, "cpu_affinity") else None
    if allowed:
        own.cpu_affinity(allowed[:cores])
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    if allowed:
        own.cpu_affinity(allowed)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(map(high_water, [process, *process.children()])))
        time.sleep(0.1)
    seconds = time.perf_counter() - started
    if process.returncode:
        sys.exit("The batch failed.")
    shutil.rmtree(results)
    return seconds, peak / 1e6


def high_water(process):
    """Linux keeps each process's true peak, which sampling would miss."""
    with suppress(OSError, IndexError):
        status = Path(f"/proc/{process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024
    return process.memory_info().rss


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--files", type=int, nargs=2, default=(200, 2000))
    parser.add_argument(
        "--repeats", type=int, default=3, help="of the smaller runs; the best counts"
    )
    given = parser.parse_args()
    few, many = given.files
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        films = [root / f"{seed}.png" for seed in range(DIFFERENT_FILMS)]
        for seed, path in enumerate(films):
            (picture := Image.fromarray(make_sample("weld", seed=seed).pixels)).save(path)
        small, large = (make_archive(root / str(count), count, films) for count in (few, many))
        run(make_archive(root / "warm-up", 1, films), 1)  # compiles the kernels
        turns = [(run(small, 1), run(small, 2)) for _ in range(given.repeats)]
        one, two = map(min, zip(*turns, strict=True))
        big = run(large, 2)
    print("Films of {} x {} pixels".format(*picture.size))
    print(f"{'files':>6} {'cores':>6} {'seconds':>8} {'ms a file':>10} {'peak MB':>8}")
    for files, cores, (seconds, peak) in ((few, 1, one), (few, 2, two), (many, 2, big)):
        print(f"{files:6} {cores:6} {seconds:8.1f} {1000 * seconds / files:10.1f} {peak:8.0f}")
    print(f"Two cores against one: {one[0] / two[0]:.2f} times the speed")
    print(
        f"{many} files against {few}: {big[0] / many / (two[0] / few):.2f} times the time for "
        f"each file, {big[1] / two[1]:.2f} times the peak memory"
    )


if __name__ == "__main__":
    main()
