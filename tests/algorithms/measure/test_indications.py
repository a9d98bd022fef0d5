import math

import numpy as np
import pytest
from scipy import ndimage
from scipy.spatial.distance import pdist

from workbench.algorithms.image.bit_depth import make_plane
from workbench.algorithms.measure.indications import measure

SPACINGS = [(0.1, 0.1), (0.05, 0.1), (0.12, 0.08)]


def measured(mask, spacing=None):
    return measure(mask, make_plane(mask), spacing)


def millimetres(spacing):
    rows, columns = np.ogrid[: round(30 / spacing[0]), : round(30 / spacing[1])]
    return (columns + 0.5) * spacing[1] - 15.013, 14.979 - (rows + 0.5) * spacing[0]


@pytest.mark.parametrize("spacing", SPACINGS)
@pytest.mark.parametrize("diameter", [1, 2.35, 5, 20])
def test_discs_measure_true(diameter, spacing):
    found = measured(np.hypot(*millimetres(spacing)) <= diameter / 2, spacing)
    for size in (found.length, found.width, found.diameter):
        assert size == pytest.approx([diameter], rel=0.02, abs=max(spacing))
    assert (found.unit, found.linear.tolist()) == ("mm", [False])


@pytest.mark.parametrize("spacing", SPACINGS)
@pytest.mark.parametrize("angle", [0, 7, 30, 45, 60, 88, -20, -45])
@pytest.mark.parametrize(("length", "width"), [(20, 2.4), (6, 1.2)])
def test_bars_measure_true(length, width, angle, spacing):
    x, y = millimetres(spacing)
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    bar = (abs(x * cos + y * sin) <= length / 2) & (abs(y * cos - x * sin) <= width / 2)
    found = measured(bar, spacing)
    assert found.length == pytest.approx([math.hypot(length, width)], rel=0.02, abs=max(spacing))
    assert found.width == pytest.approx([width], rel=0.02, abs=max(spacing))
    assert found.area == pytest.approx([length * width], rel=0.02, abs=length * max(spacing) / 2)
    assert found.orientation == pytest.approx([angle], abs=1)
    assert found.linear.all()


def test_a_pixel_and_an_upright_line():
    mask = np.zeros((9, 12), bool)
    mask[0, 11] = mask[2:7, 3] = True
    found = measured(mask)
    assert found.unit == "px"
    assert (found.length.tolist(), found.width.tolist()) == ([5, 1], [1, 1])
    assert (found.x.tolist(), found.y.tolist()) == ([3.5, 11.5], [4.5, 0.5])
    assert found.orientation.tolist() == [90, 0]
    assert found.boxes.tolist() == [[2, 3, 7, 4], [0, 11, 1, 12]]


def test_three_times_the_width_is_still_rounded():
    assert not measured(np.ones((1, 3), bool), (0.1, 0.1)).linear[0]
    assert measured(np.ones((1, 4), bool), (0.1, 0.1)).linear[0]


def test_ragged_pieces_agree_with_a_label_image():
    mask = np.random.default_rng(0).random((50, 70)) < 0.33
    found = measured(mask)
    expected, count = ndimage.label(mask, np.ones((3, 3)))
    labels = found.label_image()
    assert len(found) == count
    assert np.all(np.diff(found.boxes[:, 1]) >= 0)
    for index, (anchor, box) in enumerate(zip(found.anchors, found.boxes, strict=True)):
        own = expected == expected[tuple(anchor)]
        assert np.array_equal(labels == index + 1, own)
        assert np.array_equal(found.mask_of(index), own[box[0] : box[2], box[1] : box[3]])
        midpoints = np.argwhere(own)[:, None] + [(0, 0.5), (0, -0.5), (0.5, 0), (-0.5, 0)]
        assert found.length[index] == pytest.approx(pdist(midpoints.reshape(-1, 2)).max())
    for (row, column), label in np.ndenumerate(labels):
        assert found.index_at(row, column) == (label - 1 if label else None)
    assert {found.index_at(*pixel) for pixel in [(-1, 0), (0, -1), (50, 0), (0, 70)]} == {None}


@pytest.mark.parametrize("scale", [1, 257])
def test_contrast_is_against_the_unmarked_surround(scale):
    pixels = np.random.default_rng(0).normal(150, 4, (120, 200)).round()
    pixels[:, 150:] = 30  # too far off to count
    pixels[30:90, 40:60], pixels[30:90, 63:66] = 110, 10
    mask = (pixels == 110) | (pixels == 10)
    plane = make_plane((pixels * scale).astype(np.uint8 if scale == 1 else np.uint16))
    found = measure(mask, plane, None)
    assert found.contrast / scale == pytest.approx([-40, -140], abs=0.6)
    assert found.cnr == pytest.approx([10, 35], rel=0.1)


def test_each_indication_has_its_own_surround():
    pixels = np.repeat([60, 200], 100).astype(np.uint8)[:, None].repeat(200, axis=1)
    pixels[150:156, 20:26], pixels[40:46, 160:166] = 170, 10
    found = measure((pixels == 170) | (pixels == 10), make_plane(pixels), None)
    assert found.contrast.tolist() == [-50, -30]


def test_oblong_pixels_turn_a_small_indication():
    # Two pixels side by side: 0.2 mm wide, and 0.15 or 0.25 mm high.
    angles = [measured(np.ones((1, 2), bool), (down, 0.1)).orientation[0] for down in (0.15, 0.25)]
    assert angles == [0, 90]


def test_empty_and_full_masks():
    assert len(measured(np.zeros((4, 5), bool))) == 0
    assert not measured(np.zeros((4, 5), bool)).label_image().any()
    assert np.isnan(measured(np.ones((4, 5), bool)).contrast).all()


def test_labels_go_past_sixteen_bits():
    mask = np.zeros((600, 600), bool)
    mask[::2, ::2] = True
    assert measured(mask).label_image().max() == 90_000
