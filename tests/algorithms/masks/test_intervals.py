import numpy as np
import pytest

from workbench.algorithms.masks.intervals import mark_interval

BOUNDS = [None, -1e300, -70000, -1, -0.5, 0, 0.1, 3, 3.5, 255, 256, 70000, 1e300]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.int16, np.float32, np.float64])
def test_every_interval_is_exact(dtype):
    limits = np.finfo(dtype) if np.dtype(dtype).kind == "f" else np.iinfo(dtype)
    values = np.array([[limits.min, 0, 0.1, 3, 4, 255, limits.max]]).astype(dtype)
    exact = values.astype(np.float64)
    for above in BOUNDS:
        for up_to in BOUNDS:
            low, high = -np.inf if above is None else above, np.inf if up_to is None else up_to
            expected = (exact > low) & (exact <= high)
            assert np.array_equal(mark_interval(values, above, up_to), expected), (above, up_to)


def test_bands_leave_no_seam():
    values = np.random.default_rng(0).integers(0, 256, (1001, 999), np.uint8)
    assert np.array_equal(mark_interval(values, 9, 99), (values > 9) & (values <= 99))
