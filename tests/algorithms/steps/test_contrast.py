from dataclasses import replace

import numpy as np
import pytest

from workbench import load_recipe
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.registry import ENHANCEMENTS, METHODS
from workbench.algorithms.samples.catalogue import make_sample
from workbench.algorithms.steps import contrast as step
from workbench.model.recipe.file import recipe_from_text, recipe_to_text
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step

USUAL = [entry.id for entry in METHODS if entry.usual]
MAPPED = Recipe("kittler", enhance=(Step.of(ENHANCEMENTS, "contrast"),))


@pytest.mark.parametrize(
    "name", ["weld", "casting", "surface-scratch", "contamination", "sparse-spots"]
)
def test_each_first_tile_of_a_preset_is_a_usable_mask_from_one_map(name, monkeypatch):
    measured, measure = [], step.measure_contrast
    monkeypatch.setattr(
        step, "measure_contrast", lambda *a, **k: measured.append(1) or measure(*a, **k)
    )
    sample = make_sample(name)
    pipeline, recipe = Pipeline(sample.pixels), load_recipe(name)
    for method in USUAL:
        assert overlap(pipeline.run(recipe.with_method(method)).mask, sample.reference).dice > 0.8
    assert len(measured) == 1


@pytest.mark.parametrize("method", ["otsu", "kittler", "valley", "kapur", "rosin", "joint-entropy"])
def test_on_a_sound_part_a_global_method_says_that_it_cut_the_noise(method):
    result = MAPPED.with_method(method).run(make_sample("contamination", clean=True).pixels)
    assert not result.mask.any() and "inside the noise" in result.reason and result.thresholds


def test_a_cut_inside_the_noise_marks_nothing_until_it_is_shifted_out():
    pipeline, otsu = Pipeline(make_sample("surface-scratch").pixels), MAPPED.with_method("otsu")
    otsu = otsu.with_values({"polarity": "bright"})
    inside = pipeline.run(otsu)
    assert inside.thresholds[0] < 2 and not inside.mask.any() and "noise" in inside.reason
    shifted = pipeline.run(otsu.with_values({"shift": 4 - inside.thresholds[0]}))
    assert shifted.thresholds == (4,) and shifted.mask.any() and shifted.reason is None


@pytest.mark.parametrize("after", [(), (Step.of(ENHANCEMENTS, "gaussian", sigma=0.6),)])
def test_the_polarity_speaks_of_the_film_whatever_the_maps_sign(after):
    sample = make_sample("contamination")
    recipe = replace(MAPPED, enhance=MAPPED.enhance + after)
    for pixels, polarity in ((sample.pixels, "dark"), (255 - sample.pixels, "bright")):
        mask = recipe.with_values({"polarity": polarity}).run(pixels).mask
        assert overlap(mask, sample.reference).dice > 0.7


def test_the_map_is_in_deviations_of_the_noise_at_any_depth():
    pixels = np.random.default_rng(0).normal(120, 5, (300, 300)).round().astype(np.uint8)
    narrow, wide = (Pipeline(one).enhanced(MAPPED) for one in (pixels, pixels * np.uint16(257)))
    assert np.array_equal(narrow.values, wide.values) and narrow.unit == wide.unit
    assert 0.5 < narrow.values.std() * narrow.unit < 1.2


def test_the_detectors_parameters_reach_the_step_by_every_route():
    weld = load_recipe("weld")
    by_flag = weld.with_values({"hollows": False, "seed": 6})
    assert not by_flag.steps[0].parameters.hollows and by_flag.steps[1:] == weld.steps[1:]
    text = recipe_to_text(weld.with_values({"seed": 6}))
    assert text.count("hollows") == 1
    assert recipe_from_text(text.replace("seed = 6.0", "seed = 6.0\nhollows = false")) == by_flag


def test_a_colour_range_reads_the_image_and_not_the_map():
    pixels = make_sample("contamination").pixels
    recipe = MAPPED.with_method("color-range").with_values({"first": (0, 150)})
    assert np.array_equal(recipe.run(pixels).mask, pixels <= 150)
