import numpy as np
import pytest
from scipy import ndimage

from workbench import segment


@pytest.mark.parametrize(("polarity", "sign"), [("dark", -1), ("bright", 1)])
def test_it_follows_its_formula(polarity, sign):
    values = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(80, 90)), 1.5)
    contrast = sign * (values - np.median(values))
    contrast /= 1.4826 * np.median(np.abs(contrast))
    expected = ndimage.binary_propagation(contrast > 2.5, np.ones((3, 3)), contrast > 1)
    assert 0 < expected.sum() < (contrast > 1).sum()
    mask = segment(values, "hysteresis", polarity=polarity, seed=2.5, grow=1).mask
    assert np.array_equal(mask, expected)


def test_it_works_where_most_pixels_are_equal():
    pixels = np.full((20, 20), 255, np.uint8)
    assert segment(pixels, "hysteresis").reason
    pixels[3, 4] = 100
    assert np.array_equal(segment(pixels, "hysteresis").mask, pixels == 100)
