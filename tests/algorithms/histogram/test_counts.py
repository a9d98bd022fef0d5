import numpy as np
import pytest

from workbench.algorithms.histogram.counts import count_levels

SHAPE = (901, 733)  # several bands, and odd, so that pairs of bytes straddle rows


def region():
    return np.random.default_rng(1).random(SHAPE) < 0.7


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.int16])
@pytest.mark.parametrize("inside", [None, region()], ids=["whole", "region"])
def test_integers_are_counted_exactly(dtype, inside):
    limits = np.iinfo(dtype)
    values = np.random.default_rng(0).integers(limits.min, limits.max, SHAPE, dtype, endpoint=True)
    levels, counts = np.unique(values if inside is None else values[inside], return_counts=True)
    for stored in (values, np.asfortranarray(values), values.astype(np.float32)):
        histogram = count_levels(stored, inside)
        assert np.array_equal(histogram.levels, levels)
        assert np.array_equal(histogram.counts, counts)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("inside", [None, region()], ids=["whole", "region"])
@pytest.mark.parametrize(("far", "rows"), [(0.5, 1), (3e38, 1), (-9999, 300)])
def test_floats_are_binned_finely_and_every_level_is_an_exact_cut(dtype, inside, far, rows):
    values = np.random.default_rng(0).normal(0.5, 0.01, SHAPE).astype(dtype)
    values[:rows] = far
    counted = np.sort(values if inside is None else values[inside], axis=None)
    histogram = count_levels(values, inside)
    assert np.array_equal(
        histogram.counts.cumsum(), counted.searchsorted(histogram.levels, "right")
    )
    assert np.count_nonzero(abs(histogram.levels - 0.5) < 0.01) > 4000


def test_a_few_pixels_in_a_large_flat_float_image_keep_their_levels():
    values = np.zeros(SHAPE, np.float32)
    values[3, 4:7] = 0.25, 0.5, 0.5
    histogram = count_levels(values)
    assert histogram.levels.tolist() == [0, 0.25, 0.5]
    assert histogram.counts.tolist() == [values.size - 3, 1, 2]
