from dataclasses import replace

import numpy as np
import pytest

from workbench import WorkbenchError
from workbench.algorithms.cancellation import Cancelled, cancellable
from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.regions.shapes import Rectangle
from workbench.formats.image import Image
from workbench.model.recipe.file import recipe_from_text, recipe_to_text
from workbench.model.recipe.recipe import Recipe
from workbench.model.tuning import LabelledImage, labelled_by_strokes, tune
from workbench.model.tuning.judge import score
from workbench.model.tuning.patches import DEFECT, sample_patches, whole_patches

CENTRES = [(25, 20), (70, 60), (120, 30), (135, 75)]


def part(seed, depth=-30, noise=5):
    """Spots on a slope that no one threshold can follow."""
    y, x = np.mgrid[:96, :160] + 0.5
    spots = sum(np.hypot(x - cx, y - cy) < 5 for cx, cy in CENTRES) * bool(depth) > 0
    values = 70 + 0.7 * x + depth * spots + np.random.default_rng(seed).normal(0, noise, x.shape)
    return LabelledImage(Image.from_array(values.astype(np.uint8)), spots)


def dice(recipe, example):
    return overlap(recipe.run(example.image).mask, example.defect).dice


@pytest.mark.parametrize(("depth", "polarity"), [(-30, "dark"), (30, "bright")])
def test_the_recipe_works_on_unseen_parts(depth, polarity):
    examples = [part(0, depth), part(1, depth), part(2, 0)]
    tuning = tune(examples)
    best = tuning.best[0]
    assert best.recipe.options.polarity == polarity
    assert best.score == pytest.approx(np.mean([dice(best.recipe, one) for one in examples[:2]]))
    assert dice(best.recipe, part(3, depth)) > 0.9
    assert not best.recipe.run(part(4, 0).image).mask.any()
    assert tuning.cross_validated > 0.9
    assert recipe_from_text(recipe_to_text(best.recipe)) == best.recipe
    assert len({one.recipe for one in tuning.best}) == len(tuning.best) > 1


def test_the_same_seed_gives_the_same_recipes():
    assert tune([part(0)], seed=3) == tune([part(0)], seed=3)


def test_an_easy_task_gets_a_simple_recipe():
    spots = part(0).defect
    tuning = tune(
        [LabelledImage(Image.from_array(np.where(spots, 20, 200).astype(np.uint8)), spots)]
    )
    best = tuning.best[0]
    assert (best.score, best.recipe.enhance, best.recipe.cleanup) == (1, (), ())
    assert tuning.cross_validated is None


def test_cross_validation_sees_through_examples_that_disagree():
    tuning = tune([part(0, -30), part(1, 30)])
    assert tuning.cross_validated < 0.3 < tuning.best[0].score


def test_rough_strokes_find_the_unpainted_defects_at_their_true_size():
    example = part(0)
    strokes = [Stroke(((x + 1, y - 1),), 9) for x, y in CENTRES[:2]]
    strokes.append(Stroke(((10, 85), (100, 85)), 5, marks=False))
    assert dice(tune([labelled_by_strokes(example.image, strokes)]).best[0].recipe, example) > 0.85


def test_a_defect_that_shows_only_in_colour():
    spots = part(0).defect
    pixels = np.random.default_rng(0).normal(120, 4, (*spots.shape, 3))
    pixels[spots] += (0, -8, 45)
    example = LabelledImage(Image.from_array(pixels.astype(np.uint8)), spots)
    assert dice(tune([example]).best[0].recipe, example) > 0.95


def test_the_region_calibration_and_limits_are_kept():
    region = Rectangle(x=0, y=0, width=95, height=96)
    base = Recipe(regions=(region,), spacing_mm=(0.1, 0.2), limits=Limits(count=3))
    best = tune([part(0)], base).best[0]
    assert replace(base, regions=best.recipe.regions, limits=best.recipe.limits) == base
    assert best.recipe.spacing_mm == base.spacing_mm
    assert best.score > 0.9  # the two spots outside the region are not misses


def test_stopping_gives_the_best_so_far():
    reports = []
    tuning = tune(
        [part(0)], on_progress=lambda *report: reports.append(report), should_stop=lambda: True
    )
    assert (tuning.tried, len(tuning.best)) == (1, 1)
    assert reports[-1] == (1, tuning.best)


def test_a_cancelled_job_is_not_mistaken_for_a_stop():
    reports = []
    with cancellable(lambda: bool(reports)), pytest.raises(Cancelled):
        tune([part(0)], on_progress=lambda *report: reports.append(report))


def test_marks_on_a_clean_part_cost():
    scores = [score(np.array([[90, 100, 10, 0], [0, 0, false, 0]])) for false in (0, 1, 500)]
    assert scores[0] == pytest.approx(0.9)
    assert scores[0] - 0.2 > scores[1] > scores[2]


def test_large_images_are_sampled_fairly_and_scored_whole():
    small = part(0)
    pixels, spots = np.tile(small.image.pixels, (15, 14)), np.tile(small.defect, (15, 14))
    example = LabelledImage(Image.from_array(np.where(spots, 20, pixels).astype(np.uint8)), spots)
    base = Recipe(regions=(Rectangle(x=0, y=0, width=2100, height=1440),))
    patches = sample_patches(whole_patches([example], base), 2e6, seed=0)
    assert sum(patch.size for patch in patches) <= 2e6
    estimate = sum(patch.tally(patch.defect)[DEFECT] for patch in patches)
    assert estimate == pytest.approx(spots[:, :2100].sum(), rel=0.15)
    best = tune([example], base, seconds=3).best[0]
    assert best.score > 0.95


@pytest.mark.parametrize(
    ("examples", "options", "message"),
    [
        ([], {}, "nothing to tune by"),
        ([part(0, 0)], {}, "nothing to tune by"),
        ([replace(part(0), defect=np.ones((3, 3), bool))], {}, "LabelledImage 1: .* not the size"),
        ([part(0)], {"seconds": 0}, "more than 0 seconds"),
    ],
)
def test_bad_input_is_named(examples, options, message):
    with pytest.raises(WorkbenchError, match=message):
        tune(examples, **options)
