"""Files that are easily misread, as the window shows them."""

import numpy as np
import pytest
import tifffile

from tests.formats.dicom_files import dicom
from workbench.algorithms.masks.overlay import BLANK_COLOURS


def test_nan_is_drawn_as_blank_and_not_as_film(launch, plate, tmp_path):
    pixels = plate[0].astype(np.float32)
    pixels[:80, 300:] = np.nan
    tifffile.imwrite(tmp_path / "gap.tif", pixels)
    operator = launch(tmp_path / "gap.tif")
    operator.command("plain")
    seen = {operator.colour_at(operator.view, x, 50) for x in range(400, 430)}
    assert seen == set(BLANK_COLOURS)
    assert len(set(operator.colour_at(operator.view, 400, 100))) == 1


@pytest.mark.filterwarnings("error")
def test_huge_floats_are_shown_and_previewed(launch, plate, tmp_path):
    np.save(tmp_path / "huge.npy", np.kron(plate[0], np.ones((4, 4))) * 1e200)
    operator = launch(tmp_path / "huge.npy")
    operator.command("plain")
    assert np.array_equal(operator.mask()[::4, ::4], plate[1])


def test_a_doubt_about_an_image_or_a_reference_is_shown(launch, plate, save_png, tmp_path):
    (tmp_path / "a.dcm").write_bytes(dicom(plate[0], PixelAspectRatio=[2, 1]))
    operator = launch(tmp_path / "a.dcm")
    assert "2 high to 1 wide" in operator.message
    operator.will_choose(save_png("truth.png", ~plate[1] * np.uint8(255)))
    operator.command("Load a reference mask")
    assert "Reference is black on white" in operator.message


def test_the_table_is_offered_as_a_workbook_first(operator, tmp_path):
    operator.will_press("Save")
    operator.command("Table of indications")
    (written,) = tmp_path.with_name(f"{tmp_path.name}-exports").iterdir()
    assert (written.name, written.read_bytes()[:2]) == ("plate-indications.xlsx", b"PK")
