"""Reruns the papers' experiments and prints our figures beside theirs.

python -m tests.benchmarks.papers [GDXRAY_WELDS_FOLDER]
"""

import argparse
from pathlib import Path

import numpy as np
from scipy import ndimage

from workbench import WorkbenchError, read_image, segment
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.samples.sparse_details import generate
from workbench.model.findings.scores import rank_values, score

SEEDS = range(20)
SHARES = (0, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.3)
# Polarity, the part's mean and deviation, the defects', and the paper's Otsu and valley errors.
APPLICATIONS = {
    "Contamination": ("dark", (150, 8), (70, 10), 0.583, 0.004),
    "Ceramic body": ("dark", (180, 10), (100, 20), 0.110, 0.007),
    "Metal sheet": ("bright", (110, 8), (150, 12), 0.192, 0.006),
}
SPARSE_METHODS = ("otsu", "kapur", "kittler", "curvature", "rosin")
# The settings, and the mean S that the weld paper reports.
WELD_METHODS = {
    "sauvola": ({"window": 13, "k": 0.5}, 0.2211),
    "niblack": ({"window": 13, "k": 0.2}, 0.2452),
    "kapur": ({}, 0.4631),
    "moments": ({}, 0.4758),
    "relative-entropy": ({}, 0.4802),
    "otsu": ({}, 0.4842),
    "joint-entropy": ({}, 0.4857),
    "local-entropy": ({}, 0.4948),
    "kittler": ({}, 0.4977),
}
CROPS_PER_FILM = 5
LEAST_MARGIN = 20


def print_table(title, headings, rows):
    def cell(value):
        return f"{value:.4f}" if isinstance(value, float) else str(value)

    cells = [[cell(value) for value in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [" | ".join(map(str.ljust, row, widths)) for row in cells]
    lines.insert(1, " | ".join("-" * width for width in widths))
    print(f"\n{title}\n", *(f"| {line} |" for line in lines), sep="\n", flush=True)


def plate(share, part, defect, seed):
    """A 640 x 480 plate with round, slightly blurred defects over `share` of it, and their mask."""
    _, truth = generate((480, 640), share / (1 - share), seed=seed, defects=5)
    random = np.random.default_rng(seed)
    cover = ndimage.gaussian_filter(truth.astype(float), 1)
    mean, deviation = (own + cover * (other - own) for own, other in zip(part, defect, strict=True))
    return random.normal(mean, deviation).round().clip(0, 255).astype(np.uint8), truth


def error(case, method, **options):
    pixels, truth = case
    return overlap(segment(pixels, method, **options).mask, truth).me


def otsu_against_valley():
    errors, rows = [], []
    for name, (polarity, part, defect, *theirs) in APPLICATIONS.items():
        cases = [plate(share, part, defect, seed) for seed, share in enumerate(SHARES)]
        own = [[error(case, m, polarity=polarity) for m in ("otsu", "valley")] for case in cases]
        otsu, valley = np.mean(own, axis=0)
        errors.append(own)
        rows.append((name, otsu, f"{theirs[0]:.3f}", valley, f"{theirs[1]:.3f}"))
    headings = "Stand-in for", "Otsu", "Paper", "Valley emphasis", "Paper"
    print_table("Ng 2006: mean misclassification error", headings, rows)
    by_size = zip(SHARES, np.mean(errors, axis=0), strict=True)
    rows = [(f"{100 * share:g} %", *pair) for share, pair in by_size]
    print_table("The same by defect area", ("Defects", "Otsu", "Valley emphasis"), rows)


def error_against_sigma():
    random, cases = np.random.default_rng(0), []
    for seed in range(24):  # classes of very different spread, which the Gaussian weight is for
        part = random.uniform(160, 200), random.uniform(5, 10)
        defect = part[0] - random.uniform(60, 100), random.uniform(15, 30)
        cases.append(plate(10 ** random.uniform(-2, -0.5), part, defect, seed))
    runs = [("Otsu", "otsu", {}, 0.1711), ("Valley emphasis", "valley", {}, 0.0377)]
    for sigma in (1, 2, 3, 4, 5, 6, 8, 10, 15):
        theirs = 0.0140 if sigma == 6 else ""
        runs.append((f"Gaussian, sigma {sigma}", "valley-gaussian", {"sigma": sigma}, theirs))
    rows = [
        (name, np.mean([error(case, method, **options) for case in cases]), theirs)
        for name, method, options, theirs in runs
    ]
    print_table("Ng 2013: mean misclassification error", ("Method", "Ours", "Paper"), rows)


def missed_and_false(**model):
    shares = []
    for seed in SEEDS:
        pixels, truth = generate(seed=seed, **model)
        masks = (segment(pixels, method, polarity="bright").mask for method in SPARSE_METHODS)
        counts = (overlap(mask, truth) for mask in masks)
        shares.append([(count.missed_share, count.false_share) for count in counts])
    return [f"{missed:.3f} / {false:.4f}" for missed, false in np.mean(shares, axis=0)]


def sparse_sweeps():
    title = "Fine and sparse details: share of defects missed / of background marked"
    rows = [(f"{r:g}", *missed_and_false(ratio=r)) for r in (0.001, 0.005, 0.01, 0.02, 0.05)]
    theirs = "Paper", "marks most background", "misses many", "good", "unstable at 0.05", "good"
    print_table(title, ("Ratio", *SPARSE_METHODS), [*rows, theirs])
    faint = {"ratio": 0.005, "background": (0.345, 0.011), "defect_deviation": (0.037, 0)}
    rows = [
        (f"{mean:g}", *missed_and_false(defect_means=(mean, mean), **faint))
        for mean in (0.36, 0.40, 0.44, 0.48, 0.52, 0.56)
    ]
    theirs = "Paper", "more background", "left out", "least background", *["more background"] * 2
    print_table("The same as the defects brighten", ("Mean", *SPARSE_METHODS), [*rows, theirs])


def weld_crops(folder):
    """Each film's largest defects, with a margin and the contrast stretched, as in the paper."""
    for path in sorted((folder / "W0001").glob("W0001_*.png")):
        film = read_image(path).pixels
        truth = read_image(folder / "W0002" / path.name.replace("W0001", "W0002")).pixels > 0
        labels, _ = ndimage.label(truth, np.ones((3, 3)))
        boxes = ndimage.find_objects(labels)
        for index in np.argsort(-np.bincount(labels[truth])[1:], kind="stable")[:CROPS_PER_FILM]:
            margin = max(LEAST_MARGIN, min(side.stop - side.start for side in boxes[index]) // 2)
            box = tuple(slice(max(0, s.start - margin), s.stop + margin) for s in boxes[index])
            crop = film[box].astype(float)
            yield ((crop - crop.min()) * 255 / np.ptp(crop)).round().astype(np.uint8), truth[box]


def weld_ranking(folder):
    measured = []
    for crop, truth in weld_crops(folder):
        results = [segment(crop, method, **own) for method, (own, _) in WELD_METHODS.items()]
        scores = [score(result.parts[0][0], result.mask, truth) for result in results]
        measured.append([(one.s, one.dice) for one in scores])
    if not measured:
        raise WorkbenchError(f"{folder} has no radiographs in W0001.")
    s, dice = np.mean(measured, axis=0).T
    theirs = [own for _, own in WELD_METHODS.values()]
    ranked = [
        [f"{value:.3f} ({rank})" for value, rank in zip(row, rank_values(row, by), strict=True)]
        for row, by in ((list(s), "s"), (theirs, "s"), (list(dice), "dice"))
    ]
    print_table(
        f"Nacereddine 2006: mean score (rank) on {len(measured)} crops",
        ("Method", "S", "Paper's S", "Dice"),
        zip(WELD_METHODS, *ranked, strict=True),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("welds", nargs="?", type=Path, help="the folder with W0001 and W0002")
    folder = parser.parse_args().welds
    otsu_against_valley()
    error_against_sigma()
    sparse_sweeps()
    if folder is None:
        print("\nThe weld ranking needs GDXray's welds: give their folder as the argument.")
        return
    try:
        weld_ranking(folder)
    except WorkbenchError as fault:
        raise SystemExit(str(fault)) from None


if __name__ == "__main__":
    main()
