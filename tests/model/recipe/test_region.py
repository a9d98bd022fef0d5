from dataclasses import replace

import cv2
import numpy as np
import pytest

from workbench import load_recipe
from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.measure.scores import match_indications, overlap
from workbench.algorithms.regions.shapes import Rectangle
from workbench.algorithms.samples.catalogue import make_sample
from workbench.algorithms.samples.drawing import Sketch
from workbench.algorithms.samples.whole_film import whole_film
from workbench.model.findings.findings import find
from workbench.model.findings.table import table_columns
from workbench.model.live.region_view import view_region
from workbench.model.recipe.file import recipe_from_text, recipe_to_text
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.region import cropped

WELD = load_recipe("weld")
SAMPLE = make_sample("whole-film")


@pytest.fixture(scope="module")
def pipeline():
    return Pipeline(SAMPLE.pixels)


def drawn(**box):
    return replace(WELD, regions=(Rectangle(**box),))


@pytest.mark.parametrize("change", [np.asarray, np.flipud, np.transpose])
def test_weld_marks_the_defects_of_a_whole_film_and_nothing_off_the_bead(change):
    result = WELD.run(np.ascontiguousarray(change(SAMPLE.pixels)))
    mask = np.ascontiguousarray(change(result.mask))
    assert (result.region.kind, result.warnings) == ("weld", ())
    assert overlap(mask, SAMPLE.reference).dice > 0.88
    assert not mask[~whole_film().bead].any()


def test_wires_ripples_and_jpeg_blocks_are_not_marked():
    film = whole_film(4, clean=True, ripples=0.025, quantum=6)
    assert not WELD.run(film.values.round().clip(0, 255).astype(np.uint8)).mask.any()


@pytest.mark.parametrize("factor", [3, 4])
def test_faint_grain_that_was_enlarged(factor):
    sample = make_sample("weld", seed=2)
    faint, truth = (sample.pixels[:, :700] * 0.4).round().astype("u1"), sample.reference[:, :700]
    mask = WELD.run(cv2.resize(faint, None, fx=factor, fy=factor)).mask[1::factor, 1::factor]
    assert overlap(mask.copy(), truth.copy()).dice > 0.8


def test_nothing_is_marked_because_of_nan_areas():
    sketch = Sketch((500, 900), 1)
    for index in range(10):
        sketch.spot((60 + 85 * index, 400), 6, 30)
    values = 100 + 0.1 * sketch.x + 20 * np.sin(sketch.y / 150) - sketch.depth + 3 * sketch.grain()
    values[60:250, 100:400] = values[:, 780:785] = values[::37, ::41] = np.nan
    values[np.hypot(sketch.x - 600, sketch.y - 150) < 90] = np.nan
    for preset in ("weld", "contamination"):
        assert match_indications(load_recipe(preset).run(values).mask, sketch.reference) == (
            10,
            0,
            0,
        )


def test_a_drawn_region_takes_the_place_of_the_weld_and_says_what_it_misses(pipeline):
    pixels = SAMPLE.pixels.copy()
    pixels[150:160, 700:710] -= 14
    assert not WELD.run(pixels).mask[155, 705]
    result = drawn(x=600, y=135, width=300, height=40).run(pixels)
    assert result.mask[155, 705]
    assert result.warnings == ("The drawn region leaves out 100 % of the weld that was found.",)
    assert not pipeline.run(drawn(x=0, y=170, width=2240, height=230)).warnings


def test_a_region_within_the_weld_shows_the_same_marks(pipeline):
    part = pipeline.run(drawn(x=380, y=230, width=300, height=100)).mask
    assert part.any()
    assert (part == pipeline.run(WELD).mask)[232:328, 382:670].all()


def test_a_region_from_an_image_of_another_size_is_warned_of(pipeline):
    recipe = drawn(x=0, y=170, width=2240, height=230, drawn_on=(2000, 560))
    [warning] = pipeline.run(recipe_from_text(recipe_to_text(recipe))).warnings
    assert "2000 x 560 pixels, and this one is 2240 x 560" in warning


def test_a_corrected_region_holds_for_its_own_image_alone(pipeline):
    polygon = view_region(pipeline, WELD).polygon
    recipe = recipe_from_text(recipe_to_text(replace(WELD, regions=(polygon,))))
    own = pipeline.run(recipe)
    assert len(polygon.points) < 30
    assert (own.region.kind, own.warnings) == ("drawn", ())
    assert overlap(own.mask, pipeline.run(WELD).mask).dice > 0.98
    assert recipe.run(SAMPLE.pixels[::-1].copy()).region.kind == "weld"


def test_shares_and_places_are_of_the_bead(pipeline):
    recipe = replace(WELD, limits=Limits(area_share=50), spacing_mm=(0.1, 0.1))
    findings = find(pipeline, recipe)
    share = 100 * findings.result.mask.sum() / whole_film().bead.sum()
    assert findings.check.greatest["area_share"] == pytest.approx(share, rel=0.08)
    table = table_columns(findings)
    row = int(np.argmin(np.abs(np.array(table["x_px"]) - 1118)))
    assert table["along_mm"][row] == pytest.approx((1118 - 90) / 10, abs=2)
    assert table["across_mm"][row] == pytest.approx(2.4, abs=0.5)


def test_a_reduced_part_has_the_region_of_the_whole(pipeline):
    box = np.s_[100:500:2, 40:640:2]
    layouts = cropped(pipeline.layouts, (40, 100), 2, (200, 300))
    part = Pipeline(SAMPLE.pixels[box].copy(), layouts=layouts).region(WELD).inside
    assert (part != pipeline.region(WELD).inside[box]).mean() < 0.01
