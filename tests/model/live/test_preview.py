"""A reduced preview looks like the exact mask: its windows, areas and regions shrink with it."""

import numpy as np
import pytest

from tests.films import save
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.regions.shapes import Rectangle
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS
from workbench.model.inspection.inspection import Entry
from workbench.model.live import preview
from workbench.model.live.open_image import open_entry
from workbench.model.live.pyramid import Grid
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step

VISIBLE = np.s_[200:600, 240:800]
CUT = {"threshold": 100}
RECIPES = {
    # A window smaller than the wide square marks only its rim.
    "window": Recipe("local-mean").with_values({"window": 41, "offset": 10}),
    "enhancement": Recipe(
        "manual", enhance=(Step.of(ENHANCEMENTS, "gaussian", sigma=10),)
    ).with_values(CUT),
    "area": Recipe("manual", cleanup=(Step.of(CLEANUPS, "area", min=2000),)).with_values(CUT),
    "regions": Recipe(
        "manual",
        regions=(
            Rectangle(x=320, y=240, width=400, height=300),
            Rectangle(x=360, y=320, width=40, height=40, exclude=True),
        ),
    ).with_values(CUT),
}


@pytest.mark.parametrize("widening", [1, 257])
@pytest.mark.parametrize("name", RECIPES)
def test_a_preview_at_a_quarter_of_the_size(name, widening, tmp_path, monkeypatch):
    monkeypatch.setattr(preview, "_MOST_PIXELS", 20_000)
    pixels = np.full((640, 840), 200, np.uint8)
    pixels[280:440, 300:460] = pixels[480:520, 600:640] = 40
    recipe = RECIPES[name]
    if widening > 1:
        pixels, own = pixels.astype(np.uint16) * widening, recipe.parameters()
        key = "offset" if name == "window" else "threshold"
        recipe = recipe.with_values({key: getattr(own, key) * widening})
    opened = open_entry(Entry(save(tmp_path / "film.png", pixels)), 500)
    shown = preview.Preview(opened, VISIBLE).mask_view(recipe).mask
    mask = shown.sample(Grid(0, 0, 1, pixels.shape)).astype(bool)
    assert overlap(mask, recipe.run(pixels).mask).dice > (0.9 if name == "window" else 0.98)
