"""Small generated films on disk, for the tests of the command line and the batch."""

import csv
import os

import numpy as np
from PIL import Image

MARKUP = "&lt;b&gt;" if os.name == "nt" else "<b>"
"""For a file's name, in which Windows allows no angle brackets."""


def film(seed=0, shape=(60, 90)):
    """A noisy plate with two dark flaws, and its true mask."""
    rng = np.random.default_rng(seed)
    truth = np.zeros(shape, bool)
    truth[10:14, 10 : 30 + seed % 20] = truth[35:43, 60:68] = True
    return (rng.normal(170, 6, shape) - 90 * truth).round().astype(np.uint8), truth


def save(path, pixels):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(pixels).save(path)
    return path


def save_films(folder, names, references=None):
    """A different film under each name, and its true mask in `references`."""
    for seed, name in enumerate(names):
        pixels, truth = film(seed)
        save(folder / name, pixels)
        if references is not None:
            save((references / name).with_suffix(".png"), truth)
    return folder


def load(path):
    with Image.open(path) as image:
        return np.asarray(image)


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    """Every file below a folder, hidden ones too, by its relative path."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
