"""Scores the `casting` preset on the GDXray castings, whose defects are given as boxes.

python -m tests.benchmarks.castings FOLDER [--every N]

A box is found if a mark of at most four times its area touches it. Any other mark is false.
"""

import argparse
from pathlib import Path

import cv2
import numpy as np

from workbench import load_recipe, read_image

LARGEST_MARK = 4


def read_castings(folder, every=1):
    """Each image of the series that have a ground truth, with its boxes."""
    listed = []
    for truth in sorted(folder.glob("*/ground_truth.txt")):
        rows = np.loadtxt(truth, ndmin=2)
        for path in sorted(truth.parent.glob("*.png")):
            listed.append((path, rows[rows[:, 0] == int(path.stem.split("_")[1]), 1:]))
    return [(read_image(path).pixels, boxes) for path, boxes in listed[::every]]


def score_castings(recipe, castings):
    """The share of the boxes that is found, and the false marks an image."""
    found, false = [], []
    for image, boxes in castings:
        count, labels, sizes, _ = cv2.connectedComponentsWithStats(
            recipe.run(image).mask.view("u1")
        )
        true = set()
        for left, right, top, bottom in boxes.round().astype(int).clip(1):
            within = labels[top - 1 : bottom, left - 1 : right]
            marks = {
                one
                for one in np.unique(within)
                if one and sizes[one, 4] <= LARGEST_MARK * within.size
            }
            found.append(bool(marks))
            true |= marks
        false.append(count - 1 - len(true))
    return float(np.mean(found)), float(np.mean(false))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--recipe", default="casting")
    parser.add_argument("--every", type=int, default=1, help="take only every so many images")
    arguments = parser.parse_args()
    castings = read_castings(arguments.folder, arguments.every)
    found, false = score_castings(load_recipe(arguments.recipe), castings)
    print(
        f"{len(castings)} images: {100 * found:.0f} % of boxes found, {false:.1f} false marks each"
    )


if __name__ == "__main__":
    main()
