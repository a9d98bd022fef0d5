import numpy as np
import pytest

from workbench.model.recipe.cache import RecentArrays

BUDGET = 4000


def is_kept(cache, key):
    missing = np.zeros(2 * BUDGET, np.uint8)  # too large to be kept in its turn
    return cache.get(key, lambda: missing) is not missing


@pytest.mark.parametrize("shape", [(10, 100), (30, 37), (80, 100)], ids=["whole", "bits", "most"])
def test_a_mask_comes_back_as_it_was(shape):
    cache, mask = RecentArrays(BUDGET), np.random.default_rng(0).random(shape) < 0.3
    cache.get("mask", mask.copy)
    again = cache.get("mask", pytest.fail)
    assert again.dtype == bool and np.array_equal(again, mask)


@pytest.mark.parametrize("array", [np.ones((1, 1001), np.uint8), np.ones((1, 8001), bool)])
def test_what_would_take_over_a_quarter_is_not_kept(array):
    cache = RecentArrays(BUDGET)
    assert cache.get("large", lambda: array) is array
    assert not is_kept(cache, "large")


def test_the_array_that_was_used_longest_ago_makes_room():
    cache = RecentArrays(BUDGET)
    for key in "abcdae":
        cache.get(key, lambda: np.zeros(1000, np.uint8))
    assert [key for key in "abcde" if not is_kept(cache, key)] == ["b"]
