import numpy as np
import pytest

from training.exposure import radiograph
from workbench import WorkbenchError, load_recipe
from workbench.algorithms.detector.noise import grain_noise
from workbench.algorithms.learned import network
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.samples.catalogue import make_sample
from workbench.model.recipe.file import recipe_from_text, recipe_to_text


def test_the_network_finds_the_samples_defects_at_any_depth_and_marks_no_blank():
    sample, recipe = make_sample("weld"), load_recipe("weld-learned")
    mask = recipe.run(sample.pixels).mask
    assert overlap(mask, sample.reference).dice > 0.85
    assert np.array_equal(recipe.run(sample.pixels * np.uint16(257)).mask, mask)
    holed = make_sample("casting", seed=7, clean=True).pixels.astype(np.float32)
    holed[200:260, 380:470] = np.nan
    assert not load_recipe("casting").run(holed).mask[180:280, 360:490].any()


def test_tiles_leave_no_seam(monkeypatch):
    values, noise = make_sample("weld").pixels[:, :1000].astype(np.float32), np.full((2, 2), 3.0)
    whole = network.log_odds(values, noise, 1, "weld")
    monkeypatch.setattr(network, "_TILE", 256)
    assert np.abs(network.log_odds(values, noise, 1, "weld") - whole).max() < 0.25


@pytest.mark.parametrize("shape", [(1, 1), (3, 70), (33, 31)])
def test_tiny_and_flat_images_give_empty_masks(shape):
    assert not load_recipe("casting").run(np.full(shape, 9, np.uint8)).mask.any()


def test_a_recipe_names_its_model_and_an_unknown_one_is_refused():
    text = recipe_to_text(load_recipe("casting"))
    with pytest.raises(WorkbenchError, match="model = 2"):
        recipe_from_text(text.replace("model = 1", "model = 2"))


@pytest.mark.parametrize(("kind", "least"), [("weld", 0.6), ("casting", 0.45)])
def test_the_generator_is_seeded_and_fits_the_shipped_network(kind, least):
    pairs = [radiograph(np.random.default_rng(seed), kind) for seed in (*range(12), 0)]
    assert all(map(np.array_equal, pairs[0], pairs[-1]))
    odds = [network.log_odds(image, grain_noise(image), 1, kind) for image, _ in pairs]
    assert overlap(np.hstack(odds) > -2, np.hstack([mask for _, mask in pairs])).dice > least
