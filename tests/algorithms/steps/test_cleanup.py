import numpy as np
import pytest
from scipy import ndimage

from workbench import WorkbenchError
from workbench.algorithms.registry import CLEANUPS

CORNERS = np.ones((3, 3), bool)


def clean(id, mask, inside=None, **values):
    entry = CLEANUPS[id]
    return entry.function(mask, inside, entry.parameters.parse(values, id))


def speckle(share, shape=(90, 150), seed=0):
    return np.random.default_rng(seed).random(shape) < share


@pytest.mark.parametrize("shape", [(1, 1), (1, 200), (200, 1), (90, 128), (800, 701)])
@pytest.mark.parametrize("share", [0, 0.05, 0.4, 0.995, 1])
def test_area_agrees_with_a_label_image(shape, share):
    mask = speckle(share, shape)
    labels, _ = ndimage.label(mask, CORNERS)
    areas = np.bincount(labels.ravel())[labels]
    assert np.array_equal(clean("area", mask, min=3), mask & (areas >= 3))
    assert np.array_equal(clean("area", mask, min=2, max=4), mask & (areas >= 2) & (areas <= 4))


def test_length_and_elongation_tell_a_crack_from_a_pore():
    crack, pore = np.zeros((2, 40, 40), bool)
    crack[np.arange(20), np.arange(20)] = True
    pore[28:36, 5:13] = True
    assert np.array_equal(clean("length", crack | pore, min=20), crack)
    assert np.array_equal(clean("length", crack | pore, max=20), pore)
    assert np.array_equal(clean("elongation", crack | pore), crack)
    assert np.array_equal(clean("elongation", crack | pore, min=1, max=3), pore)


def test_crossed_bounds_are_refused():
    with pytest.raises(WorkbenchError, match="must not be less than min"):
        clean("area", speckle(0.1), min=9, max=3)


@pytest.mark.parametrize("share", [0.3, 0.6])
def test_holes_are_filled_as_scipy_fills_them(share):
    assert np.array_equal(
        clean("fill-holes", speckle(share)), ndimage.binary_fill_holes(speckle(share))
    )


def test_a_large_hole_can_stay_open():
    mask = np.ones((9, 12), bool)
    mask[2, 2] = mask[4:7, 5:9] = False
    assert (~clean("fill-holes", mask, max=11)).sum() == 12


@pytest.mark.parametrize("region", [False, True])
def test_what_touches_the_border_is_dropped(region):
    y, x = np.ogrid[:90, :150]
    inside = np.hypot(y - 45, x - 60) < (50 if region else 500)
    mask = speckle(0.25) & inside
    rim = mask & ~ndimage.binary_erosion(inside, CORNERS)
    expected = mask & ~ndimage.binary_propagation(rim, CORNERS, mask)
    assert np.array_equal(clean("drop-border", mask, inside if region else None), expected)


@pytest.mark.parametrize("shape", ["disc", "square"])
@pytest.mark.parametrize("radius", [0, 1, 4, 13])
def test_morphology_agrees_with_scipy(radius, shape):
    mask = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(160, 200)), 12) > 0
    y, x = np.ogrid[-radius : radius + 1, -radius : radius + 1]
    element = (x * x + y * y <= radius**2) | (shape == "square")
    grown = ndimage.binary_dilation(mask, element)
    shrunk = ndimage.binary_erosion(mask, element, border_value=1)
    for id, expected in {
        "dilate": grown,
        "erode": shrunk,
        "open": ndimage.binary_dilation(shrunk, element),
        "close": ndimage.binary_erosion(grown, element, border_value=1),
    }.items():
        assert np.array_equal(clean(id, mask, radius=radius, shape=shape), expected), id


@pytest.mark.parametrize("radius", [3, 20])
def test_bands_leave_no_seam(radius):
    mask = speckle(0.0003, (900, 700))
    expected = ndimage.distance_transform_edt(~mask) <= radius
    assert np.array_equal(clean("dilate", mask, radius=radius), expected)
    assert np.array_equal(clean("erode", ~mask, radius=radius), ~expected)
    assert not clean("dilate", np.zeros_like(mask), radius=radius).any()


def test_the_edge_of_the_region_does_not_erode():
    inside = np.zeros((20, 20), bool)
    inside[5:15, 5:15] = True
    assert np.array_equal(clean("erode", inside, inside, radius=2), inside)


@pytest.mark.parametrize("id", [entry.id for entry in CLEANUPS])
def test_no_step_changes_its_input(id):
    mask = speckle(0.4)
    assert clean(id, mask.T).dtype == bool
    clean(id, mask)
    assert np.array_equal(mask, speckle(0.4))
