from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.films import film
from workbench import WorkbenchError, segment
from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.regions.shapes import Ellipse, Rectangle
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Options, Step

PIXELS, TRUTH = film()
LEFT, RIGHT = (Rectangle(x=x, y=0, width=45, height=60) for x in (0, 45))
ENHANCE = [Step.of(ENHANCEMENTS, id) for id in ("gaussian", "stretch", "equalize", "contrast")]
ENHANCE.append(Step.of(ENHANCEMENTS, "flatten", window=21, background="morphology"))
CLEAN = [Step.of(CLEANUPS, id) for id in ("dilate", "area", "drop-border")]


def some(options):
    return st.lists(st.sampled_from(options), max_size=2, unique=True).map(tuple)


CHANGES = st.one_of(
    st.fixed_dictionaries({name: values})
    for name, values in {
        "method": st.sampled_from(["otsu", "kapur", "niblack", "noise-hysteresis"]),
        "regions": some([LEFT, RIGHT, Ellipse(x=5, y=5, width=20, height=12, exclude=True)]),
        "enhance": some(ENHANCE),
        "cleanup": some(CLEAN),
        "options": st.builds(
            Options, polarity=st.sampled_from(["dark", "bright"]), separate_regions=st.booleans()
        ),
    }.items()
)


@given(st.lists(CHANGES, min_size=3, max_size=10))
def test_a_cached_stage_never_changes_a_result(changes):
    pipeline, recipe = Pipeline(PIXELS), Recipe()
    for change in changes:
        recipe = replace(recipe, **change)
        cached, fresh = pipeline.run(recipe), recipe.run(PIXELS)
        assert cached.thresholds == fresh.thresholds
        assert np.array_equal(cached.mask, fresh.mask)


def test_a_later_stage_reuses_the_earlier_ones():
    pipeline, recipe = Pipeline(PIXELS), Recipe(enhance=(ENHANCE[0],))
    histogram = pipeline.method_input(recipe).histogram
    later = replace(recipe, method="kapur", cleanup=(CLEAN[0],))
    pipeline.run(later)
    assert pipeline.method_input(later).histogram is histogram


def test_each_region_can_have_its_own_threshold():
    pixels = PIXELS.astype(np.uint16) + 200 * (np.arange(90) >= 45)
    recipe = Recipe(regions=(LEFT, RIGHT))
    assert not np.array_equal(recipe.run(pixels).mask, TRUTH)
    result = recipe.with_values({"separate_regions": True}).run(pixels)
    assert len(result.thresholds) == 2 and np.array_equal(result.mask, TRUTH)


@pytest.mark.parametrize("threshold", [110, 140])
def test_hand_edits_lie_on_top_of_any_threshold(threshold):
    edits = Stroke(((80, 50),), 3), Stroke(((12, 12),), 3, marks=False)
    pipeline, recipe = Pipeline(PIXELS), Recipe("manual").with_values({"threshold": threshold})
    mask = pipeline.run(recipe, edits).mask
    assert mask[50, 80] and mask[12, 25] and not mask[12, 12]
    assert np.array_equal(pipeline.run(recipe).mask, threshold >= PIXELS)


@pytest.mark.parametrize("roi", [(200, 0, 10, 10), (-20, -20, 10, 10)])
def test_a_region_off_the_image_says_so(roi):
    with pytest.raises(WorkbenchError, match=r"off the image.*90 x 60"):
        segment(PIXELS, "otsu", roi=roi)


def test_several_pictures_are_kept_until_the_budget_is_spent():
    recipes = [Recipe(enhance=(Step.of(ENHANCEMENTS, "gaussian", sigma=one),)) for one in (1, 2, 3)]
    pipeline = Pipeline(PIXELS, picture_bytes=2 * 4 * PIXELS.size)
    first, second = (pipeline.method_input(recipe).histogram for recipe in recipes[:2])
    assert pipeline.method_input(recipes[0]).histogram is first
    pipeline.run(recipes[2])
    assert pipeline.method_input(recipes[0]).histogram is first
    assert pipeline.method_input(recipes[1]).histogram is not second


@pytest.mark.parametrize(
    "entry", [one for one in METHODS if one.family == "Local"], ids=lambda one: one.id
)
@pytest.mark.parametrize("polarity", ["dark", "bright"])
def test_a_shift_moves_every_local_threshold(entry, polarity):
    recipe = Recipe(entry.id).with_values({"polarity": polarity})
    own = Pipeline(PIXELS).cuts(recipe)[0][1].surface(np.s_[0:60, 0:90])
    wide = recipe.with_values({"shift": -7 * 257}).run(PIXELS * np.uint16(257))
    assert np.array_equal(wide.mask, own - 7 > PIXELS if polarity == "dark" else own - 7 < PIXELS)
