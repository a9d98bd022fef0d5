import cv2
import numpy as np
import pytest

from workbench.algorithms.regions.automatic import find_layout
from workbench.algorithms.regions.layout import Rule
from workbench.algorithms.regions.weld import Weld
from workbench.algorithms.samples.catalogue import make_sample
from workbench.algorithms.samples.whole_film import whole_film

ALL = Rule(only_part=True, no_markers=True, only_weld=True)
FILM = whole_film(3)
SHAPE = 700, 900


def scan(film):
    return film.values.round().clip(0, 255).astype(np.uint8)


def kept(layout, rule=ALL):
    band, foreign = layout.band(rule), layout.foreign(rule)
    inside = np.ones(layout.shape, bool) if band is None else band
    return inside if foreign is None else inside & ~foreign


def turned(values, degrees, border=0):
    matrix = cv2.getRotationMatrix2D((1120, 280), degrees, 1)
    size = np.abs(matrix[:, :2]) @ (2240, 560)
    matrix[:, 2] += (size - (2240, 560)) / 2
    return cv2.warpAffine(values.astype("u1"), matrix, size.astype(int), borderValue=border)


def check(layout, film, change=np.asarray):
    inside = kept(layout)
    bead, markers, part = (change(mask) > 0 for mask in (film.bead, film.markers, film.film))
    assert not layout.doubt
    assert inside[bead].mean() > 0.98
    assert not inside[markers | ~part].any()
    assert inside.sum() < 1.9 * bead.sum()


@pytest.mark.parametrize(
    "kind",
    [{}, {"crown": -0.4, "step": 0}, {"crown": 0.15, "step": 0.8}, {"bend": 80, "ripples": 0.05}],
    ids=["bright", "dark", "on a step", "bent and rippled"],
)
def test_the_region_holds_the_bead_and_no_marker_or_surround(kind):
    film = whole_film(1, **kind)
    check(find_layout(scan(film)), film)


@pytest.mark.parametrize("change", [np.flipud, np.fliplr, np.transpose])
def test_a_mirrored_film(change):
    check(find_layout(np.ascontiguousarray(change(scan(FILM)))), FILM, change)


@pytest.mark.parametrize(("degrees", "border"), [(12, 253), (50, 0), (115, 128)])
def test_a_film_turned_in_any_surround(degrees, border):
    layout = find_layout(turned(scan(FILM), degrees, border))
    check(layout, FILM, lambda mask: turned(mask, degrees))
    assert layout.weld.width == pytest.approx(144, rel=0.1)


def test_bright_defects_are_sought_in_the_same_place_on_a_film_and_on_its_negative():
    check(find_layout(scan(FILM), dark=False), FILM)
    check(find_layout(255 - scan(FILM), dark=False), FILM)


def test_the_part_without_markers_keeps_the_plate_and_the_wires():
    inside = kept(find_layout(scan(FILM)), Rule(only_part=True, no_markers=True))
    assert inside[FILM.markers].mean() < 0.03
    assert inside[FILM.film & ~FILM.markers].mean() > 0.8
    assert inside[190:380, 1240:1380].all()


def test_a_noisy_collimator_is_no_part():
    y, x = np.indices(SHAPE)
    radius = np.hypot(y - 350, x - 450)
    values = (
        12 + 70 * (1 + np.tanh((320 - radius) / 3)) + np.random.default_rng(0).normal(0, 2, SHAPE)
    )
    inside = kept(find_layout(values.round().astype(np.uint8)))
    assert inside[radius < 290].all()
    assert not inside[radius > 325].any()


def test_a_pore_in_a_saturated_bead_stays_in():
    y, x = np.indices(SHAPE)
    values = 90 + 110 * (1 + np.tanh((90 - np.abs(y - 350)) / 10))
    values += np.random.default_rng(0).normal(0, 2, SHAPE) - 120 * (np.hypot(y - 350, x - 400) < 7)
    layout = find_layout(values.clip(0, 255).astype(np.uint8))
    assert layout.blank(ALL)[350, 200]
    assert (kept(layout) & ~layout.blank(ALL))[341:360, 391:410].all()


@pytest.mark.parametrize("degrees", [0, 17, 45, 90, 128])
@pytest.mark.parametrize("height", [60, -60], ids=["bright", "dark"])
def test_a_bare_weld_at_any_angle(degrees, height):
    y, x = np.indices(SHAPE)
    angle = np.radians(degrees)
    across = np.abs((y - 330) * np.cos(angle) - (x - 470) * np.sin(angle))
    values = 120 + 0.02 * x + height / 2 * (1 + np.tanh((55 - across) / 8))
    inside = kept(find_layout((values + np.random.default_rng(0).normal(0, 3, SHAPE)).astype("u1")))
    assert inside[across < 60].mean() > 0.99
    assert not inside[across > 130].any()


def test_lettering_on_a_plate_is_no_weld():
    layout = find_layout(scan(whole_film(2, True, crown=0, step=0, ripples=0)))
    assert layout.doubt
    assert kept(layout)[200:400, 200:2000].all()


@pytest.mark.parametrize(
    "box",
    [np.s_[150:300, 100:1100], np.s_[:200, :], np.s_[160:290, 540:960], np.s_[100:327, 200:427]],
    ids=["no parent metal", "one toe", "along a groove", "small"],
)
def test_a_crop_is_kept_whole_with_a_reason(box):
    layout = find_layout(make_sample("weld").pixels[box].copy())
    assert layout.doubt
    assert kept(layout).all()


def test_places_follow_a_bent_centre_line_in_true_lengths():
    centre = np.array([[0.0, 0], [30, 0], [30, 80]])
    weld = Weld(np.array([centre - 1, centre + 1])).scaled((0.5, 2))
    along, across = weld.place(np.array([10.0, 57]), np.array([4.0, 30]))
    assert weld.length == 100
    assert (along.tolist(), across.tolist()) == ([10, 90], [4, 3])


def test_beads_side_by_side_are_not_taken_for_lettering():
    beads = np.pad(make_sample("weld").pixels, ((0, 2700), (0, 1350)), "symmetric")
    assert kept(find_layout(beads)).all()
