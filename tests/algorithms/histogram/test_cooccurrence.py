import numpy as np
import pytest

from workbench.algorithms.histogram.cooccurrence import count_pairs, step_for


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.int16, np.float32])
@pytest.mark.parametrize("step", [(4, 4), (0, -3), (-7, 2)])
@pytest.mark.parametrize("share", [1, 0.8])
def test_pairs_are_counted_across_band_seams(dtype, step, share):
    random = np.random.default_rng(0)
    lowest = 0 if np.dtype(dtype).kind == "u" else -100
    values = random.uniform(lowest, lowest + 250, (801, 700)).astype(dtype)
    inside = random.random(values.shape) < share
    tops = np.array([3.0, 4, 50, 120, 121, 250]) + lowest
    bins = np.pad(np.where(inside, tops.searchsorted(values), 6), 8, constant_values=6)
    neighbours = np.roll(bins, (-step[0], -step[1]), axis=(0, 1))
    expected = np.bincount((bins * 7 + neighbours).ravel()).reshape(7, 7)[:6, :6]
    assert np.array_equal(count_pairs(values, None if share == 1 else inside, tops, step), expected)


def test_the_angle_turns_from_right_to_down():
    steps = [step_for(5, angle) for angle in (0, 30, 45, 90, 135, -90)]
    assert steps == [(0, 5), (3, 4), (4, 4), (5, 0), (4, -4), (-5, 0)]
