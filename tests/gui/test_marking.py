"""Rulers, arrows and notes; types by one key; adding what was missed."""

import numpy as np
import pypdf
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.films import load
from workbench.algorithms.regions.shapes import Rectangle
from workbench.model.inspection.file import load_inspection
from workbench.model.live import products

PINK = [0xFF, 0x9D, 0xF5]


def captions(operator):
    return [mark.caption(operator.recipe.spacing_mm) for mark in operator.workspace.markup.marks]


def will_write(operator, text):
    operator.will_press("OK", lambda dialog: dialog.findChild(QLineEdit).setText(text))


def test_rulers_stay_move_and_are_undone(operator):
    operator.workspace.change_recipe("calibrate", spacing_mm=(0.2, 0.1))
    operator.key("M")
    operator.drag_image((150, 20), (250, 20))
    operator.drag_image((300, 50), (300, 150))
    operator.key("V")

    def lengths():
        return [float(caption.split()[0]) for caption in captions(operator)]

    assert lengths() == pytest.approx([10, 20], abs=0.2)
    operator.drag_image((200, 20), (210, 40))
    assert operator.workspace.markup.marks[0].start == pytest.approx((160, 40), abs=1.5)
    operator.drag_image((300, 150), (300, 100))
    assert lengths() == pytest.approx([10, 10], abs=0.3)
    operator.key("Backspace")
    assert len(lengths()) == 1
    operator.key("Ctrl+Z, Ctrl+Z")
    assert lengths() == pytest.approx([10, 20], abs=0.2)


def test_marks_are_saved_drawn_and_reported(operator, plate, tmp_path):
    operator.key("Shift+M")
    will_write(operator, "<b>Riß")
    operator.drag_image((180, 170), (300, 170))
    will_write(operator, "")
    operator.click_image(500, 40)  # a note without text is none
    will_write(operator, "reshoot")
    operator.click_image(500, 40)
    assert [mark.kind for mark in operator.workspace.markup.marks] == ["arrow", "note"]
    assert np.array_equal(operator.mask(), plate[1])
    operator.will_choose(tmp_path / "o.png")
    operator.command("Overlay picture")
    assert abs(load(tmp_path / "o.png")[168:173, 240].astype(int) - PINK).sum(1).min() < 90
    operator.will_press("Export…")
    operator.will_choose(tmp_path / "r.pdf")
    operator.key("Ctrl+P")
    text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "r.pdf").pages)
    assert "<b>Riß (at x 300, y 170 px)" in text and "reshoot" in text
    operator.will_choose(tmp_path / "w.inspection")
    operator.key("Ctrl+S")
    assert load_inspection(tmp_path / "w.inspection").entry.markup == operator.workspace.markup
    will_write(operator, "crack")
    operator.hover(operator.view, operator.on_image(240, 170))
    operator.click(operator.view, operator.on_image(240, 170), double=True)
    assert captions(operator) == ["crack", "reshoot"]
    assert operator.workspace.markup.signature is None


def test_a_ruler_can_be_drawn_by_keys_alone(operator):
    operator.view.setFocus()
    operator.key("1, M, Shift+Return")
    operator.key("Shift+Right, Shift+Right, Ctrl+Shift+Right, Shift+Return")
    assert captions(operator) == ["21 px"]


def test_one_key_confirms_a_type_and_the_list_takes_other_text(operator):
    operator.key("W, 2")
    operator.key("Y")
    assert QApplication.activePopupWidget().model().rowCount() == 9
    editor = operator.tab("Indications").table.findChild(QLineEdit)
    QTest.keyClicks(editor, "burn-through\r")
    operator.settle()
    reviews = operator.live.get(products.FINDINGS).reviews
    said = [(reviews[row].verdict, reviews[row].kind) for row in (0, 1)]
    assert said == [("confirmed", "2011 gas pore"), ("open", "burn-through")]


@pytest.mark.parametrize("by_box", [False, True])
def test_a_missed_defect_is_added_and_survives_the_threshold(operator, plate, by_box):
    operator.workspace.set_manual(10)
    operator.key("Shift+J")
    operator.drag_image(*([(370, 120), (530, 150)] if by_box else [(450, 133)]))
    bar = plate[1] & (np.arange(600) > 300)
    assert (operator.mask() ^ bar).sum() <= 8
    operator.workspace.set_manual(20)
    operator.settle()
    assert (operator.mask() ^ bar).sum() <= 8


def test_adding_says_why_it_cannot(operator):
    operator.workspace.change_recipe("", regions=(Rectangle(x=0, y=0, width=300, height=200),))
    operator.key("Shift+J")
    operator.click_image(450, 133)
    assert "outside the region" in operator.message and not operator.workspace.markup.strokes


def test_one_dialog_reports_every_finished_image_as_it_was_judged(
    launch, save_png, plate, tmp_path
):
    names = "a/film.png", "b/film.png", "b/changed.png", "b/open.png"
    operator = launch(*(save_png(name, plate[0]) for name in names))
    operator.command("plain")
    for keys in ("W, X", "F7", "PgDown", "F6", "PgDown", "F6", "PgDown"):
        operator.key(keys)
    operator.workspace.set_manual(10)
    save_png("b/changed.png", plate[0][::-1])
    operator.will_press("Export", lambda dialog: dialog.findChild(QLineEdit).setText("QA 7"))
    operator.key("Ctrl+Shift+P")
    reports = (tmp_path / "a-exports").iterdir()
    texts = {path.name: pypdf.PdfReader(path).pages[0].extract_text() for path in reports}
    assert set(texts) == {"film-report.pdf", "film-2-report.pdf"}
    assert all(word in texts["film-report.pdf"] for word in ("Repair", "QA 7", "Indications 2 "))
    assert all(word in texts["film-2-report.pdf"] for word in ("Accepted", "Indications 3 "))
    assert "changed-report.pdf was not written" in operator.message
