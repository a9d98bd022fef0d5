import numpy as np
import pytest

from tests.films import save
from tests.formats.dicom_files import dicom
from tests.gauges import gauge, shadow

LINE, BOX = ("--duplex", "60,200,1340,200"), ("--snr", "670,0,60,40")


@pytest.fixture(scope="module")
def pixels():
    return gauge(shadow(0.08), slope=0)[0]


def test_resolution_and_snr_are_measured_on_the_stored_values(workbench, pixels, tmp_path):
    turned = dicom(pixels, PhotometricInterpretation="MONOCHROME1", PixelSpacing=[0.05, 0.05])
    (tmp_path / "a.dcm").write_bytes(turned)
    ended = workbench("quality", "a.dcm", *LINE, *BOX, "--json")
    found = ended.json
    assert (found["duplex_pair"], found["srb_mm"], ended.err) == (10, 0.1, "")
    assert found["isrb_mm"] == pytest.approx(0.114, rel=0.05)
    assert found["snr"] == pytest.approx(100, rel=0.03)
    assert found["snr_n"] == pytest.approx(found["snr"] * 0.886)
    assert "0.1 mm (D10)" in workbench("quality", "a.dcm", *LINE).out


def test_what_was_not_asked_for_is_null(workbench, pixels, tmp_path):
    save(tmp_path / "a.png", pixels)
    alone = workbench("quality", "a.png", *BOX, "--json").json
    assert [alone[key] for key in ("duplex_pair", "srb_mm", "isrb_mm", "snr_n")] == [None] * 4
    assert workbench("quality", "a.png", *LINE, "--spacing", "0,05", "--json").json["snr"] is None


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        (LINE, 1, "no calibration"),
        (("--duplex", "1370,0,1370,400", "--spacing", "0.05"), 1, "crosses no duplex-wire gauge"),
        (("--duplex", "60,5,9000,5", "--spacing", "0.05"), 1, "leaves the image"),
        (("--snr", "1390,0,20,55"), 1, "leaves the image"),
        (("--snr", "1,2,3"), 2, "four numbers"),
        ((), 2, "Give --duplex"),
    ],
)
def test_a_refusal_has_its_reason(workbench, pixels, tmp_path, flags, status, cause):
    ended = workbench("quality", save(tmp_path / "a.png", pixels), *flags)
    assert ended.status == status and cause in ended.err


def test_snr_of_a_jpeg_gets_a_warning(workbench, tmp_path):
    grain = np.random.default_rng(0).normal(120, 9, (60, 60)).astype(np.uint8)
    ended = workbench("quality", save(tmp_path / "a.jpg", grain), "--snr", "0,0,20,55")
    assert (
        ended.status == 0 and "proportional to the dose, and this image is 8-bit JPEG" in ended.err
    )
