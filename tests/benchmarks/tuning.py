"""Tuning against a plain grid search, on unseen images; and the wait for a first suggestion.

python -m tests.benchmarks.tuning [GDXRAY_WELDS_FOLDER]
"""

import sys
import time
from itertools import product
from pathlib import Path

import cv2
import numpy as np

from tests.benchmarks.surfaces import KINDS, surface
from workbench import read_image
from workbench.algorithms.masks.retouching import Stroke
from workbench.formats.image import Image
from workbench.formats.masks import read_mask
from workbench.model.tuning import LabelledImage, labelled_by_strokes, tune

GRID = list(product((1, -1), (1, 2, 4), (21, 41, 81, 161)))
LEVELS = [(grow, seed) for grow in (1.5, 2, 3, 4, 6) for seed in (3, 4, 6, 8, 12) if seed >= grow]


def dice(mask, truth):
    total = np.count_nonzero(mask) + np.count_nonzero(truth)
    return 2 * np.count_nonzero(mask & truth) / total if total else 1.0


def grid_masks(pixels, sign, sigma, window, levels):
    """Gaussian, less a smoothed median, then hysteresis in median absolute deviations."""
    background = cv2.GaussianBlur(cv2.medianBlur(pixels, window).astype(np.float32), (0, 0), 3)
    flat = sign * (cv2.GaussianBlur(pixels.astype(np.float32), (0, 0), sigma) - background)
    flat -= np.median(flat[::3, ::3])
    flat /= 1.4826 * np.median(np.abs(flat[::3, ::3])) + 1e-6
    for grow, seed in levels:
        count, labels = cv2.connectedComponents((flat > grow).view(np.uint8))
        yield (np.bincount(labels[flat > seed], minlength=count) > 0)[labels]


def grid_search(seen, unseen):
    def scores(pairs, setting, levels):
        rows = [[dice(m, truth) for m in grid_masks(p, *setting, levels)] for p, truth in pairs]
        return np.mean(rows, axis=0)

    table = np.array([scores(seen, setting, LEVELS) for setting in GRID])
    setting, level = np.unravel_index(table.argmax(), table.shape)
    return scores(unseen, GRID[setting], [LEVELS[level]])[0]


def odd_films(folder):
    for number in (1, 3, 5, 7, 9):
        image = read_image(folder / "W0001" / f"W0001_{number:04}.png")
        yield image.pixels, read_mask(folder / "W0002" / f"W0002_{number:04}.png")


def sets(folder):
    """Each set's name, ten images of half a megapixel to tune on, and others to test on."""
    for kind in KINDS:
        pairs = [surface(kind, seed) for seed in range(30)]
        yield kind, pairs[:10], pairs[10:]
    if folder:
        crops = []
        for pixels, truth in odd_films(folder):
            width = min(500_000 // len(pixels), pixels.shape[1] // 4)
            starts = np.linspace(0, pixels.shape[1] - width, 4).astype(int)
            boxes = [np.s_[:, start : start + width] for start in starts]
            crops += [(pixels[box].copy(), truth[box].copy()) for box in boxes]
        yield "weld crops", crops[::2], crops[1::2]


def rough_strokes(truth, seed=0):
    """A wide brush dragged a little off centre over four defects, and six strokes elsewhere."""
    random = np.random.default_rng(seed)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(truth.view(np.uint8))
    depth = cv2.distanceTransform(truth.view(np.uint8), cv2.DIST_L2, 3)
    larger = 1 + np.argsort(-stats[1:, 4])[:12]
    strokes = []
    for label in random.permutation(larger)[:4]:
        points = np.argwhere(labels == label)[:, ::-1]
        along = points[:, int(stats[label, 3] > stats[label, 2])]
        parts = np.array_split(points[np.argsort(along)], max(2, np.ptp(along) // 25))[:8]
        path = tuple(tuple(part.mean(axis=0) + random.normal(0, 1.5, 2)) for part in parts)
        strokes.append(Stroke(path, float(depth[labels == label].max()) + 4))
    clear = cv2.distanceTransform((~truth).view(np.uint8), cv2.DIST_L2, 3) > 90
    for y, x in random.choice(np.argwhere(clear), 6):
        strokes.append(Stroke(((x - 50, y - 20), (x + 50, y + 20)), 20, marks=False))
    return strokes


def from_strokes(pixels, truth, seconds=15):
    """Seconds to the first suggestion; Dice of the best after five seconds, and at the end."""
    started, reports = time.perf_counter(), []

    def note(_, best):
        reports.append((time.perf_counter() - started, best[0].recipe))

    example = labelled_by_strokes(Image.from_array(pixels), rough_strokes(truth))
    final = tune([example], seconds=seconds, on_progress=note).best[0].recipe
    early = [recipe for when, recipe in reports if when <= max(5, reports[0][0])][-1]
    return reports[0][0], *(dice(recipe.run(pixels).mask, truth) for recipe in (early, final))


def main(folder=None):
    print("| Set | Seconds | Fitted | Cross-validated | Unseen | Grid search, unseen |")
    for name, seen, unseen in sets(folder):
        started = time.perf_counter()
        tuning = tune([LabelledImage(Image.from_array(pixels), truth) for pixels, truth in seen])
        seconds, best = time.perf_counter() - started, tuning.best[0]
        ours = np.mean([dice(best.recipe.run(pixels).mask, truth) for pixels, truth in unseen])
        figures = best.score, tuning.cross_validated, ours, grid_search(seen, unseen)
        print(f"| {name} | {seconds:.0f} |", *(f"{one:.2f} |" for one in figures), flush=True)
    print("\n| Strokes on | Megapixels | First suggestion, s | Dice after 5 s | Final Dice |")
    films = [("pavement", surface("pavement", 0, (2000, 2500)))]
    films += (
        [(f"film {2 * n + 1}", film) for n, film in enumerate(odd_films(folder))] if folder else []
    )
    for name, (pixels, truth) in films:
        figures = pixels.size / 1e6, *from_strokes(pixels, truth)
        print(f"| {name} |", *(f"{one:.2f} |" for one in figures), flush=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
