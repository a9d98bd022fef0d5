import threading

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QLineEdit

from workbench.algorithms.measure.limits import Limits
from workbench.formats.masks import read_mask, read_record
from workbench.model import batch


def test_painted_examples_are_tuned_to_a_recipe_that_finds_the_rest(operator, plate):
    operator.command("Bright defects")
    page = operator.tab("Tune")
    operator.click(page.start)
    assert "Paint over" in operator.message
    operator.key("D")
    operator.drag_image((96, 100), (104, 100))
    operator.drag_image((390, 134), (450, 134))
    operator.key("S")
    operator.drag_image((20, 170), (560, 170))
    page.start.click()
    operator.wait(lambda: page.candidates)
    operator.key("Ctrl+.")
    assert page.start.text() == "Tune" and any("Tuned 1" in title for title in operator.tiles)
    operator.key("Ctrl+Z")
    operator.click(page.start)
    assert operator.recipe.options.polarity == "bright"
    (best,) = [tile for title, tile in operator.tiles.items() if title.startswith("Tuned 1")]
    operator.click(best.canvas)
    assert operator.recipe.options.polarity == "dark"
    assert operator.mask()[60, 250] and (operator.mask() != plate[1]).mean() < 0.01


def test_a_sweep_shows_the_score_and_a_point_gets_a_tile(operator, plate):
    operator.command("Take the mask as the reference")
    operator.type_into(operator.tab("Histogram").threshold, "70")
    page = operator.tab("Sweep")
    page.target.setCurrentText("Manual: threshold")
    operator.click(page.run)
    best = max(page.points, key=lambda point: point.dice)
    assert best.dice == 1 and best.indications == 3 and page.points[0].dice < 0.1
    page.plot.grab()
    at = page.plot.box.mapViewToScene(QPointF(best.value, best.dice))
    operator.hover(page.plot.viewport(), at)
    operator.click(page.plot.viewport(), at)
    assert operator.tiles["manual"].name == "Manual, threshold 70"
    assert np.array_equal(operator.mask(), plate[1])


def test_a_command_works_on_a_tab_that_was_never_shown(operator):
    operator.workspace.choose("sauvola")
    operator.command("Sweep a parameter")
    assert len(operator.window.tabs.page("Sweep").points) > 5
    operator.key("W")
    assert operator.context.display.selected is not None


def test_a_folder_is_run_reviewed_and_corrected(operator, save_png, plate, tmp_path):
    save_png("films/less.png", plate[0][:, :300])
    save_png("films/more.png", plate[0])
    (tmp_path / "films" / "torn.png").write_bytes(b"\x89PNG")

    def fill(dialog):
        dialog.findChild(QLineEdit, "Images").setText(str(tmp_path / "films"))
        dialog.findChild(QLineEdit, "Results").setText(str(tmp_path / "out"))

    operator.will_press("Run", fill)
    operator.key("Ctrl+B")
    page, written = operator.window.tabs.page("Folder"), tmp_path / "out" / "masks" / "more.png"
    model = page.table.model()
    assert [model.index(row, 0).data() for row in range(3)] == ["torn.png", "more.png", "less.png"]
    assert np.array_equal(read_mask(written), operator.mask())
    assert len(page.drift.thresholds.points.getData()[0]) == 2

    operator.click(
        page.table.viewport(), page.table.visualRect(model.index(1, 1)).center(), double=True
    )
    assert operator.window.windowTitle().startswith("more.png")
    operator.key("J")
    operator.click_image(100, 100)
    operator.press_button(page, "Save the correction")
    assert not read_mask(written)[100, 100] and read_record(written)["edited"]

    operator.command("weld-kittler")
    operator.will_press("Run", fill)
    operator.will_press("Keep the corrections")
    operator.key("Ctrl+B")
    assert read_record(written)["edited"]
    assert [row.corrected for row in page.rows] == [False, True, False]


def test_a_run_shows_rows_as_they_come_and_closing_asks(
    operator, save_png, plate, tmp_path, monkeypatch
):
    save_png("films/a.png", plate[0][:, :300])
    save_png("films/b.png", plate[0])
    operator.workspace.change_recipe("limit", None, limits=Limits(count=2))
    go_on, run_batch = threading.Event(), batch.run_batch

    def held_after_a_row(request, progress, should_stop):
        def report(state):
            progress(state)
            assert not state.rows or go_on.wait(180)

        return run_batch(request, report, should_stop)

    def fill(dialog):
        dialog.findChild(QLineEdit, "Images").setText(str(tmp_path / "films"))
        dialog.findChild(QLineEdit, "Results").setText(str(tmp_path / "out"))

    monkeypatch.setattr(batch, "run_batch", held_after_a_row)
    operator.will_press("Run", fill)
    operator.key("Ctrl+B", settle=False)
    page = operator.window.tabs.page("Folder")
    try:
        operator.wait(lambda: len(page.rows) == 1)
        operator.will_press("Cancel")
        assert not operator.window.close()
        assert operator.context.jobs.running("batch") and not operator.answers
    finally:
        go_on.set()
    operator.settle()
    model = page.table.model()
    assert [model.index(row, 2).data() for row in range(2)] == ["over limits", "within limits"]


def test_the_window_offers_the_greatest_dimension_and_shows_a_recipes_diameter(operator):
    page = operator.tab("Indications")
    operator.command("Show my limits")
    operator.type_into(page.limits.fields["rounded_length"].box, "20,5")
    assert operator.recipe.limits == Limits(rounded_length=20.5)
    assert not page.limits.fields["diameter"].isVisible()
    operator.workspace.change_recipe("load", None, limits=Limits(diameter=3))
    operator.settle()
    assert page.limits.fields["diameter"].isVisible()


def test_learning_gives_a_tile_and_the_table_has_each_indications_sureness(operator):
    operator.command("contamination")
    operator.key("S")
    operator.drag_image((380, 134), (520, 134))
    before = operator.mask()
    operator.command("Learn from examples")
    assert np.array_equal(operator.mask(), before) and before[134, 450]
    (taught,) = [tile for title, tile in operator.tiles.items() if title.startswith("Taught")]
    operator.click(taught.canvas)
    assert operator.mask()[100, 100] and not operator.mask()[134, 450]
    headings = [column.heading for column in operator.tab("Indications").table.model().columns]
    assert "Sureness" in headings
