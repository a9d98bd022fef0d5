"""Learning: the present recipe, with a step that corrects its map where the operator disagreed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.detector.contrast import STEPS
from workbench.algorithms.detector.contrast_map import ContrastMap
from workbench.algorithms.detector.resampling import resize
from workbench.algorithms.learned.classifier import fit
from workbench.algorithms.learned.features import Features
from workbench.algorithms.registry import ENHANCEMENTS, METHODS
from workbench.algorithms.steps.taught import EVIDENCE, TAUGHT, capped
from workbench.errors import WorkbenchError
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step
from workbench.model.tuning.labelled_images import trim_strokes

_SAMPLES = 4000
"""Of each kind of pixel, over all the images."""
_USUAL_CUTS = 2, 5
"""In deviations. A method that cuts elsewhere on the map is taught as if it cut here."""
_TRUST = 3
"""A pixel that the operator judged counts this many times as much as one that they left alone."""


@dataclass(frozen=True, eq=False)
class Lesson:
    pipeline: Pipeline
    recipe: Recipe
    """The present one, with this image's regions."""
    defect: Mask
    sound: Mask

    @classmethod
    def of(cls, pipeline: Pipeline, recipe: Recipe, markup: Markup) -> "Lesson":
        """From painted examples, retouching and verdicts; or from a reference, which says all."""
        shape = pipeline.image.shape
        if markup.reference is not None and markup.reference.shape == shape:
            return cls(pipeline, recipe, truth := markup.reference.unpack(), ~truth)
        painted, sound = np.zeros((2, *shape), bool)
        for stroke in markup.examples:
            stroke.paint(painted, stroke.marks)
            stroke.paint(sound, not stroke.marks)
        defect = painted & ~trim_strokes(painted, pipeline.original(recipe))[1]
        for stroke in markup.strokes:
            stroke.paint(defect, stroke.marks)
            stroke.paint(sound, not stroke.marks)
        for review in markup.reviews:
            if review.verdict != "open" and review.footprint is not None:
                top, left, own = review.footprint
                box = np.s_[top : top + own.shape[0], left : left + own.shape[1]]
                said = (defect if review.verdict == "confirmed" else sound)[box]
                said |= own.unpack()[: len(said), : said.shape[1]]
        return cls(pipeline, recipe, defect, sound & ~defect)


def learn(lessons: Sequence[Lesson], recipe: Recipe) -> Recipe:
    """Where the operator said nothing, the recipe's own mask is taken to be right."""
    if not any(one.defect.any() or one.sound.any() for one in lessons):
        raise WorkbenchError("There is nothing to learn from: paint examples, or give verdicts.")
    if METHODS[recipe.method].reads_colour:
        raise WorkbenchError(
            "A colour range reads no map, so it cannot learn. Choose another tile."
        )
    parts = [_sampled(lesson, _SAMPLES // len(lessons) + 1) for lesson in lessons]
    features, margins, defect, importance = map(np.concatenate, zip(*parts, strict=True))
    return _ending_in(recipe, tuple(fit(features, margins, defect, importance).tolist()))


def _ending_in(recipe: Recipe, weights: tuple[float, ...] | None) -> Recipe:
    """With this classifier in place of an earlier one, whose mask it has learned as well."""
    steps = tuple(step for step in recipe.enhance if step.id != TAUGHT.id)
    return replace(recipe, enhance=(*steps, Step.of(ENHANCEMENTS, TAUGHT.id, weights=weights)))


def _sampled(lesson: Lesson, most: int) -> tuple[Floats, Floats, Mask, Floats]:
    """Of some pixels: the features, the height above the cut, the truth, and the importance."""
    pipeline, untaught = lesson.pipeline, _ending_in(lesson.recipe, None)
    given, cut = pipeline.cuts(untaught)[0]
    assert isinstance(given.plane, ContrastMap)
    features, contrast = Features(given.plane), given.plane.contrast.extent / np.float32(STEPS)
    levels = cut.surface(np.s_[0:1, 0:1]) if cut.surface else np.array(cut.thresholds)
    level = float(np.clip(levels.max(initial=0) / STEPS, *_USUAL_CUTS))

    def small(mask: Mask) -> Mask:
        return resize(mask.view(np.uint8) * np.uint8(255), features.shape) > 127

    marked, inside = small(pipeline.run(lesson.recipe).mask), pipeline.method_input(untaught).inside
    counted = np.ones_like(marked) if inside is None else small(inside)
    defect, sound = small(lesson.defect) & counted, small(lesson.sound) & counted
    rest, near = counted & ~defect & ~sound, contrast > level / 2
    random, drawn = np.random.default_rng(0), []
    # Each kind is sampled apart, since plain metal would crowd out the few pixels that matter.
    for kind, truth, trust, count in (
        (defect, True, _TRUST, most),
        (sound & near, False, _TRUST, most),
        (sound & ~near, False, _TRUST, most // 2),
        (rest & marked, True, 1, most),
        (rest & ~marked & near, False, 1, 2 * most),
        (rest & ~marked & ~near, False, 1, 2 * most),
    ):
        every = np.flatnonzero(kind)
        some = random.choice(every, min(count, len(every)), replace=False)
        importance = trust * len(every) / max(len(some), 1)
        drawn.append((some, np.full(len(some), truth), np.full(len(some), importance)))
    places, truths, importances = map(np.concatenate, zip(*drawn, strict=True))
    rows, columns = np.divmod(places, features.shape[1])
    margins = capped(contrast[rows, columns]) - np.float32(level)
    if METHODS[untaught.method].cuts:  # what lacks a seed needs more than to pass the cut
        evidence = given.plane.contrast.evidence[rows, columns] / np.float32(STEPS)
        short = (evidence - untaught.parameters().markers()["seed"]) / EVIDENCE
        unseeded = (margins > 0) & ~small(pipeline.run(untaught).mask)[rows, columns]
        margins = np.where(unseeded, np.minimum(margins, short), margins)
    return features.at(rows, columns), margins, truths, importances
