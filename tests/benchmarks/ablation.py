"""Takes each part of the detector away in turn, and scores what is left on the development sets.

python -m tests.benchmarks.ablation WELDS FILMS CASTINGS [--only WORD]

The folders are those of the benchmarks `welds`, `films` and `castings`.
"""

import argparse
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import cv2
import numpy as np

from tests.benchmarks import films, welds
from tests.benchmarks.castings import read_castings, score_castings
from workbench import load_recipe
from workbench.algorithms.compiling import pixelwise
from workbench.algorithms.detector.noise import grain_noise
from workbench.algorithms.detector.sound_metal import SoundMetal
from workbench.algorithms.measure.scores import match_indications, overlap
from workbench.algorithms.registry import ENHANCEMENTS
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.stages import Step

EVERY_CASTING = 20


def nothing(values, *_):
    return np.zeros_like(values)


def ones(values, *_):
    return np.ones_like(values)


def unchanged(values, *_):
    return values


@pixelwise
def alone(evidence, doubt, clearest, pit) -> float:
    return max(evidence / doubt, pit)


# Functions are replaced, not constants, since those are compiled into the kernels.
WITHOUT = {
    "Nothing": {},
    "Reducing to the grain": {"contrast.working_factor": lambda grain: 1},
    "The bound on that by the weld's breadth": {"contrast.coarsest_grain": lambda *_: np.inf},
    "Filling what is not the part": {"contrast.filled": lambda values, known: values},
    "Noise from known pixels, following the density": {
        "contrast.scanned_noise": lambda values, known: grain_noise(values)
    },
    "Texture as noise": {"contrast.texture": nothing, "views.texture": nothing},
    "The first look at half size": {
        "contrast.first_look": lambda half, *_: SoundMetal(half, np.zeros(half.shape, bool))
    },
    "Bridging suspects": {"sound_metal._bridge": lambda values, holes, guess: values},
    "Taking out wires": {"contrast.without_wires": lambda block, noise: block},
    "The error on edges": {"contrast.noise_with_edges": unchanged},
    "Doubt at the toe": {"contrast.toe_doubt": ones},
    "Doubt among ripples": {"contrast.unevenness": ones},
    "Clipping dust": {"views._clipped": unchanged},
    "Cutting off skirts": {"views._without_skirt": unchanged},
    "Pits": {"contrast.pits": nothing},
    "Lines": {"contrast.with_lines": unchanged},
    "Hollows": {"contrast.find_hollows": lambda *_: []},
    "Their doubts": {"hollows.Hollows.doubted": unchanged},
    "Company": {"contrast._in_company": alone},
}


class Film:
    """An image whose region is found once, since no part of the detector changes that."""

    def __init__(self, pixels):
        self.pixels, self.layouts = pixels, Pipeline(pixels).layouts

    def mask(self, recipe):
        return Pipeline(self.pixels, layouts=self.layouts).run(recipe).mask


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("welds", "films", "castings"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--only", default="", help="only the parts whose names hold this")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    weld, casting = load_recipe("weld"), load_recipe("casting")
    weld = replace(weld, enhance=weld.enhance[:1])
    casting = replace(
        casting, enhance=(Step.of(ENHANCEMENTS, "contrast", hollows=False, refined=True),)
    )
    odd = welds.read_films(arguments.welds, range(1, 11, 2)).values()
    labelled = [(Film(image), reference) for image, reference in odd]
    whole = [
        (Film(pored), places) for _, pored, places in films.read_films(arguments.films).values()
    ]
    castings = read_castings(arguments.castings, EVERY_CASTING)
    welds.heading(
        *(
            "Without",
            "Welds: Dice",
            "Found",
            "False",
            "Films: pores",
            "Other marks",
            "Off the weld",
        ),
        *("Castings: found", "False"),
    )
    for name, changes in WITHOUT.items():
        if arguments.only not in name:
            continue
        with ExitStack() as stack:
            for target, value in changes.items():
                stack.enter_context(patch(f"workbench.algorithms.detector.{target}", value))
            masks = [(film.mask(weld), reference) for film, reference in labelled]
            marks = [(films.Marks.of(film.mask(weld)), places) for film, places in whole]
            boxes, false_marks = score_castings(casting, castings)
        found, _, false = np.sum([match_indications(*pair) for pair in masks], axis=0)
        pores = sum(one.pores(places) for one, places in marks)
        welds.row(
            *(name, np.mean([overlap(*pair).dice for pair in masks]), found, false, pores),
            sum(one.count for one, _ in marks) - pores,
            *(sum(one.off for one, _ in marks), f"{100 * boxes:.0f} %", f"{false_marks:.1f}"),
        )


if __name__ == "__main__":
    main()
