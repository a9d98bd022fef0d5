import numpy as np
import pytest

from workbench.algorithms.measure.profile import line_profile, surface_profile


def test_a_row_is_read_exactly():
    values = np.arange(12, dtype=np.uint8).reshape(3, 4) ** 2
    distances, means = line_profile(values, (0.5, 1.5), (3.5, 1.5))
    assert (distances.tolist(), means.tolist()) == ([0, 1, 2, 3], values[1].tolist())
    assert line_profile(values, (0.5, 1.5), (3.5, 1.5), 3)[1] == pytest.approx(values.mean(axis=0))


def test_a_line_from_edge_to_edge_has_a_value_at_both_ends():
    ramp = np.arange(0.0, 50, 10)[:, None].repeat(2, axis=1)
    expected = [0, 5, 15, 25, 35, 40]
    assert line_profile(ramp, (1, 0), (1, 5))[1].tolist() == expected
    assert line_profile(ramp.T, (0, 1), (5, 1))[1].tolist() == expected


def test_a_diagonal_asks_only_for_small_boxes():
    areas = []

    def ramp(box):
        y, x = np.mgrid[box]
        areas.append(x.size)
        return 2.0 * x + y

    distances, means = surface_profile(ramp, (9000, 9000), (10.5, 10.5), (3010.5, 4010.5), 9)
    assert means == pytest.approx(30 + distances * 2)
    assert max(areas) < 300**2


def test_off_the_image_there_is_no_value():
    _, means = line_profile(np.ones((4, 4)), (-2.5, 0.5), (1.5, 0.5), 5)
    assert np.array_equal(means, [np.nan, np.nan, np.nan, 1, 1], equal_nan=True)
    assert line_profile(np.ones((4, 4)), (1, 1), (1, 1), 1)[1].tolist() == [1]
