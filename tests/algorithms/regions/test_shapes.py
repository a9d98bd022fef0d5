import math

import numpy as np
import pytest

from workbench.algorithms.regions.shapes import Ellipse, Polygon, Rectangle, rasterise

SHAPE = (300, 400)


def test_a_rectangle_covers_exactly_its_pixels():
    expected = np.zeros(SHAPE, bool)
    expected[20:50, 10:110] = True
    assert np.array_equal(rasterise([Rectangle(x=10, y=20, width=100, height=30)], SHAPE), expected)


@pytest.mark.parametrize("angle", [0, 17, 45, 90, 200])
@pytest.mark.parametrize(("kind", "share"), [(Rectangle, 1), (Ellipse, math.pi / 4)])
def test_a_turned_shape_keeps_its_area(kind, share, angle):
    inside = rasterise([kind(x=200, y=150, width=110, height=60, angle=angle)], SHAPE)
    assert inside.sum() == pytest.approx(110 * 60 * share, rel=0.01)


def test_a_hollow_polygon_leaves_its_notch_out():
    inside = rasterise([Polygon(points=[(0, 0), (100, 0), (100, 100), (50, 40), (0, 100)])], SHAPE)
    assert inside[20, 50] and not inside[80, 50]
    assert inside.sum() == pytest.approx(7000, rel=0.01)


def test_what_is_left_out_wins_in_any_order_and_alone_cuts_the_whole_image():
    kept = Rectangle(x=0, y=0, width=100, height=100)
    hole = Rectangle(x=10, y=10, width=10, height=10, exclude=True)
    assert rasterise([hole, kept], SHAPE).sum() == rasterise([kept, hole], SHAPE).sum() == 9900
    assert rasterise([hole], SHAPE).sum() == 300 * 400 - 100
