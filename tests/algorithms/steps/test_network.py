from dataclasses import replace

import numpy as np
import pytest

from training.exposure import radiograph
from workbench import WorkbenchError, load_recipe
from workbench.algorithms.detector.noise import scanned_noise
from workbench.algorithms.detector.resampling import resize
from workbench.algorithms.learned import network
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.samples.catalogue import make_sample
from workbench.model.recipe.file import recipe_from_text, recipe_to_text
from workbench.model.recipe.pipeline import Pipeline


def test_the_network_finds_the_samples_defects_at_any_depth_and_marks_no_blank():
    sample, recipe = make_sample("weld"), load_recipe("weld")
    mask = recipe.run(sample.pixels).mask
    assert overlap(mask, sample.reference).dice > 0.85
    assert np.array_equal(recipe.run(sample.pixels * np.uint16(257)).mask, mask)
    holed = make_sample("casting", seed=7, clean=True).pixels.astype(np.float32)
    holed[200:260, 380:470] = np.nan
    assert not load_recipe("casting").run(holed).mask[180:280, 360:490].any()


@pytest.mark.parametrize("method", ["kapur", "kittler", "valley", "valley-gaussian"])
def test_other_methods_cut_the_learned_map_and_mark_no_sound_weld(method):
    sample, recipe = make_sample("weld"), load_recipe("weld").with_method(method)
    recipe = recipe.with_values({"lower_limit": 1.5})  # inside the noise of the detector's map
    assert overlap(recipe.run(sample.pixels).mask, sample.reference).dice > 0.8
    assert not recipe.run(make_sample("weld", clean=True).pixels).mask.any()


@pytest.mark.parametrize("part", ["weld", "casting"])
def test_tiles_leave_no_seam(monkeypatch, part):
    def mapped(tile):
        monkeypatch.setattr(network, "_TILE", tile)
        plane = Pipeline(make_sample(part).pixels[:, :1000]).enhanced(load_recipe(part))
        return plane.values.clip(0) * plane.unit

    differences = np.abs(mapped(tile=8) - mapped(tile=100))
    assert np.percentile(differences, 99.99) < 0.25


def test_a_map_that_is_kept_is_not_written_to():
    pixels, recipe = make_sample("weld").pixels, load_recipe("weld")
    plain = replace(recipe, enhance=recipe.enhance[:1])
    roomy, tight = Pipeline(pixels), Pipeline(pixels, picture_bytes=0)
    before = roomy.enhanced(plain)
    arrays = before.values, before.contrast.extent, before.contrast.evidence
    copies = [one.copy() for one in arrays]
    assert np.array_equal(roomy.enhanced(recipe).values, tight.enhanced(recipe).values)
    assert all(map(np.array_equal, arrays, copies))


@pytest.mark.parametrize("shape", [(1, 1), (3, 70), (33, 31)])
def test_tiny_and_flat_images_give_empty_masks(shape):
    assert not load_recipe("casting").run(np.full(shape, 9, np.uint8)).mask.any()


def test_a_recipe_names_its_model_and_an_unknown_one_is_refused():
    text = recipe_to_text(load_recipe("casting"))
    with pytest.raises(WorkbenchError, match="model = 2"):
        recipe_from_text(text.replace("model = 1", "model = 2"))


@pytest.mark.parametrize(("kind", "least"), [("weld", 0.6), ("casting", 0.45)])
def test_the_generator_is_seeded_and_fits_the_shipped_network(kind, least):
    pairs = [radiograph(np.random.default_rng(seed), kind) for seed in (*range(48), 0)]
    assert all(map(np.array_equal, pairs[0], pairs[-1]))
    noises = [resize(scanned_noise(image, None), image.shape) for image, _ in pairs]
    odds = [
        network.log_odds(pair[0], noise, 1, kind) for pair, noise in zip(pairs, noises, strict=True)
    ]
    assert overlap(np.hstack(odds) > -2, np.hstack([mask for _, mask in pairs])).dice > least
