import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from workbench.model.live.pyramid import ExtremePyramid, Grid, ImagePyramid, MaskPyramid

sides = st.integers(1, 150)


def whole(shape, step):
    return Grid(0, 0, step, tuple(int(np.ceil(side / step)) for side in shape))


@given(sides, sides, st.floats(0.4, 40), st.floats(0, 0.999), st.floats(0, 0.999))
def test_one_marked_pixel_shows_in_its_place_at_any_zoom(height, width, step, down, across):
    mask = np.zeros((height, width), bool)
    pixel = int(down * height), int(across * width)
    mask[pixel] = True
    grid = whole(mask.shape, step)
    darkest = ExtremePyramid(np.where(mask, 10, 200).astype(np.uint8), "dark").sample(grid)
    shown = MaskPyramid(mask).sample(grid)
    assert np.array_equal(shown, darkest == 10) and shown.any()
    assert np.abs(np.argwhere(shown) + 0.5 - np.add(pixel, 0.5) / step).max() <= 2 + 1 / step


@given(sides, sides)
def test_at_actual_size_every_pixel_is_itself(height, width):
    pixels = np.random.default_rng(0).integers(0, 65536, (height, width), np.uint16)
    grid = whole(pixels.shape, 1)
    assert np.array_equal(ImagePyramid(pixels).sample(grid), pixels)
    assert np.array_equal(MaskPyramid(pixels > 30_000).sample(grid), pixels > 30_000)
    assert np.array_equal(MaskPyramid(pixels > 30_000).unpack(), pixels > 30_000)


def test_a_halved_image_is_the_mean_and_does_not_overflow():
    pixels = np.array([[65535, 65533, 0, 4], [65535, 65533, 8, 4]], np.uint16)
    assert ImagePyramid(pixels).sample(whole(pixels.shape, 2)).tolist() == [[65534, 4]]
