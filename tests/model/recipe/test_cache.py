import numpy as np
import pytest

from workbench.model.recipe.cache import Recent, RecentMasks

BUDGET = 4000


@pytest.mark.parametrize("shape", [(10, 100), (30, 37), (300, 500)], ids=["whole", "bits", "huge"])
def test_a_mask_comes_back_as_it_was(shape):
    cache, mask = RecentMasks(BUDGET, shape[1]), np.random.default_rng(0).random(shape) < 0.3
    cache.get("mask", mask.copy)
    again = cache.get("mask", pytest.fail)
    assert again.dtype == bool and np.array_equal(again, mask)


def test_the_newest_is_kept_whatever_its_size():
    cache = Recent(BUDGET)
    for key, size in (("small", 10), ("large", 2 * BUDGET)):
        cache.keep(key, np.zeros(size, np.uint8))
    assert cache.get("small") is None and cache.get("large") is not None


def test_the_array_that_was_used_longest_ago_makes_room():
    cache = Recent(BUDGET)
    for key in "abcdae":
        if cache.get(key) is None:
            cache.keep(key, np.zeros(1000, np.uint8))
    assert [key for key in "abcde" if cache.get(key) is None] == ["b"]


def test_a_small_mask_is_kept_as_it_is_and_many_large_ones_as_bits():
    cache, small = RecentMasks(BUDGET, 100), np.ones((10, 100), bool)
    cache.get("small", lambda: small)
    for key in range(8):
        cache.get(key, lambda: np.ones((20, 100), bool))
    assert cache.get("small", pytest.fail) is small
    assert cache.get(0, pytest.fail).all()
