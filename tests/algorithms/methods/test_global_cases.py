"""Small inputs with known answers, and the options that all global methods share."""

import numpy as np
import pytest

from workbench import WorkbenchError, find_thresholds, segment
from workbench.algorithms.methods.global_cut import Automatic, Classes
from workbench.algorithms.registry import METHODS

GLOBAL = [method.id for method in METHODS if issubclass(method.parameters, Automatic)]
SEVERAL = [method.id for method in METHODS if issubclass(method.parameters, Classes)]


def row(*values, dtype=np.uint8):
    return np.array([values], dtype)


def steps():
    """Four noisy bands of equal size, around 40, 100, 160 and 220."""
    bands = np.repeat([40, 100, 160, 220], 30)[:, None]
    return np.random.default_rng(0).normal(bands, 5, (120, 100)).round().astype(np.uint8)


def test_otsu_halves_six_levels():
    result = segment(row(10, 11, 12, 13, 14, 15), polarity="bright")
    assert result.thresholds == (12,)
    assert result.mask.sum() == 3


@pytest.mark.parametrize("method", GLOBAL)
def test_two_levels_are_separated(method):
    image = row(17, 17, 18, 18)
    assert np.array_equal(segment(image, method).mask, image == 17)
    assert np.array_equal(segment(image, method, polarity="bright").mask, image == 18)


@pytest.mark.parametrize("method", GLOBAL)
def test_one_level_has_no_threshold(method):
    result = segment(row(1, 1, 1), method)
    assert (result.thresholds, result.mask.any()) == ((), False)
    assert "one grey level" in result.reason


def test_a_method_without_a_second_peak_does_not_hold_up_the_others():
    image = row(1, 2, 2, 3, 3, 3, 4, 4, 5)
    silent = {method for method, found in find_thresholds(image).items() if not found}
    assert {"intermodes", "minimum"} <= silent <= {"intermodes", "minimum", "triangle"}
    assert "no second peak" in segment(image, "minimum").reason


def test_nan_and_infinity_are_in_neither_mask():
    image = np.array([[0, 0, np.nan], [1, 1, np.inf]], np.float32)
    dark, bright = segment(image), segment(image, polarity="bright")
    assert dark.left_out == bright.left_out == 2
    assert np.array_equal(dark.mask, image == 0)
    assert np.array_equal(bright.mask, image == 1)


@pytest.mark.parametrize("method", GLOBAL)
def test_the_same_numbers_in_a_wider_type_give_the_same_threshold(method):
    image = row(10, 10, 10, 11, 12, 40, 41, 42)
    assert segment(image.astype(np.uint16), method).thresholds == segment(image, method).thresholds


@pytest.mark.parametrize("method", ["otsu", "valley", "valley-gaussian", "kittler", "curvature"])
def test_two_clusters_of_few_pixels_are_parted(method):
    assert segment(row(10, 10, 10, 11, 12, 40, 41, 42), method).mask.sum() == 5


def test_the_region_and_saturation_change_the_histogram():
    image = row(100, 100, 150, 150, 255, 255, 255, 255)
    assert segment(image).thresholds == (150,)
    assert segment(image, roi=(0, 0, 4, 1)).thresholds == (100,)
    assert segment(image, ignore_saturated=True).thresholds == (100,)


@pytest.mark.parametrize("method", SEVERAL)
def test_too_few_levels_for_the_classes_is_a_reason(method):
    result = segment(row(0, 0, 1, 1), method, classes=3)
    assert not result.mask.any()
    assert "3 classes" in result.reason


def test_one_hot_pixel_is_found():
    image = np.zeros((1024, 1024), np.uint16)
    image[700, 13] = 65535
    assert np.argwhere(segment(image, polarity="bright").mask).tolist() == [[700, 13]]


@pytest.mark.parametrize("method", SEVERAL)
def test_the_mask_is_the_outermost_class_unless_others_are_picked(method):
    image, expected = steps(), np.repeat([1, 2, 3, 4], 30)[:, None].repeat(100, axis=1)
    assert np.array_equal(segment(image, method, classes=4).classes, expected)
    for options, marked in [({}, [1]), ({"polarity": "bright"}, [4]), ({"marked": "2,4"}, [2, 4])]:
        mask = segment(image, method, classes=4, **options).mask
        assert np.array_equal(mask, np.isin(expected, marked))


@pytest.mark.parametrize("method", GLOBAL)
def test_limits_hold_the_threshold(method):
    image = steps()[:60]
    assert segment(image, method, lower_limit=200).thresholds == (200,)
    assert segment(image.astype(np.uint16) * 257, method, upper_limit=2570).thresholds == (2570,)
    free = segment(image, method, lower_limit=0, upper_limit=255)
    assert free.thresholds == segment(image, method).thresholds


@pytest.mark.parametrize("method", ["otsu", "valley", "kittler", "kapur", "local-entropy"])
def test_the_bin_count_is_obeyed(method):
    image = steps().astype(np.float32) + np.random.default_rng(0).random((120, 100), np.float32)
    sizes = [len(segment(image, method, bins=n).parts[0][1].criterion().levels) for n in (16, 900)]
    assert sizes[0] < 16
    assert 256 < sizes[1] < 900


def test_kittlers_alpha_moves_the_cut_toward_the_defects():
    image = steps()[:60]
    (plain,) = segment(image, "kittler").thresholds
    assert segment(image, "kittler", alpha=1.1).thresholds == pytest.approx([plain / 1.1])
    bright = segment(image, "kittler", alpha=1.1, polarity="bright")
    assert bright.thresholds == pytest.approx([plain * 1.1])


def test_percentile_takes_the_share_that_is_asked():
    assert segment(steps(), "percentile", percent=25).share == 0.25


def test_pairs_that_do_not_fit_the_image_are_a_reason():
    assert "that far apart" in segment(row(1, 5, 9), "local-entropy").reason


@pytest.mark.parametrize(
    ("method", "options", "cause"),
    [
        ("otsu", {"classes": 6}, "classes"),
        ("otsu", {"classes": 3, "marked": 4}, "class 4"),
        ("kapur", {"lower_limit": 9, "upper_limit": 3}, "above upper_limit"),
        ("valley", {"bins": 1}, "bins"),
        ("manual", {"lower": 9, "upper": 3}, "above upper"),
    ],
)
def test_bad_options_are_refused_by_name(method, options, cause):
    with pytest.raises(WorkbenchError, match=cause):
        segment(steps(), method, **options)


@pytest.mark.parametrize(
    ("options", "thresholds", "marked"),
    [
        ({"lower": 2, "upper": 4}, (2, 4), [2, 3, 4]),
        ({"lower": 2, "upper": 2, "polarity": "bright"}, (2, 2), [2]),
        ({"lower": 3.5}, (3.5,), [4, 5]),
        ({"upper": 2, "threshold": 4, "polarity": "bright"}, (2,), [1, 2]),
        ({"threshold": 3}, (3,), [1, 2, 3]),
        ({"threshold": 3, "polarity": "bright"}, (3,), [4, 5]),
        ({}, (), []),
    ],
)
@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.float32])
def test_manual(options, thresholds, marked, dtype):
    image = row(1, 2, 3, 4, 5, dtype=dtype)
    result = segment(image, "manual", **options)
    assert (result.thresholds, image[result.mask].tolist()) == (thresholds, marked)
    assert bool(result.reason) == (not options)


def test_a_typed_decimal_takes_in_the_pixels_that_read_the_same():
    image = row(0.05, 0.1, 0.7, 0.9, dtype=np.float32)
    assert segment(image, "manual", lower=0.7, upper=0.7).mask.tolist() == [[0, 0, 1, 0]]
    assert segment(image, "manual", upper=0.1).mask.tolist() == [[1, 1, 0, 0]]
