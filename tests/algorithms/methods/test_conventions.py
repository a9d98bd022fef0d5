"""What holds for every method in the registry, on generated images."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from workbench import segment
from workbench.algorithms.methods.global_cut import Automatic
from workbench.algorithms.registry import METHODS
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

ALL = [method.id for method in METHODS]
AUTOMATIC = [method.id for method in METHODS if method.family not in ("Manual", "Colour")]
GLOBAL = [method.id for method in METHODS if issubclass(method.parameters, Automatic)]
READS_BLACK = {"valley", "valley-neighborhood", "valley-gaussian", "relative-entropy"}

few = settings(max_examples=4, derandomize=True, deadline=None)
seeds = st.integers(0, 2**32 - 1)
polarities = st.sampled_from(["dark", "bright"])


def plate(seed, polarity="dark"):
    """Grey values from 0 to 255, not rounded: a noisy plate with a few square defects."""
    random = np.random.default_rng(seed)
    grey = random.normal(random.uniform(140, 190), random.uniform(3, 9), (72, 90))
    for y, x in random.integers(4, 60, (random.integers(2, 9), 2)):
        grey[y : y + 7, x : x + 7] = random.normal(random.uniform(40, 80), 5, (7, 7))
    return (grey if polarity == "dark" else 255 - grey).clip(1, 254)


def eight_bit(seed, polarity="dark"):
    return plate(seed, polarity).round().astype(np.uint8)


@pytest.mark.parametrize("method", ALL)
@few
@given(seeds, polarities)
def test_depth_does_not_matter(method, seed, polarity):
    def mask(image):
        return segment(image, method, polarity=polarity).mask

    shallow, twelve = eight_bit(seed, polarity), (plate(seed, polarity) * 16).astype(np.uint16)
    assert np.array_equal(mask(shallow), mask(shallow.astype(np.uint16) * 257))
    assert np.array_equal(mask(twelve), mask(twelve << 4))


@pytest.mark.parametrize("method", GLOBAL)
@few
@given(seeds, polarities, st.sampled_from([(1, "u1"), (255.9, "u2"), (-90, "i2"), (0.01, "f4")]))
def test_the_threshold_belongs_to_the_dark_class(method, seed, polarity, form):
    image = (plate(seed) * form[0]).astype(form[1])
    result = segment(image, method, polarity=polarity)
    if result.thresholds:
        dark = image <= np.float64(result.thresholds[0])
        assert np.array_equal(result.mask, dark if polarity == "dark" else ~dark)
    else:
        assert result.reason
        assert not result.mask.any()


@pytest.mark.parametrize("method", AUTOMATIC)
@few
@given(seeds, polarities, st.sampled_from([(1, 0, "u1"), (100, -9000, "i2"), (1 / 255, 0, "f4")]))
def test_the_polarity_says_which_side_is_marked(method, seed, polarity, form):
    image = (plate(seed, polarity) * form[0] + form[1]).astype(form[2])
    mask = segment(image, method, polarity=polarity).mask
    if 0 < mask.sum() < mask.size:
        assert (image[mask].mean() < image[~mask].mean()) == (polarity == "dark")


@pytest.mark.parametrize("method", sorted(set(AUTOMATIC) - {"min-error-iterative"}))
@pytest.mark.parametrize("form", [(1, 0, "u1"), (100, -2000, "i2"), (1 / 255, 0, "f4")])
def test_plain_defects_are_marked_in_every_type(method, form):
    grey = plate(3)
    mask = segment((grey * form[0] + form[1]).astype(form[2]), method).mask
    assert mask[grey < 100].mean() > 0.2


@pytest.mark.parametrize("method", ALL)
@few
@given(seeds, polarities, st.integers(0, 30), st.integers(0, 20))
def test_only_the_region_counts(method, seed, polarity, x, y):
    image, box = eight_bit(seed, polarity), np.s_[y : y + 50, x : x + 55]
    result = segment(image, method, polarity=polarity, roi=(x, y, 55, 50))
    assert result.mask.sum() == result.mask[box].sum()
    if method in GLOBAL:
        cropped = segment(image[box], method, polarity=polarity)
        assert result.thresholds == cropped.thresholds
        assert np.array_equal(result.mask[box], cropped.mask)


@pytest.mark.parametrize("method", GLOBAL)
@few
@given(seeds)
def test_floats_that_hold_8_bit_data_give_its_mask(method, seed):
    image = eight_bit(seed)
    mask = segment(image, method).mask
    for floats in (image.astype(np.float32), image.astype(np.float32) / 255, image / 255):
        assert np.array_equal(segment(floats, method).mask, mask)


@pytest.mark.parametrize("method", GLOBAL)
@few
@given(seeds)
def test_signed_data_is_counted_from_its_lowest_value(method, seed):
    image = (plate(seed) * 15).astype(np.uint16)
    if method in READS_BLACK:
        image -= image.min()
    signed = segment(image.astype(np.int16) - 5000, method)
    assert [t + 5000 for t in signed.thresholds] == list(segment(image, method).thresholds)


@pytest.mark.parametrize("method", ALL)
@few
@given(seeds, polarities)
def test_nan_and_infinity_are_left_out(method, seed, polarity):
    image = plate(seed, polarity).astype(np.float32)
    image[5, :40], image[30, 7], image[31, 7] = np.nan, np.inf, -np.inf
    result = segment(image, method, polarity=polarity)
    assert result.left_out == 42
    assert not result.mask[~np.isfinite(image)].any()


@pytest.mark.parametrize("method", AUTOMATIC)
@pytest.mark.parametrize("flat", [np.uint8(0), np.uint8(200), np.int16(-7), np.float32(0.3), -1e17])
def test_a_flat_image_has_an_empty_mask(method, flat):
    for polarity in ("dark", "bright"):
        assert not segment(np.full((40, 50), flat), method, polarity=polarity).mask.any()


@settings(max_examples=80, derandomize=True, deadline=None)
@given(
    arrays.arrays(
        st.sampled_from(["u1", "u2", "i2", "i4", "f4", "f8"]),
        arrays.array_shapes(min_dims=2, max_dims=2, max_side=9),
    ),
    polarities,
)
def test_any_image_gets_an_answer_or_a_reason(image, polarity):
    pipeline = Pipeline(image)
    for method in ALL:
        result = pipeline.run(Recipe(method).with_values({"polarity": polarity}))
        assert (result.mask.shape, result.mask.dtype) == (image.shape, bool)
        assert np.isfinite(np.array(result.thresholds, float)).all()
        if result.reason:
            assert not result.thresholds
            assert not result.mask.any()
        elif method in GLOBAL:
            assert result.thresholds
