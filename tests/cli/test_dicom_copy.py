"""`--dicom`: the copy for the archive."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pydicom import dcmread, uid

from tests.cli.inputs.scene import DEEP, A, B, film, put, scored
from tests.films import contents, load, table
from tests.formats.dicom_files import dicom
from tests.formats.forms import png, tiff
from workbench import read_image

PART = {"PatientName": "Düse", "SpecificCharacterSet": "ISO_IR 100", "StudyInstanceUID": "1.9"}
SOURCES = {
    "plain.dcm": lambda: dicom(DEEP, **PART),
    "JPEG 2000.dcm": lambda: dicom(DEEP, syntax=uid.JPEG2000Lossless, **PART),
    "big endian.dcm": lambda: dicom(DEEP, syntax=uid.ExplicitVRBigEndian, **PART),
    "deflated.dcm": lambda: dicom(DEEP, syntax=uid.DeflatedExplicitVRLittleEndian, **PART),
    "bare.dcm": lambda: dicom(DEEP, syntax=uid.ImplicitVRLittleEndian, bare=True, **PART),
    "grey.png": lambda: png(film(), 8),
    "signed.tif": lambda: tiff(DEEP.astype("i2") - 2600),
    "colour.png": lambda: png(np.dstack([film(), film(), film() // 2]), 8),
}


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"needs {tool}")


@pytest.fixture(params=SOURCES)
def source(request, workbench):
    path = put(request.param, SOURCES[request.param]())
    flags = "--dicom", "copy.dcm", "--spacing", "0.1", "--inspector", "Łukasz"
    assert workbench("mask", path, "-o", "m.png", *flags).status == 0
    return path


def test_the_copy_has_the_same_pixels_and_serves_as_a_reference(source, workbench):
    assert np.array_equal(read_image("copy.dcm").pixels, read_image(source).pixels)
    copy = dcmread("copy.dcm")
    assert np.array_equal(copy.overlay_array(0x6000), A | B)
    assert scored(workbench, A | B, "copy.dcm") == (1, "")
    (evaluation,) = copy.EvaluatorSequence
    assert (evaluation.EvaluatorName, copy.ImageType[0]) == ("Łukasz", "DERIVED")
    first, second = evaluation.IndicationSequence
    assert first.IndicationROISequence[0].GraphicData[:2] == [24, 16]
    assert (second.IndicationNumber, second.IndicationPhysicalPropertySequence[2].NumericValue) == (
        2,
        10.24,
    )
    if source.suffix == ".dcm":
        original = dcmread(source, force=True)
        assert (copy.PixelData, copy.PatientName) == (original.PixelData, "Düse")
        assert copy.StudyInstanceUID == "1.9" and copy.SOPInstanceUID != original.SOPInstanceUID
        assert copy.SourceImageSequence[0].ReferencedSOPInstanceUID == original.SOPInstanceUID
    else:
        assert copy.SOPClassUID == uid.SecondaryCaptureImageStorage
        assert read_image("copy.dcm").spacing_mm == (0.1, 0.1)


@needs("dciodvfy")
def test_the_copy_has_no_error_that_its_source_had_not(source):
    def errors(path):
        said = subprocess.run(["dciodvfy", path], capture_output=True, errors="replace").stderr
        return {line for line in said.splitlines() if line.startswith("Error")}

    if source.stem == "deflated":  # which dciodvfy cannot read
        put(source, SOURCES["plain.dcm"]())
    assert errors("copy.dcm") <= (errors(source) if source.suffix == ".dcm" else set())


@needs("dcm2pnm")
@pytest.mark.parametrize("name", ["plain.dcm", "big endian.dcm", "bare.dcm", "grey.png"])
def test_another_program_draws_the_overlay_on_the_defects(workbench, name):
    workbench("mask", put(name, SOURCES[name]()), "-o", "m.png", "--dicom", "copy.dcm")
    for flags, drawn in ((["+O", "1", "+Omr"], "with.pgm"), (["-O"], "without.pgm")):
        subprocess.run(["dcm2pnm", *flags, "copy.dcm", drawn], check=True)
    assert np.array_equal(load("with.pgm") != load("without.pgm"), A | B)


def test_an_earlier_overlay_and_evaluation_are_kept(workbench):
    workbench("mask", put("a.png", film()), "-o", "m.png", "--dicom", "one.dcm")
    workbench("mask", "one.dcm", "-o", "m.png", "--dicom", "two.dcm", "--roi", "0,0,64,96")
    copy = dcmread("two.dcm")
    assert np.array_equal([copy.overlay_array(0x6000), copy.overlay_array(0x6002)], [A, A | B])
    assert [one.EvaluatorNumber for one in copy.EvaluatorSequence] == [1, 2]


def test_an_overlay_belongs_to_its_frame(workbench):
    put("a.dcm", dicom(film(A), film(B)))
    workbench("mask", "a.dcm", "--frame", "1", "-o", "m.png", "--dicom", "copy.dcm")
    given = "compare", "a.dcm", "--methods", "otsu", "--reference", "copy.dcm", "--json"
    assert workbench(*given, "--frame", "1").json["methods"][0]["dice"] == 1
    assert "not for frame 0" in workbench(*given).err


def test_fractions_are_refused_rather_than_changed(workbench):
    ended = workbench("mask", put("a.tif", tiff(DEEP / 7)), "-o", "m.png", "--dicom", "copy.dcm")
    assert ended.status == 1 and "unchanged" in ended.err and not Path("copy.dcm").exists()


def test_a_batchs_copy_is_the_mask_commands_and_goes_stale_like_a_report(workbench):
    workbench("mask", put("dicom/a.dcm", dicom(DEEP)), "-o", "m.png", "--dicom", "copy.dcm")
    assert workbench("batch", "dicom", "-o", ".", "--dicom").status == 0
    assert contents(Path("dicom_copies")) == {"a.dcm": Path("copy.dcm").read_bytes()}
    workbench("batch", "dicom", "-o", ".", "--polarity", "bright")
    assert table(Path("summary.csv"))[0]["stale"] == "dicom_copies/a.dcm"
