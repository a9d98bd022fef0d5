import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton

from tests.formats.dicom_files import dicom
from workbench.cli import main

DICONDE = {"SoftwareVersions": "DICONDE21", "PatientName": "Nozzle N3", "PatientID": "W-17"}


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def lines(dialog):
    return {line.accessibleName(): line for line in dialog.findChildren(QLineEdit)}


def press(dialog, text):
    (button,) = (one for one in dialog.findChildren(QPushButton) if one.text() == text)
    button.click()


@pytest.fixture
def films(launch, save_png, plate, tmp_path):
    second = save_png("films/b.png", plate[0][:, :300])
    second.with_name("a.dcm").write_bytes(dicom(plate[0], KVP=160, **DICONDE))
    operator = launch(second.parent)
    operator.command("plain")
    return operator


def test_the_job_comes_from_the_file_and_from_the_last_film(films, save_png, tmp_path):
    logo = save_png("logo.png", np.full((40, 90, 4), (200, 0, 0, 128), np.uint8))

    def fill(dialog):
        assert lines(dialog)["Weld"].text() == "W-17"
        lines(dialog)["Firm"].setText("Prüfwerk <b>")
        lines(dialog)["Procedure"].setText("RT-4 rev. 2")
        press(dialog, "Choose…")

    films.will_press("Export…", fill)
    films.will_choose(logo)
    films.will_choose(tmp_path / "a.pdf")
    films.key("Ctrl+P")
    first = pages(tmp_path / "a.pdf")[0]
    assert first.startswith("Prüfwerk <b> Inspection report a.dcm Job Object Nozzle N3 Weld W-17")
    assert "Procedure RT-4 rev. 2 Source 160.0 kV Result" in first and "Material" not in first
    assert "3 indications are still open" in first
    assert (90, 40) in [one.image.size for one in PdfReader(tmp_path / "a.pdf").pages[0].images]

    films.command("Next image")
    films.will_press("Export…")
    films.will_choose(tmp_path / "b.pdf")
    films.key("Ctrl+P")
    assert "Prüfwerk <b> Inspection report b.png Job Procedure RT-4" in pages(tmp_path / "b.pdf")[0]


def test_a_preview_shows_the_pages_and_signs_nothing(films):
    seen = []

    def look(preview):
        sheets = [one for one in preview.findChildren(QLabel) if one.accessibleName() == "Page"]
        if not sheets:
            QTimer.singleShot(20, lambda: look(preview))
            return
        seen.extend(sheet.pixmap().toImage().pixelColor(2, 2).name() for sheet in sheets)
        QApplication.activeModalWidget().accept()

    films.will_press("Cancel", lambda dialog: press(dialog, "Preview"))
    films.answers.append(look)
    films.key("Ctrl+P")
    assert len(seen) >= 2 and set(seen) == {"#ffffff"}
    assert films.workspace.markup.signature is None


def test_one_report_has_every_image_after_a_page_of_results(films, save_png, plate, tmp_path):
    films.command("Result: repair")
    gone = save_png("films/c.png", plate[0])
    films.window.opening.open([gone])
    films.settle()
    films.workspace.show(0)
    films.settle()
    gone.unlink()

    def fill(dialog):
        dialog.findChild(QLineEdit).setText("QA 7")
        lines(dialog)["Object"].setText("Line 4")
        lines(dialog)["Customer"].setText("Yard 2")

    films.will_press("Export…", fill)
    films.will_choose(tmp_path / "all.pdf")
    films.command("One report of all images")
    first, *rest = pages(tmp_path / "all.pdf")
    assert "3 images Job Customer Yard 2 Results Repair a.dcm W-17; 3 indications" in first
    assert "Open b.png 2 indications" in first and "Not reported c.png Cannot read" in first
    assert "lacks c.png" in films.message
    one, other = (page for page in rest if page.startswith("Inspection report"))
    assert "Object Nozzle N3" in one and "QA 7" in one
    assert "Object Line 4" in other and "QA 7" not in other

    films.will_choose(tmp_path / "work.inspection")
    films.key("Ctrl+S")
    given = f"{tmp_path}/films/a.dcm", "--inspection", f"{tmp_path}/work.inspection"
    assert main(["mask", *given, "-o", f"{tmp_path}/m.png", "--report", f"{tmp_path}/a.pdf"]) == 0
    assert pages(tmp_path / "a.pdf")[0].split(" Page ")[0] == one.split(" Page ")[0]
