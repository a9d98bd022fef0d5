"""Scores the `weld` preset on whole films that have no masks, as they are and changed.

python -m tests.benchmarks.films FOLDER [--changed] [--overlays FOLDER]

The weld of each film must lie between 25 % and 72 % of its height: a mark that reaches outside that
band is false. Misses are counted on pores that are put into the weld.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from tests.benchmarks.welds import heading, report_time, row
from workbench import load_recipe, read_image
from workbench.model.export.indications import export_overlay
from workbench.model.findings.findings import find
from workbench.model.recipe.pipeline import Pipeline

BAND = 0.25, 0.72
PORES, RADIUS, DEPTH = 10, 7, 0.25
SIZES = 1 / 3, 3
"""The least and greatest area of a pore's mark, over the pore's."""


class Score(NamedTuple):
    marks: int
    off: int
    share: float
    found: int
    region: str


class Marks(NamedTuple):
    labels: np.ndarray
    boxes: np.ndarray

    @classmethod
    def of(cls, mask):
        return cls(*cv2.connectedComponentsWithStats(np.ascontiguousarray(mask).view("u1"))[1:3])

    @property
    def count(self):
        return len(self.boxes) - 1

    @property
    def off(self):
        top, height = self.boxes[1:, [1, 3]].T / len(self.labels)
        return int(((top < BAND[0]) | (top + height > BAND[1])).sum())

    def pores(self, places):
        own = self.labels[places]
        sizes = self.boxes[own, 4] / (np.pi * RADIUS**2)
        return int(((own > 0) & (sizes >= SIZES[0]) & (sizes <= SIZES[1])).sum())


def turned(degrees):
    def change(image):
        height, width = image.shape
        matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
        size = np.abs(matrix[:, :2]) @ (width, height)
        matrix[:, 2] += (size - (width, height)) / 2
        size = size.round().astype(int).tolist()
        back = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
        changed = cv2.warpAffine(image, matrix, size, flags=cv2.INTER_CUBIC, borderValue=255)
        return changed, lambda mask: cv2.warpAffine(mask, matrix, (width, height), flags=back)

    return change


def scaled(factor):
    def change(image):
        way = cv2.INTER_AREA if factor < 1 else cv2.INTER_LINEAR
        changed = cv2.resize(image, None, fx=factor, fy=factor, interpolation=way)
        return changed, lambda mask: cv2.resize(mask, image.shape[::-1], None, 0, 0, cv2.INTER_AREA)

    return change


def toned(curve):
    return lambda image: (curve(image / 255), lambda mask: mask)


def as_jpeg(image):
    return cv2.imdecode(cv2.imencode(".jpg", image, (cv2.IMWRITE_JPEG_QUALITY, 60))[1], 0), np.copy


CHANGES = {
    "As stored": lambda image: (image, np.copy),
    "Upside down": lambda image: (image[::-1], np.flipud),
    "Upright and mirrored": lambda image: (image.T, np.transpose),
    "Turned by 20°": turned(20),
    "Two thirds the size": scaled(2 / 3),
    "Twice the size": scaled(2),
    "Gamma 0.6": toned(lambda grey: (255 * grey**0.6).round().astype(np.uint8)),
    "12 bits, with an offset": toned(lambda grey: (900 + 3000 * grey).round().astype(np.uint16)),
    "Saved again, JPEG quality 60": as_jpeg,
}


def with_pores(image, seed):
    """Spheres along the middle three fifths of the bead, as it is found on the film without them.

    Where no weld is found they go along the middle of the band, so a failure is not excused.
    """
    random, (height, width) = np.random.default_rng(seed), image.shape
    weld = Pipeline(image).region(load_recipe("weld")).weld
    level = np.array([[0.1 * width, np.mean(BAND) * height], [0.9 * width, np.mean(BAND) * height]])
    centre, reach = (weld.centre, 0.3 * weld.width) if weld else (level, 0)
    columns = np.linspace(centre[0, 0], centre[-1, 0], PORES + 2)[1:-1]
    rows = np.interp(columns, *centre.T) + random.uniform(-reach, reach, PORES)
    y, x = np.mgrid[-RADIUS : RADIUS + 1, -RADIUS : RADIUS + 1]
    passed = 1 - DEPTH * np.sqrt((1 - (x * x + y * y) / RADIUS**2).clip(0))
    values, places = image.astype(float), (rows.astype(int), columns.astype(int))
    for down, across in zip(*places, strict=True):
        values[down + y, across + x] *= passed
    return values.round().astype(image.dtype), places


def score(recipe, image, pored, places, change=CHANGES["As stored"]):
    def run(pixels):
        changed, back = change(pixels)
        result = recipe.run(np.ascontiguousarray(changed))
        return result.region.kind, Marks.of(back(result.mask * np.uint8(255)) > 127)

    region, marks = run(image)
    share = float((marks.labels > 0).mean())
    return Score(marks.count, marks.off, share, run(pored)[1].pores(places), region)


def read_films(folder):
    paths = sorted(path for path in folder.iterdir() if path.suffix in (".jpg", ".png", ".tif"))
    images = {path.stem: read_image(path).pixels for path in paths}
    return {
        name: (image, *with_pores(image, seed)) for seed, (name, image) in enumerate(images.items())
    }


SUMMARY = (
    *("Weld found", "Films with no mark off it", "Marks off it, a film"),
    *("Marked, mean and most", "Pores found"),
)


def summary(scores):
    shares = [100 * one.share for one in scores]
    return (
        f"{sum(one.region == 'weld' for one in scores)} of {len(scores)}",
        sum(not one.off for one in scores),
        f"{np.mean([one.off for one in scores]):.2f}",
        f"{np.mean(shares):.2f} %, {max(shares):.2f} %",
        f"{100 * np.mean([one.found for one in scores]) / PORES:.0f} %",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--recipe", default="weld")
    parser.add_argument("--changed", action="store_true", help="also turned, scaled and re-toned")
    parser.add_argument("--overlays", type=Path, help="write each film's overlay here")
    arguments = parser.parse_args()
    recipe, films = load_recipe(arguments.recipe), read_films(arguments.folder)
    heading("Film", "Region", "Marks", "Off the weld", "Marked", f"Pores found, of {PORES}")
    scores = []
    for name, film in films.items():
        scores.append(one := score(recipe, *film))
        row(name, one.region, one.marks, one.off, f"{100 * one.share:.2f} %", one.found)
        if arguments.overlays:
            export_overlay(arguments.overlays / f"{name}.png", find(Pipeline(film[0]), recipe))
    report_time(recipe, [film[0] for film in films.values()])
    heading("Films", *SUMMARY)
    row("As stored", *summary(scores))
    for label, change in list(CHANGES.items())[1:] if arguments.changed else ():
        row(label, *summary([score(recipe, *film, change) for film in films.values()]))


if __name__ == "__main__":
    main()
