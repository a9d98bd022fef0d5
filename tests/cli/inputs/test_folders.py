"""What a batch takes from a folder."""

from pathlib import Path

import numpy as np
import pytest
from pydicom import dcmread, uid
from pydicom.fileset import FileSet

from tests.cli.inputs.scene import DEEP, A, B, film, masked, put
from tests.films import contents, table
from tests.formats.dicom_files import dicom
from tests.formats.forms import fits, his, pillow
from workbench.formats.listing import list_images

CR = dicom(DEEP, SOPClassUID=uid.ComputedRadiographyImageStorage)
PIXEL_DATA, FIRST_OF_THE_PICTURE = b"\xe0\x7f\x10\0", b"\x28\0\x02\0"


def without_picture(kind):
    return dicom(DEEP, SOPClassUID=kind).partition(FIRST_OF_THE_PICTURE)[0]


def batch(workbench, *given):
    ended = workbench("batch", *(given or ["films"]), "-o", "out", "--jobs", "1")
    return ended, sorted(contents(Path("out/masks")))


def test_detectors_formats_are_taken_and_the_rest_is_named(workbench):
    put("films/a.png", film()), put("films/b.his", his(DEEP)), put("films/c.fits", fits(film()))
    put("films/d.hnc", b"VARIAN" * 99), put("films/Thumbs.db", b"?")
    ended, masks = batch(workbench)
    assert (ended.status, masks) == (0, ["a.png", "b.png", "c.png"])
    assert ended.err == "Skipped 1 file that holds no film that can be read: d.hnc.\n"


def test_what_a_server_or_a_system_keeps_for_itself_is_left_alone(workbench):
    for name in ("a.png", "lot 2/b.png", "@eaDir/a.png/SYNOPHOTO_THUMB_M.jpg", "@Recycle/old.png"):
        put(f"films/{name}", film())
    for name in ("#recycle", "$RECYCLE.BIN", "System Volume Information", "__MACOSX", "#snapshot"):
        put(f"films/lot 2/{name}/old.png", film())
    ended, masks = batch(workbench)
    assert (ended.status, masks, ended.err) == (0, ["a.png", "lot 2/b.png"], "")
    for name in ("#3", "@home", "recycled steel"):
        assert put(f"films/{name}/c.png", film()) in list_images("films", recursive=True)


@pytest.mark.parametrize("given", [["films"], ["films/a.dcm", "films/b.dcm", "films/SR1"]])
def test_a_sound_file_without_a_picture_is_no_failure(workbench, given):
    put("films/a.dcm", CR)
    put("films/b.dcm", without_picture(uid.GrayscaleSoftcopyPresentationStateStorage))
    put("films/SR1", without_picture(uid.BasicTextSRStorage))
    ended, masks = batch(workbench, *given)
    assert (ended.status, masks) == (0, ["a.png"]) and "b.dcm, SR1" in ended.err


def test_an_image_without_its_pixels_is_a_failure(workbench):
    put("films/a.dcm", CR), put("films/b.dcm", CR.partition(PIXEL_DATA)[0])
    ended, masks = batch(workbench)
    assert (ended.status, masks) == (1, ["a.png"])


def test_our_own_exports_are_no_films_unless_they_are_all_there_is(workbench):
    extras = "--labels", "films/a-labels.tif", "--overlay", "films/a-overlay.png"
    workbench("mask", put("films/a.png", film()), "-o", "films/mask.png", *extras)
    ended, masks = batch(workbench)
    assert masks == ["a.png"] and "Skipped 3 files" in ended.err
    Path("films/a.png").unlink()
    assert "mask.png" in batch(workbench)[1]


@pytest.mark.parametrize(("image", "mask"), [("jpg", "png"), ("png", "tif")])
def test_an_image_and_a_mask_with_one_stem_are_a_pair(workbench, image, mask):
    for name, defects in (("a", A), ("b", B)):
        put(
            f"films/{name}.{image}", pillow(film(defects), image.replace("jpg", "jpeg"), quality=95)
        )
        put(f"films/{name}.{mask}", defects * np.uint8(255))
    ended, _ = batch(workbench, "films", "--references", "films")
    rows = [(row["file"], row["dice"]) for row in table(Path("out/summary.csv"))]
    assert (rows, ended.err) == ([(f"a.{image}", "1.0"), (f"b.{image}", "1.0")], "")


def test_two_films_with_one_stem_are_no_pair_and_the_remedy_is_named(workbench):
    put("films/a.tif", film()), put("films/a.png", film())
    ended, masks = batch(workbench, "films", "--references", "films")
    assert len(masks) == 2 and "_mask" in ended.err


def disc(count):
    """A medium with so many images, whose names were put into lower case."""
    medium = FileSet()
    for number in range(count):
        dataset = dcmread(put("one.dcm", CR))
        dataset.update({"PatientID": "W-17", "StudyID": "1", "Modality": "CR", "SeriesNumber": 1})
        dataset.update({"StudyDate": "20260304", "StudyTime": "1200", "InstanceNumber": number})
        dataset.update({"StudyInstanceUID": "1.2", "SeriesInstanceUID": "1.3"})
        dataset.SOPInstanceUID = f"1.4.{number}"
        medium.add(dataset)
    medium.write(Path("disc").absolute())
    for path in sorted(Path("disc").rglob("[PSI]*"), reverse=True):
        path.rename(path.with_name(path.name.lower()))
    return Path("disc/DICOMDIR")


def test_a_dicomdir_stands_for_the_images_that_it_lists(workbench):
    directory = disc(2)
    put("disc/viewer/logo.png", film())
    ended, masks = batch(workbench, directory)
    assert (ended.status, len(masks)) == (0, 2)
    assert list_images("disc") == list_images(directory)
    assert "lists 2 images" in workbench("info", directory).err
    list_images(directory)[0].unlink()
    assert batch(workbench, directory)[0].status == 1


def test_a_dicomdir_of_one_image_is_that_image(workbench):
    assert np.array_equal(masked(workbench, disc(1))[0], A | B)
