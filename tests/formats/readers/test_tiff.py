import numpy as np
import pytest
import tifffile

from tests.formats.forms import DEEP, FLOATS, GREY, tiff, written
from workbench import WorkbenchError

STACK = np.array([DEEP // divisor for divisor in range(1, 7)])


def pages(*pictures):
    def write(file):
        with tifffile.TiffWriter(file) as writer:
            for pixels, kind in pictures:
                writer.write(pixels, subfiletype=kind, metadata=None)

    return written(write)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_zero_is_white_in_min_is_white(dtype, read):
    values = np.array([[0, 100], [200, 255]], dtype)
    image = read(tiff(values, photometric="miniswhite"))
    white = np.iinfo(dtype).max
    assert image.pixels.tolist() == (white - values).tolist()
    assert image.to_stored == (-1, white)


def test_min_is_white_floats_lose_no_precision(read):
    image = read(tiff(FLOATS * 1e-12, photometric="miniswhite"))
    np.testing.assert_array_equal(image.pixels, FLOATS * -1e-12)


def test_pages_are_frames_but_overviews_are_not(read):
    data = pages((GREY[::4, ::4], 1), (DEEP, 0), (DEEP[::2, ::2], 1), (GREY[:20], 0))
    assert read(data).frames == 2
    np.testing.assert_array_equal(read(data, 0).pixels, DEEP)
    np.testing.assert_array_equal(read(data, 1).pixels, GREY[:20])


def test_a_long_stack(read):
    image = read(pages(*((np.full((2, 2), index, np.uint8), 0) for index in range(100))), 77)
    assert (image.frames, image.pixels[0, 0]) == (100, 77)


@pytest.mark.parametrize(
    "options",
    [
        {"imagej": True, "metadata": {"axes": "ZCYX"}},
        {"imagej": True, "metadata": {"axes": "ZCYX"}, "truncate": True, "byteorder": ">"},
        {"metadata": {}, "truncate": True},
        {"volumetric": True, "tile": (2, 16, 16)},
    ],
    ids=["hyperstack", "hyperstack with one page", "tifffile with one page", "volumes"],
)
def test_every_plane_of_a_stack_is_a_frame(options, read):
    data = tiff(STACK.reshape(3, 2, *DEEP.shape), photometric="minisblack", **options)
    for index, plane in enumerate(STACK):
        image = read(data, index)
        assert image.frames == 6
        np.testing.assert_array_equal(image.pixels, plane)
    with pytest.raises(WorkbenchError, match="cut off"):
        read(data[: len(data) // 2])


@pytest.mark.parametrize(
    ("unit", "density", "spacing"),
    [
        ("mm", (25, 20), (0.05, 0.04)),
        ("mm", (1, 1), (1, 1)),
        ("micron", (0.025, 0.025), (0.04, 0.04)),
        ("\\u00B5m", (0.025, 0.025), (0.04, 0.04)),
        ("cm", (250, 250), (0.04, 0.04)),
        ("inch", (72, 72), None),
        ("pixel", (1, 1), None),
    ],
)
def test_imagej_keeps_its_unit_in_the_description(unit, density, spacing, read):
    data = tiff(STACK, imagej=True, resolution=density, metadata={"unit": unit})
    assert read(data, 2).spacing_mm == spacing


def test_imagej_gives_the_first_contrast(read):
    assert read(tiff(DEEP, imagej=True, metadata={"min": 10, "max": 900})).window == (10, 900)


@pytest.mark.parametrize(("unit", "density"), [("none", 300), ("centimeter", 1), ("inch", 0)])
def test_placeholder_resolutions_are_no_spacing(unit, density, read):
    assert read(tiff(GREY, resolution=(density, density), resolutionunit=unit)).spacing_mm is None


def test_the_files_text_is_among_its_fields(read):
    assert dict(read(tiff(GREY, description="Seam <7>")).fields)["ImageDescription"] == "Seam <7>"
