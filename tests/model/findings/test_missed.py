import numpy as np
import pytest

from workbench import WorkbenchError, load_recipe
from workbench.algorithms.measure.scores import overlap
from workbench.model.findings.missed import cut_within, grown_at
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

Y, X = np.mgrid[:300, :500]
PORE, CRACK = np.hypot(X - 120, Y - 150) < 7, (abs(Y - 60 - X / 20) < 2) & (abs(X - 300) < 90)


def film(sign=1):
    grain = np.random.default_rng(0).normal(0, 3, X.shape)
    return Pipeline((100 + X / 10 + grain - sign * 14 * (PORE | CRACK)).round().astype(np.uint8))


def dice(stroke, truth):
    mask = np.zeros_like(truth)
    stroke.paint(mask, True)
    return overlap(mask, truth).dice


@pytest.mark.parametrize("polarity", ["dark", "bright"])
def test_a_click_or_a_box_finds_what_a_strict_detector_does_not(polarity):
    pipeline = film(1 if polarity == "dark" else -1)
    recipe = load_recipe("weld").with_values({"seed": 100, "polarity": polarity})
    assert not pipeline.run(recipe).mask.any()
    assert dice(grown_at(pipeline, recipe, np.s_[144:148, 116:120]), PORE) > 0.8
    assert dice(grown_at(pipeline, recipe, np.s_[73:77, 298:302]), CRACK) > 0.7
    assert dice(cut_within(pipeline, recipe, np.s_[130:175, 95:140]), PORE) > 0.8


def test_in_a_box_the_active_method_cuts():
    pipeline, box = film(), np.s_[72:84, 350:380]
    expected = np.zeros_like(PORE)
    expected[box] = Recipe("otsu").run(pipeline.image.pixels[box]).mask
    assert dice(cut_within(pipeline, Recipe("otsu"), box), expected) == 1


def test_a_click_on_sound_metal_adds_nothing():
    with pytest.raises(WorkbenchError, match="Nothing stands out"):
        grown_at(film(), Recipe(), np.s_[250:252, 400:402])
