import colorsys

import numpy as np
import pytest

from tests.algorithms.literal_windows import DTYPES, force_seams, textured
from workbench import WorkbenchError, segment
from workbench.algorithms.image.colour import colour_plane, intervals_around, space_planes

SWATCHES = np.array(
    [[(200, 20, 30), (200, 30, 20), (20, 200, 30), (20, 30, 200), (120, 120, 120)]], np.uint8
)


def marked(image, **settings):
    return np.flatnonzero(segment(image, "color-range", **settings).mask).tolist()


@pytest.mark.parametrize(("dtype", "white"), [(np.uint8, 255), (np.uint16, 4095), (np.float32, 1)])
def test_planes_match_the_standard_library(dtype, white, monkeypatch):
    force_seams(monkeypatch)
    shares = np.random.default_rng(0).random((12, 20, 3))
    shares[0, :3] = [(0, 0, 0), (1, 1, 1), (1, 1, 0)]
    colour = (shares * white).astype(dtype)
    hls = np.array([[colorsys.rgb_to_hls(*(pixel / white)) for pixel in row] for row in colour])
    tolerance = 1e-5 if white == 1 else 0.501
    for plane, index in zip(space_planes(colour, "hsl", white), (0, 2, 1), strict=True):
        assert plane.dtype == dtype
        np.testing.assert_allclose(plane, hls[..., index] * white, rtol=0, atol=tolerance)
    assert np.array_equal(np.dstack(space_planes(colour, "rgb", white)), colour)
    luminance = colour_plane(colour, "luminance", white)
    np.testing.assert_allclose(luminance, colour @ (0.299, 0.587, 0.114), rtol=0, atol=tolerance)


@pytest.mark.parametrize("dtype", DTYPES)
def test_the_luminance_of_a_grey_is_itself(dtype):
    grey = textured(dtype)
    assert np.array_equal(colour_plane(np.dstack([grey] * 3), "luminance", 65535), grey)


def test_all_three_planes_must_be_inside_ends_included():
    assert marked(SWATCHES, first=(0, 255)) == [0, 1, 2, 3, 4]
    assert marked(SWATCHES, first=(120, 200)) == [0, 1, 4]
    assert marked(SWATCHES, first="120,200", second=(0, 30), third=(30, 255)) == [0]
    assert marked(SWATCHES, first=(120, 200), polarity="bright") == [0, 1, 4]


def test_hue_wraps_through_red_at_any_depth():
    assert marked(SWATCHES, space="hsl", first=(245, 10), second=(50, 255)) == [0, 1]
    deep = {"first": (245 * 257, 10 * 257), "second": (50 * 257, 65535)}
    assert marked(SWATCHES * np.uint16(257), space="hsl", **deep) == [0, 1]


def test_only_hue_may_wrap():
    with pytest.raises(WorkbenchError, match="red interval starts at 245, above its end 10"):
        marked(SWATCHES, first=(245, 10))


def test_a_grey_image_has_three_equal_channels():
    grey = np.array([[10, 100, 200]], np.uint8)
    assert marked(grey, first=(50, 255), third=(0, 150)) == [1]
    assert marked(grey, space="hsl", second=(0, 0), third=(150, 255)) == [2]


@pytest.mark.parametrize("space", ["rgb", "hsl"])
@pytest.mark.parametrize(("dtype", "white"), [(np.uint8, 255), (np.float32, 1)])
@pytest.mark.parametrize(("row", "column"), [(0, 0), (9, 19), (19, 25), (5, 59)])
def test_a_click_selects_its_own_patch(space, dtype, white, row, column):
    patches = np.kron(SWATCHES[:, [0, 2, 4]], np.ones((20, 20, 1)))
    noisy = patches + np.random.default_rng(0).normal(0, 2.5, patches.shape)
    colour = (noisy * white / 255).astype(dtype)
    first, second, third = intervals_around(colour, row, column, space, white)
    mask = segment(colour, "color-range", space=space, first=first, second=second, third=third).mask
    own = mask[:, column // 20 * 20 :][:, :20]
    assert mask[row, column] and own.mean() > 0.98 and own.sum() == mask.sum()


def test_a_range_with_no_interval_marks_nothing_and_says_why():
    result = segment(np.arange(60, dtype=np.uint8).reshape(4, 5, 3), "color-range")
    assert not result.mask.any() and "No interval" in result.reason
