import numpy as np
import pytest
from scipy import ndimage

from workbench import WorkbenchError, load_recipe
from workbench.algorithms.masks.retouching import Stroke
from workbench.model.findings.findings import find
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.file import recipe_from_text, recipe_to_text
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.tuning.learning import Lesson, learn

RECIPE = Recipe("noise-hysteresis")
SPOTS = [(60, x) for x in range(40, 400, 60)]
LINES = [(150, x) for x in range(40, 400, 60)]


def plate(seed, spot=25):
    """A row of round spots and a row of short upright lines."""
    y, x = np.mgrid[:220, :420]
    depth = sum(spot * (np.hypot(y - row, x - column) < 5) for row, column in SPOTS)
    depth += sum(25 * ((abs(y - row) < 20) & (abs(x - column) < 2)) for row, column in LINES)
    grain = np.random.default_rng(seed).normal(0, 4, depth.shape)
    return Pipeline(
        (150 - ndimage.gaussian_filter(depth * 1.0, 1) + grain).round().astype(np.uint8)
    )


def marked(pipeline, recipe, places):
    mask = pipeline.run(recipe).mask
    return sum(mask[row - 1 : row + 2, column - 1 : column + 2].any() for row, column in places)


def test_false_calls_teach_a_recipe_that_is_plain_numbers_and_serves_the_next_film():
    film, other = plate(0), plate(1)
    findings = find(film, RECIPE)
    lines = [findings.indications.index_at(*place) for place in LINES]
    markup = Markup(reviews=findings.reviewed(lines, verdict="rejected"))
    taught = recipe_from_text(recipe_to_text(learn([Lesson.of(film, RECIPE, markup)], RECIPE)))
    assert (marked(other, RECIPE, SPOTS), marked(other, RECIPE, LINES)) == (6, 6)
    assert (marked(other, taught, SPOTS), marked(other, taught, LINES)) == (6, 0)


def test_strokes_teach_it_to_find_what_it_missed():
    strict = RECIPE.with_values({"seed": 30})
    film = plate(0)
    strokes = tuple(Stroke(((column, row),), 7) for row, column in SPOTS[:4])
    taught = learn([Lesson.of(film, strict, Markup(examples=strokes))], strict)
    assert marked(film, strict, SPOTS) == 0 and marked(film, taught, SPOTS) >= 4
    assert film.run(taught).share < 0.02


def test_with_no_strength_the_mask_is_the_untaught_one():
    film, recipe = plate(0), load_recipe("contamination")
    taught = learn(
        [Lesson.of(film, recipe, Markup(examples=(Stroke(((40, 60),), 9, False),)))], recipe
    )
    idle = recipe_from_text(recipe_to_text(taught).replace("strength = 1.0", "strength = 0"))
    assert np.array_equal(film.run(idle).mask, film.run(recipe).mask)
    assert not np.array_equal(film.run(taught).mask, film.run(recipe).mask)


def test_nothing_to_learn_from_and_weights_that_were_cut_short_are_named():
    with pytest.raises(WorkbenchError, match="nothing to learn from"):
        learn([Lesson.of(plate(0), RECIPE, Markup())], RECIPE)
    with pytest.raises(WorkbenchError, match=r"weights must be \d+ numbers, not 2"):
        recipe_from_text('[[enhance]]\nstep = "taught"\nweights = [1, 2]')
