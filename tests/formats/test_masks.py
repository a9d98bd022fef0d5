import numpy as np
import PIL.Image
import pytest
from scipy.ndimage import gaussian_filter

from tests.formats.forms import RGB, pillow, png, tiff
from workbench import WorkbenchError, read_image
from workbench.formats.masks import read_mask, read_record, write_labels, write_mask, write_picture

MASK = np.zeros((24, 32), bool)
MASK[8:16, 16:] = True
LIGHT = MASK * np.uint8(255)
RECORD = {"source": "шов.dcm", "recipe": {"region": [{"shape": "ellipse"}]}}


@pytest.fixture(params=["png", "TIF"])
def path(request, tmp_path):
    return tmp_path / f"маска 1.{request.param}"


def test_a_diagonal_comes_back_as_0_and_255(path):
    write_mask(path, np.eye(3, dtype=bool))
    with PIL.Image.open(path) as picture:
        assert np.array(picture).tolist() == (np.eye(3) * 255).tolist()
    assert read_mask(path).tolist() == np.eye(3, dtype=bool).tolist()
    assert read_record(path) is None
    assert read_image(path).spacing_mm is None


def test_jpeg_is_refused(tmp_path):
    with pytest.raises(WorkbenchError, match="JPEG is lossy"):
        write_mask(tmp_path / "mask.jpg", MASK)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("foreground", [1, 100, 255])
def test_the_foreground_value_can_be_chosen(foreground, path):
    write_mask(path, MASK, foreground=foreground)
    assert np.unique(read_image(path).pixels).tolist() == [0, foreground]
    np.testing.assert_array_equal(read_mask(path), MASK)
    with pytest.raises(WorkbenchError, match="from 1 to 255"):
        write_mask(path, MASK, foreground=0)


@pytest.mark.parametrize("spacing", [(0.0403, 0.0403), (1.2, 1.201199), (0.000125, 30.0)])
def test_spacing_and_record_are_kept_exactly_and_always_in_the_same_bytes(spacing, path):
    write_mask(path, MASK, spacing_mm=spacing, record=RECORD)
    first = path.read_bytes()
    assert (read_image(path).spacing_mm, read_record(path)) == (spacing, RECORD)
    with PIL.Image.open(path) as picture:
        assert picture.info["dpi"] == pytest.approx([25.4 / side for side in spacing[::-1]], 0.02)
    write_mask(path, np.asfortranarray(MASK), spacing_mm=spacing, record=RECORD)
    assert path.read_bytes() == first


def test_labels_are_lossless_or_refused(path):
    for count in (300, 70_000):
        labels = np.arange(count, dtype=np.int32).reshape(100, -1)
        if count > 65535 and path.suffix == ".png":
            with pytest.raises(WorkbenchError, match=r"69,999\. Use \.tif"):
                write_labels(path, labels)
        else:
            write_labels(path, labels)
            np.testing.assert_array_equal(read_image(path).pixels, labels)


def test_a_picture_keeps_its_colours(path):
    write_picture(path, RGB)
    np.testing.assert_array_equal(read_image(path).pixels, RGB)
    write_picture(path.with_suffix(".jpg"), RGB)
    assert np.abs(read_image(path.with_suffix(".jpg")).pixels.astype(int) - RGB).mean() < 2


def coloured(paint, ground):
    return np.where(MASK[..., None], paint, ground).astype(np.uint8)


def palette(*colours):
    return pillow(MASK.astype(np.uint8), "PNG", np.array(colours, np.uint8))


ACCEPTED = {
    "0 and 1": lambda: png(MASK.astype(np.uint8), 8),
    "0 and 255 in 16 bits": lambda: png(LIGHT.astype(np.uint16), 16),
    "0 and 65535": lambda: png(MASK * np.uint16(65535), 16),
    "1-bit": lambda: png(MASK, 1),
    "1-bit MinIsWhite": lambda: tiff(~MASK, photometric="miniswhite"),
    "dark red palette": lambda: palette((0, 0, 0), (128, 0, 0)),
    "colour map palette": lambda: palette((68, 1, 84), (253, 231, 37)),
    "blue on black": lambda: png(coloured((0, 0, 255), 0), 8),
    "black on a clear layer": lambda: pillow(coloured((0, 0, 0, 255), 0), "PNG"),
    "opaque RGBA": lambda: pillow(LIGHT, "PNG", mode="RGBA"),
    "labels": lambda: png(MASK * np.arange(32, dtype=np.uint8) // 8, 8),
    "JPEG": lambda: pillow(np.where(MASK, 250, 3).astype(np.uint8), "JPEG"),
    "probabilities": lambda: tiff(np.where(MASK, 0.8, 0.2).astype(np.float32)),
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_masks_are_accepted_as_people_have_them(name, saved):
    np.testing.assert_array_equal(read_mask(saved(ACCEPTED[name]()), MASK.shape), MASK)


def test_a_soft_edge_is_cut_half_way(saved):
    half = np.broadcast_to(np.arange(32) >= 16, (24, 32))
    soft = gaussian_filter(half * np.uint8(255), 2)
    np.testing.assert_array_equal(read_mask(saved(png(soft, 8))), half)


@pytest.mark.parametrize("pixels", [255 - LIGHT, coloured((255, 0, 0), 255)], ids=["black", "red"])
def test_a_switch_reads_marks_on_white(pixels, saved):
    np.testing.assert_array_equal(read_mask(saved(png(pixels, 8)), inverted=True), MASK)


@pytest.mark.parametrize("value", [0, 1, 255])
def test_a_flat_mask_is_empty_or_full(value, saved):
    mask = read_mask(saved(png(np.full((2, 2), value, np.uint8), 8)))
    assert mask.tolist() == [[value > 0] * 2] * 2


def test_a_size_mismatch_names_both_sizes(saved):
    with pytest.raises(WorkbenchError, match="is 32 x 24 pixels, but the image is 640 x 480"):
        read_mask(saved(png(LIGHT, 8)), (480, 640))
