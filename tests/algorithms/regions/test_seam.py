import numpy as np
import pytest

from workbench.algorithms.regions.seam import find_seam
from workbench.algorithms.regions.shapes import rasterise
from workbench.formats.image import Image
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

SHAPE = 700, 900


def seam_of(values):
    noisy = values + np.random.default_rng(0).normal(0, 3, SHAPE)
    return find_seam(Pipeline(Image.from_array(noisy.astype(np.uint8))).original(Recipe()))


@pytest.mark.parametrize("degrees", [0, 17, 45, 90, 128])
@pytest.mark.parametrize("height", [60, -60], ids=["bright", "dark"])
def test_the_region_holds_the_bead_and_little_else(degrees, height):
    y, x = np.indices(SHAPE)
    angle = np.radians(degrees)
    across = np.abs((y - 330) * np.cos(angle) - (x - 470) * np.sin(angle))
    region = seam_of(120 + 0.02 * x + height / 2 * (1 + np.tanh((55 - across) / 8)))
    inside = rasterise((region,), SHAPE)
    assert inside[across < 50].mean() > 0.97
    assert not inside[across > 130].any()


def test_a_plate_has_no_seam():
    assert seam_of(120 + 0.05 * np.indices(SHAPE)[1]) is None
