import numpy as np

from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step
from workbench.model.tuning.sweep import sweep, sweep_values, sweepable


def squares():
    pixels = np.full((30, 60), 200, np.uint8)
    pixels[2:4, 2:4] = pixels[10:13, 10:13] = pixels[20:24, 30:34] = 50
    return pixels


def target(recipe, label):
    return next(target for target in sweepable(recipe) if target.label == label)


def test_the_count_and_the_score_follow_the_setting():
    recipe = Recipe(cleanup=(Step.of(CLEANUPS, "area", min=8, max=20),))
    least = target(recipe, "Filter by area: min")
    points = list(sweep(Pipeline(squares()), recipe, least, squares() == 50))
    assert 8 in [point.value for point in points]
    assert max(point.value for point in points) <= 20
    for value, dice, count in points:
        kept = [area for area in (4, 9, 16) if area >= value]
        assert (count, dice) == (len(kept), 2 * sum(kept) / (sum(kept) + 29))


def test_a_level_is_swept_over_the_images_own_range():
    recipe, pipeline = Recipe("manual"), Pipeline(squares().astype(np.uint16) * 257)
    upper = next(one for one in sweepable(recipe) if one.field.name == "upper")
    values = sweep_values(pipeline, recipe, upper)
    assert (values[0], values[-1]) == (50 * 257, 200 * 257)


def test_an_oblong_window_keeps_its_shape():
    recipe = Recipe("sauvola").with_values({"window": (10, 40)})
    assert target(recipe, "Sauvola: window").apply(recipe, 80).parameters().window == (20, 80)


def test_every_number_of_every_entry_has_a_range():
    pipeline = Pipeline(squares())
    recipes = [Recipe(entry.id) for entry in METHODS]
    recipes += [Recipe(enhance=(Step.of(ENHANCEMENTS, entry.id),)) for entry in ENHANCEMENTS]
    recipes += [Recipe(cleanup=(Step.of(CLEANUPS, entry.id),)) for entry in CLEANUPS]
    for recipe in recipes:
        for one in sweepable(recipe):
            values, (low, high) = sweep_values(pipeline, recipe, one), one.bounds
            assert len(values) >= 3, one.label
            assert low <= values[0] < values[-1] <= high, one.label
