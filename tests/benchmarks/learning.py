"""What ten strokes on a mask's worst errors teach, on that film and on the others.

python -m tests.benchmarks.learning GDXRAY_WELDS_FOLDER [--even]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from tests.benchmarks.welds import heading, read_films, row
from workbench import load_recipe
from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.measure.scores import overlap
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.tuning.learning import Lesson, learn

LONGEST = 400
"""Pixels that one stroke may run."""


def stroke_over(error, marks):
    """Along the middle of one error, with a brush about as wide as it is."""
    points = np.argwhere(error)[:, ::-1]
    along = points[:, int(np.ptp(points[:, 1]) > np.ptp(points[:, 0]))]
    depth = cv2.distanceTransform(np.pad(error, 1).view(np.uint8), cv2.DIST_L2, 3)[1:-1, 1:-1][
        error
    ]
    stretches = (along - along.min()) // 8
    sizes = np.convolve(np.bincount(stretches), np.ones(LONGEST // 8), "full")
    chosen = range(
        max(0, sizes.argmax() - LONGEST // 8 + 1), min(sizes.argmax(), stretches.max()) + 1
    )
    deepest = [np.where(stretches == one, depth, 0).argmax() for one in chosen]
    path = tuple(map(tuple, points[deepest] + 0.5))
    return Stroke(path, max(float(np.median(depth[deepest])), 1.5), marks)


def strokes_on_errors(mask, truth, count=10):
    """Each goes over the largest error that is not yet painted."""
    errors, strokes = {True: truth & ~mask, False: mask & ~truth}, []
    for _ in range(count):
        found = []
        for marks, error in errors.items():
            _, labels, stats, _ = cv2.connectedComponentsWithStats(error.view(np.uint8))
            if len(stats) > 1:
                found.append((stats[1:, 4].max(), marks, labels == 1 + stats[1:, 4].argmax()))
        if found:
            _, marks, worst = max(found, key=lambda one: one[0])
            strokes.append(stroke_over(worst, marks))
            strokes[-1].paint(errors[marks], False)
    return tuple(strokes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--even", action="store_true", help="also the even films")
    given = parser.parse_args()
    films, recipe = read_films(given.folder, range(1, 11, 2 - given.even)), load_recipe("weld")
    pipelines = {number: Pipeline(image) for number, (image, _) in films.items()}

    def dice(number, recipe):
        return overlap(pipelines[number].run(recipe).mask, films[number][1]).dice

    before, rows = {number: dice(number, recipe) for number in films}, []
    heading(
        "Taught on",
        "Dice before",
        "Gain",
        "Gain, brush twice as wide",
        "Mean gain on the others",
        "Seconds",
    )
    for number, pipeline in pipelines.items():
        strokes = strokes_on_errors(pipeline.run(recipe).mask, films[number][1])
        wide = tuple(replace(one, radius=2 * one.radius) if one.marks else one for one in strokes)
        start = time.perf_counter()
        taught = learn([Lesson.of(pipeline, recipe, Markup(examples=strokes))], recipe)
        seconds = time.perf_counter() - start
        roughly = learn([Lesson.of(pipeline, recipe, Markup(examples=wide))], recipe)
        others = np.mean([dice(one, taught) - before[one] for one in films if one != number])
        gains = (dice(number, one) - before[number] for one in (taught, roughly))
        rows.append((before[number], *gains, others, seconds))
        row(number, *rows[-1])
    row("Mean", *np.mean(rows, axis=0))


if __name__ == "__main__":
    main()
