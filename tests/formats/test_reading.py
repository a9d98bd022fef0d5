import json
import os
import struct
import tracemalloc
from contextlib import contextmanager

import imagecodecs
import numpy as np
import PIL.Image
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pydicom import uid

from tests.formats.dicom_files import dicom
from tests.formats.forms import (
    DEEP,
    FORMS,
    GREY,
    RGB,
    fits,
    his,
    pillow,
    plain_tiff,
    png,
    pnm,
    tiff,
    written,
)
from workbench import WorkbenchError, read_image, segment
from workbench.formats.raw import RawLayout
from workbench.formats.reading import UnknownFormat


@contextmanager
def peak_memory():
    peak = []
    tracemalloc.start()
    try:
        yield peak
    finally:
        peak.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_its_pixels_at_full_depth(name, read):
    form = FORMS[name]
    image = read(form.make())
    assert (image.pixels.shape, image.pixels.dtype) == (form.pixels.shape, form.pixels.dtype)
    assert (image.bits, image.frames, image.spacing_mm) == (form.bits, 1, None)
    assert image.pixels.flags.c_contiguous
    assert (image.stated_range is None) == (form.bits == form.pixels.itemsize * 8)
    if form.error:
        assert np.abs(image.pixels.astype(float) - form.pixels).mean() <= form.error
    else:
        np.testing.assert_array_equal(image.pixels, form.pixels)


@pytest.mark.parametrize("name", FORMS)
def test_a_cut_off_file_never_gives_a_partial_picture(name, read):
    data = FORMS[name].make()
    whole = read(data).pixels
    for share in (0.02, 0.3, 0.6, 0.9, 0.98):
        try:
            pixels = read(data[: int(len(data) * share)]).pixels
        except WorkbenchError as error:
            assert "шов 溶接 1.txt" in str(error)
        else:  # only what follows the picture was lost
            np.testing.assert_array_equal(pixels, whole)


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.filterwarnings("ignore")  # as the reader does outside pytest
@settings(max_examples=12, suppress_health_check=list(HealthCheck))
@given(random=st.randoms(use_true_random=True))
def test_a_corrupt_file_gives_an_image_or_a_message(name, read, random):
    data = bytearray(FORMS[name].make())
    reach = min(random.choice([40, 400, len(data)]), len(data))
    for _ in range(random.randint(1, 6)):
        data[random.randrange(reach)] = random.choice([0, 255, random.randrange(256)])
    try:
        image = read(data[: random.choice([None, random.randrange(len(data))])], max_megapixels=1)
    except WorkbenchError as error:
        assert "шов 溶接 1.txt" in str(error)
    else:
        assert image.pixels.size
        assert image.pixels.shape[2:] in ((), (3,))


@pytest.mark.filterwarnings("ignore")
def test_the_public_files_give_their_expected_results(shared):
    folder = shared / "formats"
    expectations = json.loads((folder / "expected.json").read_text())
    assert len(expectations) >= 60
    for name, expected in expectations.items():
        if "refuse" in expected:
            with pytest.raises(WorkbenchError, match="no picture"):
                read_image(folder / name)
            continue
        image = read_image(folder / name)
        assert image.shape == (expected["height"], expected["width"]), name
        assert (image.frames, image.bits) == (expected["frames"], expected["bits"]), name
        assert image.spacing_mm == (expected["spacing_mm"] and tuple(expected["spacing_mm"])), name
        assert (image.to_stored[0] < 0) == expected["inverted"], name
        reference = np.load(folder / "reference" / f"{name.replace('/', '__')}.npz")["image"]
        assert image.pixels.shape == reference.shape, name
        if expected["lossy"]:
            assert np.abs(image.pixels.astype(float) - reference).mean() <= 1, name
        else:
            ranks = [np.unique(each, return_inverse=True)[1] for each in (image.pixels, reference)]
            assert np.array_equal(*ranks), name


def test_what_is_no_image_is_named_with_the_cause(tmp_path, saved):
    for path, cause in [
        (tmp_path / "gone.png", "gone.png: .*(no such file|cannot find|not found)"),
        (tmp_path, "it is a folder"),
        (saved(b"", "empty.tif"), "empty.tif: the file is empty"),
        (saved(png(GREY, 8)[:-40], "cut.png"), "cut.png: the file is cut off"),
    ]:
        with pytest.raises(WorkbenchError, match=cause) as caught:
            read_image(path)
        assert not isinstance(caught.value, UnknownFormat)


@pytest.mark.parametrize(
    "data",
    [b"%PDF-1.7", b"BMW parts list, 2024\n", b"P1 weld notes", bytes(5000), b"\x08\0" * 3000],
    ids=["PDF", "like BMP", "like PBM", "zeros", "like DICOM"],
)
def test_foreign_content_is_an_unknown_format(data, read):
    with pytest.raises(UnknownFormat, match="not an image in a known format"):
        read(data)


def patched(data, marker, offset, layout, *values):
    data = bytearray(data)
    struct.pack_into(layout, data, data.index(marker) + offset, *values)
    return data


SIDE = 60_000
OVERSIZE = {
    "PNG": lambda: png(GREY, 8, size=(SIDE, SIDE)),
    "TIFF": lambda: plain_tiff(bytes(10), SIDE, SIDE, 8),
    "DICOM": lambda: dicom(GREY, Rows=SIDE, Columns=SIDE),
    "deflated DICOM": lambda: dicom(
        np.zeros((5000, 5000), np.uint8),
        syntax=uid.DeflatedExplicitVRLittleEndian,
        Rows=SIDE,
        Columns=SIDE,
    ),
    "JPEG in DICOM": lambda: patched(
        dicom(GREY, syntax=uid.JPEGBaseline8Bit), b"\xff\xc0", 5, ">HH", SIDE, SIDE
    ),
    "JPEG": lambda: patched(pillow(GREY, "JPEG"), b"\xff\xc0", 5, ">HH", SIDE, SIDE),
    "JP2": lambda: patched(imagecodecs.jpeg2k_encode(GREY), b"\xff\x51", 6, ">II", SIDE, SIDE),
    "BMP": lambda: patched(pillow(GREY, "BMP"), b"BM", 18, "<ii", SIDE, SIDE),
    "GIF": lambda: patched(pillow(GREY, "GIF"), b"GIF", 6, "<HH", SIDE, SIDE),
    "HIS": lambda: his(DEEP, size=(SIDE, SIDE)),
    "FITS": lambda: fits(GREY, NAXIS1=SIDE, NAXIS2=SIDE),
    "PGM": lambda: b"P5 60000 60000 255 ",
    "NumPy": lambda: written(np.save, GREY).replace(b"(37, 45), }      ", b"(60000, 60000), }"),
}


@pytest.mark.parametrize("name", OVERSIZE)
def test_an_oversize_image_is_refused_from_its_header(name, saved):
    path = saved(OVERSIZE[name]())
    with pytest.raises(WorkbenchError, match=r"60000 x 60000 .* 3,600 megapixels.* 500"):
        read_image(path)
    with peak_memory() as peak, pytest.raises(WorkbenchError):
        read_image(path)
    assert peak[0] < 20e6


def test_the_limit_can_be_set(read):
    with pytest.raises(WorkbenchError, match="too large"):
        read(png(GREY, 8), max_megapixels=0.001)
    assert read(png(GREY, 8), max_megapixels=0.002).shape == GREY.shape


@pytest.mark.parametrize("suffix", ["tif", "png"])
def test_a_scan_of_250_megapixels_opens_and_is_held_once(suffix, saved):
    scan = np.zeros((10_000, 25_000), np.uint8)
    scan[-1, -1] = 7
    if suffix == "tif":
        data = tiff(scan, photometric="miniswhite", compression="zstd", rowsperstrip=64)
    else:
        data = imagecodecs.png_encode(scan, 1, filter=imagecodecs.PNG.FILTER.NONE)
    del scan
    with peak_memory() as peak:
        pixels = read_image(saved(data)).pixels
    assert pixels.shape == (10_000, 25_000)
    assert pixels[-1, -2:].tolist() == ([255, 248] if suffix == "tif" else [0, 7])
    assert peak[0] < 1.2 * pixels.nbytes


@pytest.mark.parametrize("format", ["TIFF", "PNG", "JPEG", "YCbCr TIFF"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_is_applied_and_turns_the_spacing(format, orientation, read):
    exif = PIL.Image.Exif()
    exif[274] = orientation
    options = {"format": "TIFF", "mode": "YCbCr"} if " " in format else {"format": format}
    flat = read(pillow(RGB, **options)).pixels
    image = read(pillow(RGB, **options, exif=exif, dpi=(254, 508)))
    mirrored = flat[:, ::-1]
    expected = {
        1: flat,
        2: mirrored,
        3: np.rot90(flat, 2),
        4: np.rot90(mirrored, 2),
        5: np.rot90(mirrored),
        6: np.rot90(flat, -1),
        7: np.rot90(mirrored, -1),
        8: np.rot90(flat),
    }
    np.testing.assert_array_equal(image.pixels, expected[orientation])
    assert image.spacing_mm == ((0.05, 0.1) if orientation < 5 else (0.1, 0.05))


@pytest.mark.parametrize("format", ["TIFF", "PNG", "JPEG", "BMP"])
@pytest.mark.parametrize(("dpi", "spacing"), [(72, None), (96, None), (635, (0.04, 0.04))])
def test_only_a_real_resolution_is_a_spacing(format, dpi, spacing, read):
    assert read(pillow(GREY, format, dpi=(dpi, dpi))).spacing_mm == spacing


def test_exif_gives_a_scanners_resolution_but_not_a_cameras(read):
    exif = PIL.Image.Exif()
    exif.update({282: 254, 283: 254, 296: 2, 271: "Maker"})
    image = read(pillow(GREY, "JPEG", exif=exif))
    assert (image.spacing_mm, image.fields) == ((0.1, 0.1), (("Make", "Maker"),))
    exif.get_ifd(34665)[33434] = 0.01
    assert read(pillow(GREY, "JPEG", exif=exif)).spacing_mm is None


def test_a_jp2_gives_its_capture_resolution(read):
    data = imagecodecs.jpeg2k_encode(GREY, codecformat="jp2")
    start = data.index(b"jp2h") - 4
    end = start + int.from_bytes(data[start : start + 4])
    box = struct.pack(">I4sI4s4H2b", 26, b"res ", 18, b"resc", 2, 1, 25, 1, 4, 3)
    data = data[:start] + (end - start + 26).to_bytes(4) + data[start + 4 : end] + box + data[end:]
    assert read(data).spacing_mm == (0.05, 0.04)


def test_all_four_values_of_a_16_bit_png_survive(read):
    values = np.array([[0, 256, 32768, 65535]], np.uint16)
    assert read(png(values, 16)).pixels.tolist() == values.tolist()


def test_a_pgm_states_its_own_full_scale(read):
    image = read(pnm(5, DEEP // 66, 1000))
    assert (image.bits, image.stated_range) == (10, (0, 1000))


def test_a_pgm_header_may_end_in_a_windows_line_end(read):
    assert read(b"P5\r\n2 1\r\n255\r\n\1\2").pixels.tolist() == [[1, 2]]
    assert read(b"P5\r2 1\r255\r\n\2").pixels.tolist() == [[10, 2]]


def test_one_picture_gives_one_mask_however_it_was_saved(read):
    files = [
        png(GREY, 8),
        png(GREY * np.uint16(257), 16),
        pillow(GREY, "BMP", mode="RGB"),
        tiff(255 - GREY, photometric="miniswhite"),
        dicom(255 - GREY, PhotometricInterpretation="MONOCHROME1"),
    ]
    expected = segment(GREY).mask
    assert expected.any()
    assert all(np.array_equal(segment(read(data)).mask, expected) for data in files)


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_numpy_stack_has_frames(order, read):
    data = written(np.save, np.array([DEEP, DEEP // 2], order=order))
    image = read(data, 1)
    assert (image.frame, image.frames) == (1, 2)
    np.testing.assert_array_equal(image.pixels, DEEP // 2)
    for frame in (-1, 2):
        with pytest.raises(WorkbenchError, match=f"no frame {frame}; it has frames 0 to 1"):
            read(data, frame)


def test_nothing_is_unpickled(read, tmp_path):
    class Telltale:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    for save in (np.save, np.savez):
        with pytest.raises(WorkbenchError, match="never unpickled"):
            read(written(save, np.array([[Telltale()]])))
    assert not (tmp_path / "unpickled").exists()


def test_a_dump_is_read_by_its_layout(read):
    data = b"head!" + np.array([DEEP, DEEP // 2], ">u2").tobytes()
    layout = RawLayout(width=45, height=37, type="uint16", byte_order="big", offset=5)
    image = read(data, 1, raw=layout)
    assert (image.frames, image.bits) == (2, 16)
    np.testing.assert_array_equal(image.pixels, DEEP // 2)
    with pytest.raises(WorkbenchError, match=r"has 1,000 bytes, but 45 x 37 .* need 3,335"):
        read(data[:1000], raw=layout)
