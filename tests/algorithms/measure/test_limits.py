import math

import numpy as np
import pytest

from workbench.algorithms.image.bit_depth import make_plane
from workbench.algorithms.measure.indications import measure
from workbench.algorithms.measure.limits import Limits, check_limits


def check(mask, spacing=None, inside=None, kept=None, **limits):
    found = measure(mask, make_plane(mask), spacing)
    kept = np.ones(len(found), bool) if kept is None else np.array(kept)
    return check_limits(Limits(**limits), found, kept, inside)


@pytest.fixture
def line_and_blot():
    mask = np.zeros((50, 200), bool)
    mask[5, 10:40] = mask[20:30, 100:110] = True
    return mask


def test_each_limit_flags_its_own(line_and_blot):
    found = check(line_and_blot, (0.1, 0.1), length=2, diameter=0.5, count=1)
    assert found.exceeding["length"].tolist() == [True, False]
    assert found.exceeding["diameter"].tolist() == [False, True]
    assert list(found.breaches.values()) == [
        "1 indication is longer than 2 mm, up to 3 mm.",
        "1 rounded indication is wider than 0.5 mm, up to 1.13 mm.",
        "2 indications are listed; the limit is 1.",
    ]


def test_a_rounded_indication_is_judged_by_its_greatest_dimension():
    y, x = np.mgrid[:60, :200]
    pore = np.hypot((x - 50) / 28.5, (y - 30) / 10.5) < 1
    pore[5, 100:190] = True  # linear, and so not judged
    found = check(pore, (0.1, 0.1), rounded_length=4, diameter=4)
    assert found.greatest == pytest.approx({"rounded_length": 5.7, "diameter": 3.46}, abs=0.11)
    assert found.exceeding["rounded length"].tolist() == [True, False]
    assert list(found.breaches) == ["rounded_length"]


def test_a_value_at_the_limit_does_not_exceed_it(line_and_blot):
    assert not check(line_and_blot, (0.1, 0.1), length=3, count=2, area_share=1.3).breaches
    assert check(line_and_blot, area_share=1.299).breaches == {
        "area_share": "1.3 % of the area is marked in all; the limit is 1.299 %."
    }


def test_a_limit_holds_without_the_others(line_and_blot):
    assert list(check(line_and_blot, diameter=5).breaches) == ["diameter"]


def test_a_value_just_over_the_limit_is_not_rounded_down_to_it(line_and_blot):
    (sentence,) = check(line_and_blot, (0.10001, 0.10001), length=3).breaches.values()
    assert sentence.endswith("up to 3.0003 mm.")


def test_rejected_indications_do_not_count(line_and_blot):
    found = check(line_and_blot, kept=[False, True], length=20, count=1, area_share=1)
    assert not found.breaches
    assert found.greatest == pytest.approx({"length": 13.45, "count": 1, "area_share": 1}, abs=0.01)


@pytest.mark.parametrize("shape", [(1, 100), (100, 1), (10, 100)])
def test_dense_stretches_at_both_ends_flag_only_their_own(shape):
    along = np.isin(np.arange(100), [0, 1, 2, 11, 50, 88, 97, 98, 99])
    mask = np.broadcast_to(along if shape[1] > 1 else along[:, None], shape).copy()
    found = check(mask, area_share=25, span=10)
    assert found.greatest["area_share"] == pytest.approx(30)
    assert found.exceeding["area share"].tolist() == [True, False, False, False, True]


def test_nothing_found_exceeds_nothing():
    found = check(np.zeros((5, 9), bool), length=0, diameter=0, count=0, area_share=0)
    assert not found.breaches and set(found.greatest.values()) == {0}


@pytest.mark.parametrize("spacing", [(0.1, 0.1), (0.08, 0.13)])
@pytest.mark.parametrize("angle", [0, 25, 45, 90, 140])
def test_the_share_is_taken_along_the_weld(angle, spacing):
    rows, columns = np.ogrid[: round(90 / spacing[0]), : round(90 / spacing[1])]
    x, y = (columns + 0.5) * spacing[1] - 45, (rows + 0.5) * spacing[0] - 45
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    along, across = x * cos + y * sin, y * cos - x * sin
    weld = (abs(along) < 40) & (abs(across) < 5)
    pores = sum(np.hypot(along - at, across) < 1.5 for at in (-30, 10, 14, 18)) > 0
    found = check(pores, spacing, weld, area_share=10, span=12)
    assert found.greatest["area_share"] == pytest.approx(300 * math.pi * 1.5**2 / 120, rel=0.02)
    assert found.exceeding["area share"].sum() == 3
    assert not check(pores, spacing, weld, area_share=10).breaches
    assert not check(pores, spacing, weld, area_share=10, span=1e300).breaches


def test_a_gap_in_the_region_does_not_inflate_the_share():
    inside = np.ones((10, 400), bool)
    inside[:, 100:300] = False
    mask = np.zeros_like(inside)
    mask[:, 98:100] = True
    assert check(mask, None, inside, area_share=50, span=50).greatest[
        "area_share"
    ] == pytest.approx(4)
