import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.algorithms.literal_windows import DTYPES, each_window, force_seams, reflect, textured
from workbench.algorithms.cancellation import Cancelled, cancellable
from workbench.algorithms.windows import ranks
from workbench.algorithms.windows.extremes import window_extreme
from workbench.algorithms.windows.moments import Moments
from workbench.algorithms.windows.tiles import map_tiles, mirrored, surroundings

SIDES = st.tuples(st.integers(1, 14), st.integers(1, 14))


def whole(image):
    return np.s_[0 : image.shape[0], 0 : image.shape[1]]


@given(SIDES, st.integers(-40, 40), st.integers(-40, 40), SIDES)
def test_a_box_anywhere_is_mirrored(shape, top, left, size):
    image = np.arange(shape[0] * shape[1]).reshape(shape)
    rows = [reflect(top + step, shape[0]) for step in range(size[0])]
    columns = [reflect(left + step, shape[1]) for step in range(size[1])]
    block = mirrored(image, top, top + size[0], left, left + size[1])
    assert np.array_equal(block, image[np.ix_(rows, columns)])


def test_a_window_of_four_has_the_centre_of_a_window_of_three():
    image = np.arange(49).reshape(7, 7)
    assert np.array_equal(surroundings(image, np.s_[3:4, 3:4], (4, 4)), image[2:6, 2:6])


def test_tiles_cover_each_pixel_once(monkeypatch):
    force_seams(monkeypatch)
    boxes, visits = map_tiles(lambda box: box, (23, 29), (5, 5)), np.zeros((23, 29))
    for box in boxes:
        visits[box] += 1
    assert (visits == 1).all()
    assert all(len({box[axis].start for box in boxes}) > 2 for axis in (0, 1))


def test_work_stops_between_tiles():
    done = []
    with pytest.raises(Cancelled), cancellable(lambda: bool(done)):
        map_tiles(done.append, (2, 5000))
    assert len(done) == 1


@given(st.sampled_from(DTYPES), SIDES, SIDES, st.booleans())
def test_window_statistics(dtype, shape, window, upper):
    image = textured(dtype, shape)
    around, block = np.sort(each_window(image, window)), surroundings(image, whole(image), window)
    assert np.array_equal(window_extreme(block, window, np.minimum), around[..., 0])
    assert np.array_equal(window_extreme(block, window, np.maximum), around[..., -1])
    middle = around.shape[2] // 2 if upper else (around.shape[2] - 1) // 2
    assert np.array_equal(ranks.window_median(block, window, upper), around[..., middle])
    mean, deviation = Moments(image, window).within(whole(image))
    tolerance = 1e-7 * np.ptp(image.astype(float))
    np.testing.assert_allclose(mean, around.mean(2), rtol=1e-12, atol=tolerance)
    np.testing.assert_allclose(deviation, around.std(2), rtol=1e-12, atol=tolerance)


@pytest.mark.parametrize("window", [(3, 3), (5, 5), (21, 21), (64, 30), (131, 9), (40, 150)])
@pytest.mark.parametrize("dtype", DTYPES)
def test_every_way_to_the_median_is_exact(dtype, window):
    image = textured(dtype, (12, 90))
    image[:, 30:50] = image[0, 0]
    block, around = surroundings(image, whole(image), window), np.sort(each_window(image, window))
    expected = around[..., around.shape[2] // 2]
    assert np.array_equal(ranks.window_median(block, window), expected)


def test_the_median_of_a_few_signed_levels():
    image = (textured(np.uint8) // 4 + np.int16(-32768)).astype(np.int16)
    medians = ranks.window_median(surroundings(image, whole(image), (7, 7)), (7, 7))
    assert np.array_equal(medians, np.median(each_window(image, 7), axis=2))
