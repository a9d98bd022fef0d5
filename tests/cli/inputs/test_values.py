"""Files whose stored numbers, tables, sizes or layouts are easily misread."""

import struct
from pathlib import Path

import numpy as np
import pytest
from pydicom import uid

from tests.cli.inputs.scene import BORDER, DEEP, A, B, film, masked, put
from tests.films import load
from tests.formats.dicom_files import dicom, item
from tests.formats.forms import behind_a_preview, fits, his, pillow, tiff
from workbench import read_image
from workbench.algorithms.masks.overlay import BLANK_COLOURS

IMAGEJ = "ImageJ=1.54f\n"
GREEN = np.arange(256) * np.array([[0], [257], [0]])
FLOATS = np.linspace(90, 306, DEEP.size, dtype="f4").reshape(DEEP.shape)
SIGNED = np.linspace(-500, 904, DEEP.size).round().reshape(DEEP.shape)
WIDE = np.linspace(20000, 50004, DEEP.size).round().reshape(DEEP.shape)
CR = {"SOPClassUID": uid.ComputedRadiographyImageStorage, "BitsStored": 12}
J2K = uid.JPEG2000Lossless


def imagej(pixels, lines="", **options):
    return tiff(pixels, description=IMAGEJ + lines.replace(",", "\n"), **options)


def lut(entries, first=0, bits=16, kind="OW", order="<"):
    table = item()
    table.add_new("LUTDescriptor", "SS" if first < 0 else "US", [len(entries) % 65536, first, bits])
    words = np.asarray(entries).astype(f"{order}u{bits // 8}")
    table.add_new("LUTData", kind, words.tobytes() if kind == "OW" else words.tolist())
    return [table]


def with_overlay_bit(syntax, bits_stored):
    barred = DEEP.copy()
    barred[40:44] |= 0x8000
    overlay = {(0x6000, 0x100): 16, (0x6000, 0x102): 15}
    fields = item()
    for tag, value in overlay.items():
        fields.add_new(tag, "US", value)
    data = dicom(barred, syntax=syntax, extra=fields)  # coded at 16 bits
    stated = b"\x28\0\x01\x01US\x02\0"
    return data.replace(stated + b"\x10\0", stated + struct.pack("<H", bits_stored))


def with_defined_length(syntax):
    head, _, items = dicom(DEEP, syntax=syntax, **CR).partition(b"OB\0\0\xff\xff\xff\xff")
    return head + b"OB\0\0" + struct.pack("<I", len(items) - 8) + items[:-8]


FALLING = np.arange(4095, -1, -1)
VALUES = {
    "ImageJ palette": (lambda: imagej(film(), colormap=GREEN.astype("u2")), film()),
    "ImageJ MinIsWhite floats": (lambda: imagej(FLOATS, photometric="miniswhite"), FLOATS),
    "ImageJ MinIsWhite": (lambda: imagej(DEEP, photometric="miniswhite"), DEEP),
    "ImageJ signed": (
        lambda: imagej((SIGNED + 32768).astype("u2"), "cf=0,c0=-32768.0,c1=1.0,vunit=Gray Value"),
        SIGNED,
    ),
    "ImageJ parabola": (
        lambda: imagej(film(), "cf=1,c0=1,c1=2,c2=0.5"),
        1 + 2.0 * film() + 0.5 * film().astype(float) ** 2,
    ),
    "ImageJ optical density": (lambda: imagej(film(), "cf=21"), np.log10(255 / film())),
    "modality table": (lambda: dicom(DEEP, ModalityLUTSequence=lut(FALLING), **CR), 4095 - DEEP),
    "modality table as numbers": (
        lambda: dicom(DEEP, ModalityLUTSequence=lut(FALLING, kind="US"), **CR),
        4095 - DEEP,
    ),
    "modality table, big endian": (
        lambda: dicom(
            DEEP, ModalityLUTSequence=lut(FALLING, order=">"), syntax=uid.ExplicitVRBigEndian, **CR
        ),
        4095 - DEEP,
    ),
    "modality table, white is zero": (
        lambda: dicom(
            DEEP, ModalityLUTSequence=lut(FALLING), PhotometricInterpretation="MONOCHROME1", **CR
        ),
        DEEP,
    ),
    "short modality table of bytes": (
        lambda: dicom(SIGNED.astype("i2"), ModalityLUTSequence=lut(range(200), -100, 8)),
        SIGNED.clip(-100, 99) + 100,
    ),
    "falling rescale": (
        lambda: dicom(DEEP, RescaleSlope=-2, RescaleIntercept=8000, **CR),
        8000 - 2 * DEEP,
    ),
    "display table": (lambda: dicom(DEEP, VOILUTSequence=lut(FALLING), **CR), DEEP),
    "overlay bit in JPEG 2000": (lambda: with_overlay_bit(J2K, 12), DEEP),
    "overlay bit among the stored": (lambda: with_overlay_bit(uid.JPEGLSLossless, 16), DEEP),
    "SubIFD": (lambda: behind_a_preview(DEEP), DEEP),
    "JPEG 2000 of a defined length": (lambda: with_defined_length(J2K), DEEP),
    "JPEG-LS of a defined length": (lambda: with_defined_length(uid.JPEGLSLossless), DEEP),
    "HIS": (lambda: his(DEEP), DEEP),
    "FITS": (lambda: fits((WIDE - 32768).astype("i2"), BSCALE=1, BZERO=32768), WIDE),
    "scaled FITS": (lambda: fits(film(), BSCALE="2.5D-1", BZERO=-3), film() / 4 - 3),
}


@pytest.mark.parametrize("name", VALUES)
def test_the_values_are_those_that_the_file_means(name, workbench):
    make, expected = VALUES[name]
    image = read_image(put("film.img", make()))
    np.testing.assert_allclose(image.pixels, expected, rtol=1e-6)
    assert not image.warnings and image.blank is None


def test_dark_marks_what_a_falling_table_stores_as_high(workbench):
    data = dicom(DEEP, ModalityLUTSequence=lut(FALLING), **CR)
    assert np.array_equal(masked(workbench, put("film.dcm", data))[0], ~(A | B))


def test_a_display_table_gives_the_first_contrast(workbench):
    entries = np.interp(range(2000), [300, 400], [0, 65535])
    image = read_image(put("film.dcm", dicom(DEEP, VOILUTSequence=lut(entries, 2000), **CR)))
    assert image.window == (2300, 2400)


def test_an_unknown_calibration_is_named(workbench):
    assert "cf=22" in read_image(put("film.tif", imagej(DEEP, "cf=22"))).warnings[0]


@pytest.mark.parametrize("stack", [his(DEEP, DEEP // 2), fits(np.array([DEEP, DEEP // 2], "i2"))])
def test_a_detectors_stack_has_frames(stack, workbench):
    image = read_image(put("film.img", stack), 1)
    assert image.frames == 2 and np.array_equal(image.pixels, DEEP // 2)


def padded(pixels, value, kind="US", limit=None, **fields):
    extra = item()
    extra.add_new("PixelPaddingValue", kind, value)
    if limit is not None:
        extra.add_new("PixelPaddingRangeLimit", kind, limit)
    return dicom(pixels, extra=extra, **fields)


LIGHT = np.where(BORDER, 0, np.where(A | B, 150, 200)).astype(np.uint8)
ALPHA, ZEROED = ~BORDER * np.uint8(255), DEEP * ~BORDER
GREYS = np.column_stack([np.arange(256, dtype=np.uint8)] * 3)
BLANK = {
    "DICOM padding": lambda: padded(ZEROED, 0, **CR),
    "a range of padding": lambda: padded(np.where(BORDER, DEEP % 5, DEEP), 0, limit=4, **CR),
    "white is zero": lambda: padded(
        4095 - ZEROED, 4095, PhotometricInterpretation="MONOCHROME1", **CR
    ),
    "signed, rescaled, mistyped": lambda: padded(
        np.where(BORDER, -2000, DEEP.astype("i2")), 65536 - 2000, RescaleIntercept=-1024
    ),
    "RGBA PNG": lambda: pillow(np.dstack([LIGHT] * 3 + [ALPHA]), "PNG"),
    "PNG with a clear grey": lambda: pillow(LIGHT, "PNG", transparency=0),
    "PNG with a clear index": lambda: pillow(LIGHT, "PNG", GREYS, transparency=0),
    "GIF": lambda: pillow(LIGHT, "GIF", transparency=0),
    "TIFF with alpha": lambda: pillow(np.dstack([LIGHT, ALPHA]), "TIFF"),
    "TIFF with no-data": lambda: tiff(ZEROED, extratags=[(42113, "s", 0, "0", True)]),
    "FITS": lambda: fits(ZEROED.astype("i2"), BLANK=0),
}


@pytest.mark.parametrize("name", BLANK)
def test_what_is_no_picture_is_neither_counted_nor_marked(name, workbench):
    path = put("film.img", BLANK[name]())
    assert np.array_equal(read_image(path).blank, BORDER)
    assert workbench("info", path, "--json").json["blank"] == BORDER.sum()
    mask, said = masked(workbench, path, "--overlay", "overlay.png")
    assert np.array_equal(mask, A | B) and "4,608 pixels left out" in said
    assert set(map(tuple, load("overlay.png")[-8:, :40].reshape(-1, 3))) == set(BLANK_COLOURS)


def test_a_spare_sample_or_an_unused_alpha_hides_nothing(workbench):
    spare = tiff(np.dstack([LIGHT, ALPHA]), photometric="minisblack", extrasamples=["unspecified"])
    for data in (spare, pillow(np.dstack([LIGHT, 0 * ALPHA]), "PNG")):
        assert read_image(put("film.img", data)).blank is None


def ome(**said):
    return tiff(DEEP, ome=True, metadata=said)


DETECTOR = {"ImagerPixelSpacing": [0.2, 0.2]}
TWICE = {"EstimatedRadiographicMagnificationFactor": 2}
IN_BEAM = item(
    ProjectionPixelCalibrationSequence=[item(ObjectPixelSpacingInCenterOfBeam=[0.07, 0.09])]
)
SPACINGS = {
    "decimal comma": (
        lambda: dicom(DEEP, PixelSpacing=[0.143] * 2).replace(b"0.143", b"0,143"),
        (0.143, 0.143),
        "column\n",
    ),
    "magnified": (lambda: dicom(DEEP, **DETECTOR, **TWICE), (0.1, 0.1), "magnification of 2"),
    "distances": (
        lambda: dicom(DEEP, **DETECTOR, DistanceSourceToDetector=1000, DistanceSourceToPatient=250),
        (0.05, 0.05),
        "magnification of 4",
    ),
    "uncorrected copy": (
        lambda: dicom(DEEP, PixelSpacing=[0.2, 0.2], **DETECTOR, **TWICE),
        (0.1, 0.1),
        "magnification of 2",
    ),
    "corrected already": (
        lambda: dicom(DEEP, PixelSpacing=[0.11, 0.11], **DETECTOR, **TWICE),
        (0.11, 0.11),
        "at the object",
    ),
    "detector alone": (lambda: dicom(DEEP, **DETECTOR), (0.2, 0.2), "at the detector"),
    "centre of the beam": (
        lambda: dicom(DEEP, **DETECTOR, SharedFunctionalGroupsSequence=[IN_BEAM]),
        (0.07, 0.09),
        "centre of the beam",
    ),
    "one side and an aspect": (
        lambda: dicom(DEEP, PixelSpacing=0.1, PixelAspectRatio=[2, 1]),
        (0.2, 0.1),
        "0.2 mm per row",
    ),
    "OME": (lambda: ome(PhysicalSizeX=50, PhysicalSizeY=50), (0.05, 0.05), "0.05 mm"),
    "OME with units": (
        lambda: ome(
            PhysicalSizeX=0.2, PhysicalSizeXUnit="mm", PhysicalSizeY=9e4, PhysicalSizeYUnit="nm"
        ),
        (0.09, 0.2),
        "0.09 mm",
    ),
    "FITS": (lambda: fits(film(), XPIXSZ=50.0, YPIXSZ=50.0), (0.05, 0.05), "at the detector"),
}


@pytest.mark.parametrize("name", SPACINGS)
def test_millimetres_are_the_objects_or_the_user_is_told(name, workbench):
    make, spacing, words = SPACINGS[name]
    assert read_image(put("film.img", make())).spacing_mm == spacing
    assert words in workbench("info", "film.img").out


def test_pixels_that_are_not_square_are_calibrated_by_their_width(workbench):
    path = put("film.dcm", dicom(DEEP, PixelAspectRatio=[3, 2]))
    assert "3 high to 2 wide" in masked(workbench, path, "--spacing", "0.5")[1]
    assert read_image("mask.png").spacing_mm == (0.75, 0.5)


def test_a_dumps_spare_bytes_are_named_and_an_offset_mends_it(workbench):
    given = put("film.raw", bytes(16) + DEEP.tobytes()), "--raw", "128x96"
    for said in (masked(workbench, *given)[1], workbench("compare", *given).err):
        assert "16 spare bytes" in said and "--raw-offset" in said
    mask, said = masked(workbench, *given, "--raw-offset", "16")
    assert np.array_equal(mask, A | B) and said == ""


def test_spare_bytes_are_named_in_a_batchs_row(workbench):
    put("films/a.raw", bytes(16) + DEEP.tobytes())
    ended = workbench("batch", "films", "-o", "out", "--raw", "128x96")
    assert "16 spare bytes" in ended.err and "16 spare bytes" in Path("out/summary.csv").read_text()
    assert "spare bytes" in read_image(put("a.dcm", dicom(DEEP, Rows=90))).warnings[0]
