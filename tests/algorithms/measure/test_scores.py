"""The measures against literal transcriptions of Nacereddine et al., equations 39 to 43."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from workbench.algorithms.measure.scores import match_indications, overlap, uniformity_and_shape


@st.composite
def scenes(draw):
    """Values, a mask, a reference and a region (or None) of one small shape."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape = draw(st.integers(1, 14)), draw(st.integers(1, 14))
    values = rng.integers(0, draw(st.sampled_from([3, 256])), shape)
    values = values.astype(draw(st.sampled_from([np.uint8, np.float32])))
    mask, reference = (rng.random(shape) < draw(st.floats(0, 1)) for _ in range(2))
    inside = rng.random(shape) < 0.7
    inside.flat[rng.integers(inside.size)] = True
    return values, mask, reference, inside if draw(st.booleans()) else None


def pixels(mask):
    return set(zip(*np.nonzero(mask), strict=True))


def region_of(values, inside):
    return np.ones(values.shape, bool) if inside is None else inside


def literal_nu(values, mask, inside):
    whole, marked = values[inside].astype(float), values[inside & mask].astype(float)
    if not marked.size or whole.var() == 0:
        return 0
    return marked.size / whole.size * marked.var() / whole.var()


def literal_sm(values, bright_class, inside):
    padded = np.pad(values.astype(float), 1, mode="reflect")

    def f(x, y):
        return padded[y + 1, x + 1]

    signed = total = 0
    for y, x in pixels(inside):
        d1, d2 = f(x + 1, y) - f(x - 1, y), f(x, y - 1) - f(x, y + 1)
        d3, d4 = f(x + 1, y + 1) - f(x - 1, y - 1), f(x + 1, y - 1) - f(x - 1, y + 1)
        squares = d1**2 + d2**2 + d3**2 + d4**2
        delta = math.sqrt(squares + math.sqrt(2) * d1 * (d3 + d4) - math.sqrt(2) * d2 * (d3 - d4))
        mean = sum(f(x + i, y + j) for i in (-1, 0, 1) for j in (-1, 0, 1)) / 9
        signed += (-1 if f(x, y) < mean else 1) * delta * (1 if bright_class[y, x] else -1)
        total += delta
    return (1 - signed / total) / 2 if total else 0


def literal_matches(mask, reference):
    def components(of):
        labels, count = ndimage.label(of, np.ones((3, 3)))
        return [labels == label for label in range(1, count + 1)]

    touched = [(piece & mask).any() for piece in components(reference)]
    false = sum(not (piece & reference).any() for piece in components(mask))
    return sum(touched), len(touched) - sum(touched), false


@given(scenes(), st.booleans())
def test_nu_and_sm_follow_their_formulas(scene, dark):
    values, mask, _, inside = scene
    region = region_of(values, inside)
    expected = literal_nu(values, mask, region), literal_sm(values, mask != dark, region)
    assert uniformity_and_shape(values, mask, dark, inside) == pytest.approx(expected, abs=1e-9)


@given(scenes())
def test_pixel_measures_follow_their_formulas(scene):
    values, mask, reference, inside = scene
    everything = pixels(region_of(values, inside))
    fk, fo = pixels(mask) & everything, pixels(reference) & everything
    bk, bo = everything - fk, everything - fo
    got = overlap(mask, reference, inside)
    assert got.me == pytest.approx(1 - (len(bo & bk) + len(fo & fk)) / (len(bo) + len(fo)))
    if fk and fo and bo:
        ak, ao = len(fk), len(fo)
        assert got.rae == pytest.approx((ao - ak) / ao if ak < ao else (ak - ao) / ak)
        assert got.dice == pytest.approx(2 * len(fk & fo) / (ak + ao))
        assert got.iou == pytest.approx(len(fk & fo) / len(fk | fo))
        assert got.precision == pytest.approx(len(fk & fo) / ak)
        assert got.recall == pytest.approx(len(fk & fo) / ao)
        assert got.missed_share == pytest.approx(len(fo & bk) / ao)
        assert got.false_share == pytest.approx(len(bo & fk) / len(bo))


@given(scenes())
def test_indications_match_as_labelling_says(scene):
    values, mask, reference, inside = scene
    region = region_of(values, inside)
    expected = literal_matches(mask & region, reference & region)
    assert match_indications(mask, reference, inside) == expected


@pytest.mark.parametrize("density", [0.3, 0.41, 0.6])
def test_winding_pieces_are_counted_once(density):
    rng = np.random.default_rng(1)
    mask, reference = rng.random((90, 120)) < density, rng.random((90, 120)) < 0.02
    assert match_indications(mask, reference) == literal_matches(mask, reference)


def test_two_empty_masks_agree_and_one_empty_mask_does_not():
    empty, dot = np.zeros((3, 3), bool), np.eye(3, dtype=bool)
    both, missed = overlap(empty, empty), overlap(empty, dot)
    assert (both.dice, both.iou, both.precision, both.recall, both.rae) == (1, 1, 1, 1, 0)
    assert (missed.dice, missed.precision, missed.recall, missed.rae) == (0, 0, 0, 1)


def test_bands_and_a_large_offset_change_nothing(monkeypatch):
    rng = np.random.default_rng(2)
    values = rng.integers(0, 50, (40, 30)).astype(float)
    mask = values < 20
    whole = uniformity_and_shape(values, mask, True)
    monkeypatch.setattr("workbench.algorithms.bands._WORTH_A_THREAD", 1)
    monkeypatch.setattr("workbench.algorithms.bands._BAND_PIXELS", 100)
    assert uniformity_and_shape(values + 1e9, mask, True) == pytest.approx(whole)
