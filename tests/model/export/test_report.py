import hashlib
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from tests.films import MARKUP
from tests.formats.dicom_files import dicom
from workbench import read_image
from workbench.algorithms.measure.limits import Limits
from workbench.formats.image import Image
from workbench.formats.writers.text_pages import TextPages
from workbench.model.export import report
from workbench.model.export.indications import export_report
from workbench.model.findings.findings import assess, find
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

RECIPE = Recipe("manual").with_values({"upper": 100})


def pages(folder, findings, inspector="", note=""):
    export_report(folder / "r.pdf", findings, inspector=inspector, note=note, date="2026-03-04")
    # pypdf reads the two-byte codes of the CJK font as a zero and a character.
    texts = (page.extract_text().replace("\0", "") for page in PdfReader(folder / "r.pdf").pages)
    return [" ".join(text.split()) for text in texts]


def spotted():
    pixels = np.full((100, 800), 200, np.uint8)
    pixels[20::40, 10::20] = pixels[40, 700:760] = 50
    return pixels


def test_the_record_is_whole_and_users_words_stay_text(tmp_path):
    path = tmp_path / f"{MARKUP}film & 溶接.png"
    path.write_bytes(b"the film")
    recipe = replace(RECIPE, limits=Limits(length=5), spacing_mm=(0.1, 0.1))
    findings = find(Pipeline(Image(spotted(), 8, path=path)), recipe)
    markup = Markup(reviews=findings.reviewed([80], verdict="rejected", note="**not** {nb} 기공"))
    text = pages(tmp_path, assess(findings.survey, recipe, markup), "Łukasz Иванов", "a\x00 <i>")
    for expected in (
        path.name,
        hashlib.sha256(b"the film").hexdigest(),
        "1 indication is longer than 5 mm, up to 6 mm.",
        "edited by hand",
        "px px mm mm mm mm",
        "730 40 73.0 4.0 6.00",
        "upper 100",
        "Łukasz Иванов",
        "a[U+0000] <i>",
        "2026-03-04",
        "claims no compliance",
        "**not** {nb} 기공",
        f"Page 1 of {len(text)}",
    ):
        assert expected in " ".join(text)
    assert sum("Length Width" in page for page in text) >= 2  # the heading is repeated


def test_a_cut_table_says_so_and_keeps_what_is_flagged(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "MOST_ROWS", 3)
    findings = find(Pipeline(spotted()), replace(RECIPE, limits=Limits(length=5)))
    text = " ".join(pages(tmp_path, findings))
    assert "Only 3 of 81 are listed" in text
    assert "Exceeds length" in text


@pytest.mark.parametrize(
    "pixels",
    [
        np.ones((1, 1), np.uint8),
        np.full((4, 4), np.nan),
        np.linspace(-1e-6, 1e-6, 9000).reshape(-1, 1),
        np.arange(60, dtype=np.uint16).reshape(4, 5, 3) * 1000,
    ],
    ids=["flat", "invalid", "thread", "colour"],
)
def test_odd_images_still_give_a_report(tmp_path, pixels):
    assert "sizes are in pixels" in pages(tmp_path, find(Pipeline(pixels), Recipe()))[0]


def test_the_fields_that_identify_the_part_and_the_exposure_are_chosen(tmp_path):
    part = {"PatientName": "Nozzle N3", "PatientID": "W-17", "SoftwareVersions": "DICONDE21"}
    exposure = {"KVP": 160, "AcquisitionDate": "20260301", "ImagerPixelSpacing": [0.1, 0.1]}
    (tmp_path / "a.dcm").write_bytes(dicom(spotted(), **part, **exposure))
    text = pages(tmp_path, find(Pipeline(read_image(tmp_path / "a.dcm")), RECIPE))[0]
    assert "Part Component Name: Nozzle N3; Component ID Number: W-17" in text
    assert "Acquisition Date: 2026-03-01; KVP: 160.0 kV" in text
    assert "at the detector" in text and "SOP" not in text


@pytest.mark.parametrize(
    ("note", "seen"),
    [
        ("Seam אב 12 גד end", ["Seam", "גד", "12", "אב", "end"]),
        ("אב\nSeam גד end", ["אב", "Seam", "גד", "end"]),
        ("אב Seam 12 גד", ["גד", "Seam", "12", "אב"]),
        ("Seam لحام 12 جيد end", ["Seam", "جيد", "12", "لحام", "end"]),
    ],
)
def test_right_to_left_text_stands_in_its_order(tmp_path, monkeypatch, note, seen):
    drawn, cell = [], TextPages.cell

    def noted(self, width, height, text):
        rightward = not self.text_shaping or self.text_shaping["direction"].name == "LTR"
        drawn.append((self.y, self.x, text.split()[:: 1 if rightward else -1]))
        cell(self, width, height, text)

    monkeypatch.setattr(TextPages, "cell", noted)
    pages(tmp_path, find(Pipeline(spotted()), RECIPE), note=note)
    assert [word for *_, words in sorted(drawn) for word in words if word in seen] == seen
