"""Times the real window on a 100-megapixel image against a bare pyqtgraph window. Linux only.

xvfb-run -s "-screen 0 1920x1080x24" python -m tests.benchmarks.window [PART ...]
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import cache, partial
from pathlib import Path

import numpy as np
import tifffile

from tests.benchmarks.kernels import best_times
from workbench.algorithms.samples.catalogue import make_sample

SIDES = {1: 1000, 10: 3162, 100: 10_000}
MIB = 2**20


@cache
def film(folder, megapixels):
    """Generated welds side by side, as true 16-bit data."""
    side, path = SIDES[megapixels], folder / f"{megapixels} megapixels.tif"
    weld = make_sample("weld").pixels
    pixels = np.pad(weld, ((0, side), (0, side)), "symmetric")[:side, :side].astype(np.uint16) << 8
    pixels += np.random.default_rng(0).integers(0, 256, pixels.shape, np.uint8)
    tifffile.imwrite(path, pixels)
    return path


def trial(module, *arguments, **environment):
    command = [sys.executable, "-m", f"tests.benchmarks.{module}", *map(str, arguments)]
    environment["PYTHONDONTWRITEBYTECODE"] = ""  # as installed: the libraries are compiled too
    return json.loads(subprocess.check_output(command, env=os.environ | environment))


def ours(*arguments, **environment):
    return trial("window_trials", *arguments, **environment)


def against(figure, most, text="{:.2f}x"):
    return text.format(figure) + " MISSED" * (figure > most)


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def frames(folder):
    bare = trial("bare_window", "frames")["frame"]
    small, large = (ours("frames", film(folder, megapixels)) for megapixels in (1, 100))
    row("Input to frame", "ms", f"Against bare, {bare * 1000:.1f} ms (3x)", "Against 1 MP (1.5x)")
    for name, seconds in large.items():
        ratios = against(seconds / bare, 3), against(seconds / small[name], 1.5)
        row(name, f"{seconds * 1000:.1f}", *ratios)


def stalls(folder):
    path = film(folder, 100)
    cold, warm = (ours("stalls", path, NUMBA_CACHE_DIR=str(folder / "compiled")) for _ in range(2))
    row("Longest stall, ms (100)", "Nothing compiled", "Warm")
    for name in ("Starting", "Opening", "Changing a parameter", "Try all"):
        row(name, *(against(run[name] * 1000, 100, "{:.0f}") for run in (cold, warm)))
    print(
        f"A new Sauvola window is previewed after {warm['preview'] * 1000:.0f} ms and exact after "
        f"{warm['exact'] * 1000:.0f} ms. Try all shows a gallery after {warm['gallery']:.1f} s; "
        f"what is in view is exact after {warm['looked at']:.1f} s, and all after "
        f"{warm['all']:.0f} s."
    )


def weight(folder):
    ours("weight", film(folder, 10))  # compiles
    runs = {size: ours("weight", film(folder, size)) for size in (10, 100)}
    bare = trial("bare_window", "frames")["frame"]
    keys = "seen", "masks", "done"
    row(
        "Megapixels", "In view, s", "Four masks, s", "All results, s", "Peak, MiB", "In image sizes"
    )
    for size, run in runs.items():
        share = against(run["peak"] / (2 * SIDES[size] ** 2), 6 if size == 100 else np.inf)
        row(str(size), *(f"{run[key]:.2f}" for key in keys), f"{run['peak'] / MIB:.0f}", share)
    row("Ratio (12x)", *(against(runs[100][k] / runs[10][k], 12) for k in (*keys, "peak")), "")
    print(f"At 100 megapixels the preview follows after {against(runs[100]['preview'] / bare, 10)}")
    print("the time of a bare repaint (10x).")
    alone = ours("contrast_alone", film(folder, 100))["masks"]
    print(f"Without the network, the four masks take {alone:.1f} s.")


def growth(folder):
    (folder / "many").mkdir()
    pixels = tifffile.imread(film(folder, 1))
    for number in range(200):
        tifffile.imwrite(folder / "many" / f"{number}.tif", np.roll(pixels, 5 * number, axis=1))
    run = ours("growth", folder / "many")
    early, late = run["early"] / MIB, run["late"] / MIB
    print(f"Of 200 images in turn: {early:.0f} MiB at the 30th and {late:.0f} MiB at the 190th.")
    print(f"The next one shows with all its results {run['step'] * 1000:.0f} ms after the key.")


def start(folder):
    runs = []
    for _ in range(7):
        began = time.time()
        bare = trial("bare_window", "start")["shown"] - began
        began = time.time()
        run = trial("window_start", XDG_DATA_HOME=tempfile.mkdtemp(dir=folder))
        runs.append((bare, run["shown"] - began, run["masked"] - began))
    bare, shown, masked = map(statistics.median, zip(*runs, strict=True))
    print(
        f"A warm start shows the sample after {shown:.2f} s, and its mask after {masked:.2f} s: "
        f"{against(masked / bare, 2)} the {bare:.2f} s of a bare window (2x)."
    )


def command(folder):
    tifffile.imwrite(path := folder / "film.tif", np.tile(make_sample("whole-film").pixels, (2, 1)))
    bare, own = ["-c", "import numpy, cv2, tifffile"], ["-m", "workbench", "mask", path]
    own += ["--method", "otsu", "-o", folder / "mask.png"]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    calls = [
        partial(subprocess.check_output, [sys.executable, *words], env=environment)
        for words in (bare, own)
    ]
    bare, own = best_times(calls, 9)
    print(
        f"A mask by Otsu takes {own:.2f} s, {against(own / bare, 3)} importing its libraries (3x)."
    )


PARTS = {part.__name__: part for part in (frames, stalls, weight, growth, start, command)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"No part is named {', '.join(unknown)}. There are: {', '.join(PARTS)}.")
    print(f"Load before the run: {os.getloadavg()[0]:.1f}. Goals are in brackets.")
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or PARTS:
            print()
            PARTS[chosen](Path(scratch))
