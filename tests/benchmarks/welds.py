"""Scores the `weld` preset on the GDXray welds: whole, turned, resampled, and in crops.

python -m tests.benchmarks.welds FOLDER [--even] [--large]

FOLDER holds W0001 and W0002. Develop on the odd films; add the even ones once a recipe is final.
"""

import argparse
import time
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from tests.benchmarks.kernels import best_times
from workbench import load_recipe, read_image
from workbench.algorithms.measure.scores import match_indications, overlap

CROP = 227
CROPS_PER_FILM = 40
CLEARANCE = 20
"""Pixels between a defect-free crop and the nearest defect."""
LEAST_DEFECT = 100
"""The area of the smallest defect that gets a crop."""


def resampled(factor, way):
    def change(image, reference):
        image = cv2.resize(image, None, fx=factor, fy=factor, interpolation=way)
        smooth = cv2.INTER_AREA if factor < 1 else cv2.INTER_LINEAR
        shades = cv2.resize(reference * np.uint8(255), image.shape[::-1], interpolation=smooth)
        return image, shades > 127

    return change


def dithered(image, reference):
    dither = np.random.default_rng(0).uniform(-0.5, 0.5, image.shape)
    return ((image + dither) * 257).round().clip(0, 65535).astype(np.uint16), reference


CHANGES = {
    "As stored": lambda image, reference: (image, reference),
    "Upright": lambda image, reference: (np.rot90(image), np.rot90(reference)),
    "16 bits, x257": lambda image, reference: (image * np.uint16(257), reference),
    "16 bits, dithered": dithered,
    "Half, area": resampled(0.5, cv2.INTER_AREA),
    "Half, Lanczos": resampled(0.5, cv2.INTER_LANCZOS4),
    "Half, nearest": resampled(0.5, cv2.INTER_NEAREST_EXACT),
    "Triple, linear": resampled(3, cv2.INTER_LINEAR),
    "Triple, cubic": resampled(3, cv2.INTER_CUBIC),
    "Triple, nearest": resampled(3, cv2.INTER_NEAREST_EXACT),
}


def read_films(folder, numbers):
    def pixels(series, number):
        return read_image(folder / series / f"{series}_{number:04}.png").pixels

    return {number: (pixels("W0001", number), pixels("W0002", number) > 0) for number in numbers}


def dice(recipe, image, reference):
    return overlap(recipe.run(image).mask, np.ascontiguousarray(reference)).dice


def clean_crops(image, reference, side):
    """Squares at random places, clear of every defect in the reference."""
    random, crops = np.random.default_rng(0), []
    near = cv2.dilate(reference.view(np.uint8), np.ones((2 * CLEARANCE + 1,) * 2, np.uint8))
    for top, left in random.integers(0, np.subtract(image.shape, side), (2000, 2)):
        box = np.s_[top : top + side, left : left + side]
        if len(crops) < CROPS_PER_FILM and not near[box].any():
            crops.append((image[box], reference[box]))
    return crops


def defect_crops(image, reference, tight):
    """A square around each of the largest defects that fit one: twice its length if `tight`."""
    boxes = cv2.connectedComponentsWithStats(reference.view(np.uint8))[2][1:]
    boxes = boxes[(boxes[:, 4] >= LEAST_DEFECT) & (boxes[:, 2:4].max(axis=1) < 0.75 * CROP)]
    crops = []
    for x, y, width, height, _ in boxes[np.argsort(-boxes[:, 4], kind="stable")][:CROPS_PER_FILM]:
        side = max(48, 2 * width, 2 * height) if tight else CROP
        corner = np.array([y + height // 2, x + width // 2]) - side // 2
        top, left = corner.clip(0, np.subtract(image.shape, side))
        box = np.s_[top : top + side, left : left + side]
        crops.append((image[box], reference[box]))
    return crops


def enlarged(crops):
    return [resampled(CROP / len(image), cv2.INTER_CUBIC)(image, mask) for image, mask in crops]


CROPS = {
    f"Defect, {CROP} px": lambda *film: defect_crops(*film, tight=False),
    "Defect, tight": lambda *film: defect_crops(*film, tight=True),
    f"Defect, tight, enlarged to {CROP} px": lambda *film: enlarged(defect_crops(*film, True)),
    "Defect-free, 128 px": lambda *film: clean_crops(*film, 128),
    f"Defect-free, {CROP} px": lambda *film: clean_crops(*film, CROP),
    "Defect-free, 320 px": lambda *film: clean_crops(*film, 320),
    f"Defect-free, 76 px enlarged to {CROP} px": lambda *film: enlarged(clean_crops(*film, 76)),
}


def score_crops(recipe, crops):
    """Crops with a defect count if it is marked; those without count if anything is."""
    scores = [overlap(recipe.run(image).mask, np.ascontiguousarray(mask)) for image, mask in crops]
    if not any(score.defect for score in scores):
        return f"{sum(score.marked > 0 for score in scores)} of {len(scores)} marked"
    found, mean = sum(score.hit > 0 for score in scores), np.mean([one.dice for one in scores])
    return f"{found} of {len(scores)} found, Dice {mean:.2f}"


def row(*cells):
    print(
        "|", " | ".join(f"{one:.3f}" if isinstance(one, float) else str(one) for one in cells), "|"
    )


def heading(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def report_films(recipe, films):
    heading("Film", "Megapixels", "Dice", "Found", "Missed", "False", "Region", "Outside it")
    for number, (image, reference) in films.items():
        result = recipe.run(image)
        mask, inside = result.mask, result.region.inside
        outside = 0 if inside is None else 100 * (reference & ~inside).sum() / reference.sum()
        scores = overlap(mask, reference).dice, *match_indications(mask, reference)
        row(number, f"{image.size / 1e6:.1f}", *scores, result.region.kind, f"{outside:.2f} %")


def report_changes(recipe, films, groups):
    def means(label, recipe, change):
        scores = {number: dice(recipe, *change(*film)) for number, film in films.items()}
        row(label, *(np.mean([scores[number] for number in group]) for group in groups.values()))

    heading("Mean Dice", *groups)
    for label, change in CHANGES.items():
        means(label, recipe, change)
    alone = replace(recipe, enhance=recipe.enhance[:1])
    means("Without the network", alone, CHANGES["As stored"])
    for method in ("kittler", "valley", "valley-gaussian", "kapur", "otsu"):
        means(f"`{method}` on the map", recipe.with_method(method), CHANGES["As stored"])
    for preset in ("weld-kittler", "weld-paper"):
        means(f"Preset `{preset}`", load_recipe(preset), CHANGES["As stored"])


def report_crops(recipe, films, groups):
    groups = {name: group for name, group in groups.items() if name != "All"}
    heading("Crops", *groups)
    for label, cut in CROPS.items():
        sets = ([crop for one in group for crop in cut(*films[one])] for group in groups.values())
        row(label, *(score_crops(recipe, crops) for crops in sets))


def report_time(recipe, images):
    ratios = []
    for image in images:
        calls = partial(recipe.run, image), partial(cv2.medianBlur, image, 41)
        own, median = best_times(calls, 3)
        ratios.append(own / median)
    print(
        f"\nIt takes {min(ratios):.1f} to {max(ratios):.1f} times OpenCV's 41-pixel median of the "
        f"same film, and {np.mean(ratios):.1f} on average."
    )


def report_sizes(recipe, film):
    """A film with fine grain, which is measured at full size, repeated to fill a 16-bit square."""
    heading("Megapixels", "Seconds", "Peak memory, in image sizes")
    for megapixels in (5, 10, 100):
        side = round(1000 * megapixels**0.5)
        image = np.pad(dithered(*film)[0], ((0, side), (0, side)), "symmetric")[:side, :side].copy()
        recipe.run(image)
        start = time.perf_counter()
        recipe.run(image)
        seconds = time.perf_counter() - start
        tracemalloc.start()
        recipe.run(image)
        row(
            megapixels, f"{seconds:.2f}", f"{tracemalloc.get_traced_memory()[1] / image.nbytes:.1f}"
        )
        tracemalloc.stop()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--even", action="store_true", help="also score the even films")
    parser.add_argument("--large", action="store_true", help="also time up to 100 megapixels")
    arguments = parser.parse_args()
    groups = {"Odd": range(1, 11, 2)}
    if arguments.even:
        groups |= {"Even": range(2, 11, 2), "All": range(1, 11)}
    recipe, films = (
        load_recipe("weld"),
        read_films(arguments.folder, groups.get("All", groups["Odd"])),
    )
    report_films(recipe, films)
    report_time(recipe, [image for image, _ in films.values()])
    report_changes(recipe, films, groups)
    report_crops(recipe, films, groups)
    if arguments.large:
        report_sizes(recipe, films[9])


if __name__ == "__main__":
    main()
