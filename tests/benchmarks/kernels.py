"""Times our kernels and their peers in turn, checks that they agree, and prints the ratios.

    python -m tests.benchmarks.kernels [--rounds N] [--only WORD]

The exit status is 1 if a result differs from a peer's. A missed goal is only reported.
"""

import argparse
import math
import os
import platform
import sys
import time
from importlib import metadata

from tests.benchmarks.kernel_races import MissingPeer, races, radiograph
from workbench.algorithms.bands import core_count

PACKAGES = (
    "numba",
    "opencv-contrib-python-headless",
    "opencv-python-headless",
    "doxapy",
    "scikit-image",
)


def best_times(contenders, rounds):
    """Each one's least time. They take turns, so that a busy spell slows all alike."""
    best = [math.inf] * len(contenders)
    for _ in range(rounds):
        for index, contender in enumerate(contenders):
            began = time.perf_counter()
            for _ in range(200):  # quick ones get many tries
                start = time.perf_counter()
                contender()
                best[index] = min(best[index], time.perf_counter() - start)
                if time.perf_counter() - began > 0.05:
                    break
    return best


def run(race, rounds):
    """One row of the table, and whether the results agree."""
    ours = race.ours()  # compiles, and warms the caches
    try:
        theirs = race.peer()
    except MissingPeer as missing:
        own, copy = best_times([race.ours, race.image.copy], rounds)
        cells = [milliseconds(own), f"{own / copy:.1f}", race.peer_name, "", "", ""]
        return [race.work, *cells, f"skipped: {missing}"], True
    agrees, agreement = race.compare(ours, theirs)
    own, peer, copy = best_times([race.ours, race.peer, race.image.copy], rounds)
    goal = "" if race.goal is None else f"{race.goal:.3g}x"
    if race.goal is not None and peer / own < race.goal:
        goal += " MISSED"
    cells = [milliseconds(own), f"{own / copy:.1f}", race.peer_name, milliseconds(peer)]
    verdict = agreement if agrees else f"DIFFERS: {agreement}"
    return [race.work, *cells, f"{peer / own:.2f}x", goal, verdict], agrees


def milliseconds(seconds):
    return f"{seconds * 1000:,.{2 if seconds < 0.001 else 1 if seconds < 0.1 else 0}f}"


def versions():
    for package in PACKAGES:
        try:
            yield f"{package} {metadata.version(package)}"
        except metadata.PackageNotFoundError:
            continue


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=5, help="turns that each contender gets")
    parser.add_argument("--only", default="", help="run only the rows that name this word")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    chosen = [race for race in races() if arguments.only.lower() in race.work.lower()]
    if not chosen:
        parser.error(f"no row names '{arguments.only}'")

    print(f"{core_count()} cores, {platform.system()}, Python {platform.python_version()}")
    print(", ".join(versions()))
    if hasattr(os, "getloadavg"):
        print(f"Load before the run: {os.getloadavg()[0]:.1f}")
    (copy,) = best_times([radiograph(16).copy], arguments.rounds)
    print(f"Copying the 16-bit image takes {milliseconds(copy)} ms.\n")
    print("| Work | Ours, ms | In copies | Against | Its ms | Speed-up | Goal | Agreement |")
    print("|---|--:|--:|---|--:|--:|--:|---|")
    all_agree = True
    for race in chosen:
        cells, agrees = run(race, arguments.rounds)
        print(f"| {' | '.join(cells)} |", flush=True)
        all_agree &= agrees
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
