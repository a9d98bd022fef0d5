"""Scores the surface presets on two public sets with masks.

python -m tests.benchmarks.real_surfaces MAGNETIC_TILES_FOLDER NEU_SEG_FOLDER [--held-out]

Every other image of each kind is for developing, and the rest are held out.
"""

import argparse
from pathlib import Path

import cv2
import numpy as np

from tests.benchmarks.welds import heading, row
from workbench import load_recipe
from workbench.algorithms.measure.scores import match_indications, overlap

MOST = 60
"""Images of a kind."""
NEU_CLASSES = {1: ("inclusions", "contamination"), 2: ("patches", "contamination")}
NEU_CLASSES[3] = "scratches", "surface-scratch"


def grey(path):
    return cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)


def kinds(tiles, steel, held_out):
    """Each kind's name, its preset, and its images with their masks."""

    def half(listed):
        own = listed[held_out::2]
        return own[:: -(-len(own) // MOST)]

    for kind in ("Blowhole", "Crack", "Break", "Free"):
        paths = half(sorted((tiles / f"MT_{kind}" / "Imgs").glob("*.jpg")))
        pairs = [(grey(path), grey(path.with_suffix(".png")) > 127) for path in paths]
        yield f"Tiles: {kind.lower()}", "contamination", pairs
    labels = {path.stem: grey(path) for path in sorted(steel.glob("annotations/test/*.png"))}
    for number, (kind, preset) in NEU_CLASSES.items():
        pure = [stem for stem, own in labels.items() if set(np.unique(own)) == {0, number}]
        pairs = [
            (grey(steel / "images" / "test" / f"{stem}.jpg"), labels[stem] > 0)
            for stem in half(pure)
        ]
        yield f"Steel: {kind}", preset, pairs


def scores(recipe, pairs):
    """Mean Dice (1 for a sound image left clear), defects found, and false marks an image."""
    masks = [(recipe.run(image).mask, truth) for image, truth in pairs]
    found, missed, false = np.sum([match_indications(*pair) for pair in masks], axis=0)
    dice = np.mean([overlap(*pair).dice for pair in masks])
    return f"{dice:.2f}", f"{found} of {found + missed}", f"{false / len(pairs):.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tiles", type=Path)
    parser.add_argument("steel", type=Path)
    parser.add_argument("--held-out", action="store_true")
    given = parser.parse_args()
    heading("Images", "Count", "Preset", "Dice", "Found", "False marks an image")
    for name, preset, pairs in kinds(given.tiles, given.steel, given.held_out):
        row(name, len(pairs), f"`{preset}`", *scores(load_recipe(preset), pairs))


if __name__ == "__main__":
    main()
