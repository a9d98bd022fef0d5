"""The detector's own kernels against OpenCV and SciPy, at sizes around those of their loops."""

import cv2
import numpy as np
import pytest
from scipy import ndimage

from workbench.algorithms.compiling import pixelwise
from workbench.algorithms.detector import filters
from workbench.algorithms.detector.resampling import reduce, stretch

SHAPES = [(1, 1), (2, 7), (9, 3), (40, 97), (131, 200)]


@pytest.fixture(params=SHAPES, ids=str)
def values(request):
    return np.random.default_rng(0).normal(50, 20, request.param).astype(np.float32)


@pytest.mark.parametrize("sigma", [0.5, 1, 1.5, 3, 6])
def test_blur(values, sigma):
    expected = ndimage.gaussian_filter(values, sigma, mode="nearest", radius=int(3 * sigma + 0.5))
    assert filters.blur(values, sigma) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("diameter", [1, 3, 9, 17, 31])
def test_highest_and_opening(values, diameter):
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (diameter, diameter))
    assert np.array_equal(filters.highest(values, diameter), cv2.dilate(values, disc))
    opened = cv2.morphologyEx(values, cv2.MORPH_OPEN, disc)
    assert np.array_equal(filters.opening(values, diameter), opened)
    square = ndimage.maximum_filter(values, diameter, mode="nearest")
    assert np.array_equal(filters.highest(values, diameter, square=True), square)


def test_medians(values):
    for given in (values, (values // 20)):  # with ties too
        small = ndimage.median_filter(given, 5, mode="nearest")
        assert np.array_equal(filters.small_median(given, 5), small)
        mirrored = ndimage.median_filter(np.pad(given, 3, "symmetric"), 7)[3:-3, 3:-3]
        assert np.array_equal(filters.window_medians(given), mirrored)


@pytest.mark.parametrize("factor", [1, 1.46, 2, 2.625, 8, 30])
@pytest.mark.parametrize("kind", [np.float32, np.uint8])
def test_reducing(values, factor, kind):
    values = values.clip(0, 255).astype(kind)
    found = reduce(values, factor)
    expected = cv2.resize(values.astype("f4"), found.shape[::-1], interpolation=cv2.INTER_AREA)
    assert found == pytest.approx(expected, abs=0.02)


@pixelwise
def same(value: float) -> float:
    return value


def test_a_stretched_image_reads_as_the_enlarged_one(values):
    shape, box = (300, 411), np.s_[17:300, 0:205]
    enlarged = cv2.resize(values, shape[::-1])
    assert same(stretch(values, shape)) == pytest.approx(enlarged, abs=0.01)
    assert same(stretch(values, shape, box)) == pytest.approx(enlarged[box], abs=0.01)
