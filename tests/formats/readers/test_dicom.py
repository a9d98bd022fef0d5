import numpy as np
import pytest
from pydicom import uid

from tests.formats.dicom_files import dicom, item
from tests.formats.forms import BILEVEL, DEEP, GREY, LOSSLESS_SYNTAXES, PALETTE, RGB, TWELVE
from workbench import WorkbenchError, segment

CORNERS = np.array([[0, 100], [3000, 4095]], np.uint16)


def stored_values(image):
    slope, offset = image.to_stored
    return image.pixels.astype(float) * slope + offset


@pytest.mark.parametrize("shape", [{}, {"PresentationLUTShape": "INVERSE"}])
def test_monochrome1_is_turned_once(shape, read):
    image = read(dicom(CORNERS, BitsStored=12, PhotometricInterpretation="MONOCHROME1", **shape))
    assert image.pixels.tolist() == [[4095, 3995], [1095, 0]]
    assert image.stated_range == (0, 4095)
    assert stored_values(image)[segment(image, "otsu", polarity="dark").mask].tolist() == [
        3000,
        4095,
    ]


@pytest.mark.parametrize(
    ("slope", "intercept", "dtype"),
    [
        (1, -1024, np.int16),
        (2, 10, np.uint16),
        (-1, 0, np.int16),
        (100, -5, np.int32),
        (0.5, 3, np.float32),
        (1e-6, 1000, np.float64),
    ],
)
def test_a_rescale_is_applied_in_the_smallest_exact_type(slope, intercept, dtype, read):
    image = read(dicom(CORNERS, BitsStored=12, RescaleSlope=slope, RescaleIntercept=intercept))
    assert image.pixels.dtype == dtype
    np.testing.assert_array_equal(image.pixels, CORNERS.astype(float) * slope + intercept)
    assert image.stated_range == (image.pixels.min(), image.pixels.max())
    np.testing.assert_allclose(stored_values(image), CORNERS, atol=1e-5)


@pytest.mark.parametrize("photometric", ["MONOCHROME1", "MONOCHROME2"])
def test_the_window_covers_the_same_pixels_after_rescale_and_inversion(photometric, read):
    fields = {"RescaleSlope": 2, "RescaleIntercept": -100, "PhotometricInterpretation": photometric}
    window = {"WindowCenter": [3000.5, 1], "WindowWidth": [5801, 1]}  # stored 100 to 3000
    image = read(dicom(CORNERS, BitsStored=12, **fields, **window))
    assert list(image.window) == sorted([image.pixels[0, 1], image.pixels[1, 0]])
    assert stored_values(image).tolist() == CORNERS.tolist()


@pytest.mark.parametrize("syntax", LOSSLESS_SYNTAXES)
def test_each_frame_can_be_read(syntax, read):
    frames = [DEEP, DEEP // 2, DEEP // 3]
    data = dicom(*frames, syntax=syntax)
    for index, frame in enumerate(frames):
        image = read(data, index)
        assert image.frames == 3
        np.testing.assert_array_equal(image.pixels, frame)


def test_bits_outside_the_stored_ones_are_dropped(read):
    with_overlay = read(dicom(TWELVE | 0x8000, BitsStored=12))
    in_high_bits = read(dicom(TWELVE << 4, BitsStored=12, HighBit=15))
    np.testing.assert_array_equal(with_overlay.pixels, TWELVE)
    np.testing.assert_array_equal(in_high_bits.pixels, TWELVE)


def test_lossy_ringing_past_the_stored_bits_stays_white(read):
    edge = np.where(BILEVEL, 1030, 0).astype(np.uint16)
    image = read(dicom(edge, syntax=uid.JPEGExtended12Bit, BitsStored=10))
    assert set(image.pixels[BILEVEL > 0]) == {1023}


def test_one_bit_frames_need_not_start_on_a_byte(read):
    frames = [BILEVEL, 1 - BILEVEL]
    bits = np.packbits(frames, bitorder="little").tobytes()
    image = read(dicom(*frames, BitsAllocated=1, BitsStored=1, PixelData=bits), 1)
    np.testing.assert_array_equal(image.pixels, frames[1])


def test_colour_in_planes_and_with_shared_chroma(read):
    planes = np.moveaxis(RGB, 2, 0).tobytes()
    image = read(dicom(RGB, PlanarConfiguration=1, PixelData=planes))
    np.testing.assert_array_equal(image.pixels, RGB)
    red = {"PhotometricInterpretation": "YBR_FULL_422", "PixelData": bytes([76, 77, 85, 255])}
    assert read(dicom(RGB[:1, :2], **red)).pixels.tolist() == [[[254, 0, 0], [255, 1, 1]]]


def test_a_palette_is_looked_up(read):
    table = PALETTE.astype("<u2") * 200
    fields = {"PhotometricInterpretation": "PALETTE COLOR"}
    for name, column in zip(("Red", "Green", "Blue"), table.T, strict=True):
        fields[f"{name}PaletteColorLookupTableDescriptor"] = [256, 0, 16]
        fields[f"{name}PaletteColorLookupTableData"] = column.tobytes()
    np.testing.assert_array_equal(read(dicom(GREY, **fields)).pixels, table[GREY])


@pytest.mark.parametrize(
    ("fields", "spacing"),
    [
        ({"PixelSpacing": [0.1, 0.2], "ImagerPixelSpacing": [1, 1]}, (0.1, 0.2)),
        ({"PixelSpacing": [0, 0], "ImagerPixelSpacing": [0.3, 0.4]}, (0.3, 0.4)),
        ({"NominalScannedPixelSpacing": [0.05, 0.05]}, (0.05, 0.05)),
        ({"PixelSpacing": None}, None),
    ],
)
def test_spacing(fields, spacing, read):
    assert read(dicom(GREY, **fields)).spacing_mm == spacing


def test_a_decimal_comma_is_understood(read):
    data = dicom(GREY, PixelSpacing=[0.25, 0.75]).replace(b"0.25\\0.75", b"0,25\\0,75")
    assert read(data).spacing_mm == (0.25, 0.75)


def test_an_enhanced_file_has_fields_for_each_frame(read):
    shared = item(PixelMeasuresSequence=[item(PixelSpacing=[0.1, 0.2])])
    own = item(
        PixelMeasuresSequence=[item(PixelSpacing=[0.3, 0.4])],
        PixelValueTransformationSequence=[item(RescaleSlope=2, RescaleIntercept=0)],
    )
    groups = {
        "SharedFunctionalGroupsSequence": [shared],
        "PerFrameFunctionalGroupsSequence": [item(), own],
    }
    data = dicom(CORNERS, CORNERS, **groups)
    assert (read(data, 0).spacing_mm, read(data, 0).pixels.max()) == ((0.1, 0.2), 4095)
    assert (read(data, 1).spacing_mm, read(data, 1).pixels.max()) == ((0.3, 0.4), 8190)


def test_diconde_fields_speak_of_the_component(read):
    part = {
        "SpecificCharacterSet": "ISO_IR 192",
        "PatientName": "<b>Düse</b> 管",
        "PatientID": "W-17",
        "EthnicGroup": "S355",
        "PatientOrientation": ["L", "F"],
    }
    medical, diconde = (
        read(dicom(GREY, **part)),
        read(dicom(GREY, **part, SoftwareVersions="DICONDE21")),
    )
    assert (medical.format, diconde.format) == ("DICOM", "DICONDE")
    assert dict(medical.fields)["Patient's Name"] == "<b>Düse</b> 管"
    fields = dict(diconde.fields)
    assert fields["Component Name"] == "<b>Düse</b> 管"
    assert (fields["Component ID Number"], fields["Material Name"]) == ("W-17", "S355")
    assert not any("Patient" in name for name in fields)


def test_a_file_with_no_picture_says_what_it_is(read):
    data = dicom(GREY, SOPClassUID=uid.BasicTextSRStorage)
    with pytest.raises(WorkbenchError, match=r"\(Basic Text SR\) holds no picture"):
        read(data[: data.index(b"\xe0\x7f\x10\0")])


def test_a_video_is_refused_by_name(read):
    with pytest.raises(WorkbenchError, match="video"):
        read(dicom(GREY, syntax=uid.MPEG2MPML))
