"""Regions, retouching, measuring and reviewing."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit

from workbench.formats.masks import read_mask, read_record
from workbench.model.live import products


def write_in_cell(operator, key, text):
    operator.key(key)
    QTest.keyClicks(QApplication.focusWidget(), text)
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    operator.settle()


def test_a_whole_inspection_is_reported_saved_and_reopened(operator, launch, tmp_path):
    operator.command("weld-kittler")
    operator.key("R")
    operator.drag_image((30, 20), (570, 180))
    operator.will_press("Calibrate", lambda d: QTest.keyClicks(d.findChild(QAbstractSpinBox), "40"))
    operator.context.commands["Calibrate"].trigger()
    operator.drag_image((100, 40), (500, 40))
    assert operator.recipe.spacing_mm == pytest.approx((0.1, 0.1), rel=0.01)
    operator.key("B")
    operator.drag_image((300, 150), (330, 150))
    operator.key("V")
    operator.click_image(100, 100)
    page = operator.window.tabs.page("Indications")
    assert page.isVisible() and page.table.row == 0
    write_in_cell(operator, "Y", "pore")
    write_in_cell(operator, "Shift+Y", "=1+1 <b>x</b>")
    operator.key("C")
    assert (
        operator.context.viewport.part.contains(250, 60)
        and operator.context.viewport.part.width() < 200
    )
    operator.key("X")
    operator.press_button(page, "Limits")
    operator.type_into(page.limits.fields["length"].box, "10")
    assert operator.live.get(products.FINDINGS).flagged.tolist() == [False, False, False, True]
    assert "Over a limit" in dict(operator.view.tags())

    operator.will_press("Export…", lambda d: QTest.keyClicks(d.findChild(QLineEdit), "Level II"))
    operator.will_choose(tmp_path / "report.pdf")
    operator.key("Ctrl+P")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    operator.will_choose(tmp_path / "table.csv")
    operator.command("Table of indications")
    with (tmp_path / "table.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["verdict"] for row in rows] == ["confirmed", "rejected", "open", "open"]
    assert rows[0]["type"] == "pore" and rows[0]["note"].endswith("=1+1 <b>x</b>")
    operator.will_choose(tmp_path / "mask.png")
    operator.key("Ctrl+E")
    mask = read_mask(tmp_path / "mask.png")
    assert mask[150, 315] and mask[100, 100] and not mask[60, 250]
    bar_mm = mask[134, 350:].sum() * operator.recipe.spacing_mm[1]
    assert float(rows[3]["length_mm"]) == pytest.approx(bar_mm, abs=0.1)
    assert read_record(tmp_path / "mask.png")["edited"] is True
    operator.will_choose(tmp_path / "job")
    operator.key("Ctrl+S")

    again = launch(tmp_path / "job.inspection")
    assert np.array_equal(again.mask(), mask)
    assert again.workspace.inspection.inspector == "Level II"
    assert again.live.get(products.FINDINGS).reviews == operator.live.get(products.FINDINGS).reviews
    assert not again.workspace.unsaved


def test_the_histogram_follows_a_region_while_it_is_dragged(operator):
    def counted():
        return operator.live.get(products.DISTRIBUTION).histogram.counts.sum()

    operator.key("R")
    operator.drag_image(
        (50, 50), (150, 150), before_release=lambda: operator.wait(lambda: counted() < 11_000)
    )
    region, steps = operator.recipe.regions[0], operator.workspace.history.undo_label
    assert counted() == region.width * region.height and steps == "change region"
    operator.drag_image((100, 50), (130, 60))
    moved = operator.recipe.regions[0]
    assert (moved.x, moved.y) == pytest.approx((region.x + 30, region.y + 10), abs=2)
    operator.drag_image((moved.x, moved.y), (20, 20))
    grown = operator.recipe.regions[0]
    assert grown.x + grown.width == moved.x + moved.width and grown.x == pytest.approx(20, abs=1)
    centre = grown.outline().mean(axis=0)
    turning = (grown.x + grown.width + 20 / operator.view.scale, centre[1])
    operator.drag_image(turning, centre + 50)
    assert operator.recipe.regions[0].angle == pytest.approx(45, abs=2)
    assert operator.recipe.regions[0].outline().mean(axis=0) == pytest.approx(centre, abs=0.02)


def test_regions_of_each_shape_join_leave_out_and_have_their_own_thresholds(operator):
    operator.key("Shift+R")
    operator.drag_image((60, 60), (140, 140))
    operator.key("G")
    for corner in ((350, 100), (560, 100), (560, 180), (350, 180)):
        operator.click_image(*corner)
    operator.key("Return")
    operator.command("Draw regions to leave out")
    operator.key("R")
    operator.drag_image((440, 115), (460, 160))
    mask = operator.mask()
    assert mask[100, 100] and mask[134, 400] and not mask[134, 450] and not mask[60, 250]
    panel = operator.window.pipeline.regions
    operator.click(panel.options.fields["separate_regions"].box, QPointF(6, 8))
    assert len(operator.live.final().thresholds) == 2
    operator.press_button(panel.rows[2], "Remove this region")
    assert operator.mask()[134, 450]


def test_a_region_off_the_image_says_so(operator, save_png, plate):
    operator.key("R")
    operator.drag_image((400, 50), (500, 150))
    operator.will_choose(save_png("short.png", plate[0][:, :300]))
    operator.key("Ctrl+O")
    assert "region is empty or lies off the image" in operator.view.notice()
    operator.command("Clear regions")
    assert operator.view.notice() == "" and operator.mask().any()


def test_hand_edits_survive_a_change_of_threshold(operator):
    operator.key("Shift+B")
    operator.drag_image((450, 120), (450, 150))
    operator.key("J")
    operator.click_image(100, 100)
    operator.type_into(operator.histogram.threshold, "95")
    mask = operator.mask()
    assert mask[134, 400] and not mask[134, 450] and not mask[85:115, 85:115].any()
    operator.click_image(100, 100)
    assert operator.mask()[100, 100]


def test_a_clean_part_says_that_nothing_was_found(launch, save_png, plate):
    operator = launch(save_png("clean.png", plate[0][:, 270:370]))
    assert not operator.mask().any()
    assert "Nothing was found" in dict(operator.view.tags())


def test_the_profile_shows_a_local_methods_varying_threshold(operator):
    operator.workspace.choose("sauvola")
    operator.key("P")
    operator.drag_image((20, 100), (100, 100), (180, 100))
    page = operator.window.tabs.page("Profile")
    operator.type_into(page.line_width, "9")
    (distances, values), cuts = page.values.getData(), page.cuts.getData()[1]
    assert distances[-1] == pytest.approx(160, abs=2)
    assert values[80] == pytest.approx(80, abs=4) and values[5] == pytest.approx(150, abs=4)
    assert cuts[80] < cuts[5] - 15


def test_a_typed_calibration_may_have_unequal_sides(operator):
    page = operator.tab("Indications")
    assert "Sizes are in pixels" in page.summary.text()
    info = operator.tab("Image")
    operator.type_into(info.across, "0,1")
    operator.type_into(info.down, "0.2")
    assert operator.live.get(products.FINDINGS).indications.area[2] == pytest.approx(140 * 8 * 0.02)
    operator.type_into(info.down, "-1")
    assert "above 0" in operator.message and operator.recipe.spacing_mm == (0.2, 0.1)


def test_a_hundred_thousand_rows_are_sorted_and_selected(launch, save_png):
    pixels = np.full((800, 2000), 200, np.uint8)
    pixels[::4, ::4] = pixels[400:402, 1000] = 50
    operator = launch(save_png("specks.png", pixels))
    operator.command("plain")
    table = operator.tab("Indications").table
    assert table.model().rowCount() == 100_000
    header = table.horizontalHeader()
    for _ in range(2):
        operator.click(header.viewport(), QPointF(header.sectionPosition(2) + 20, 8))
    operator.key("W")
    assert operator.context.display.selected == (400, 1000)
