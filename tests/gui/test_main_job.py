"""From opening to export, as an operator does it."""

import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest

from tests.films import MARKUP
from workbench import load_recipe, read_image
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.formats.masks import read_mask, read_record
from workbench.model.live import products


def test_the_first_screen_shows_the_weld_preset_at_work_on_a_labelled_sample(launch):
    operator = launch()
    assert operator.recipe == load_recipe("weld")
    assert "synthetic" in operator.window.windowTitle()
    assert "Synthetic sample" in dict(operator.view.tags())
    assert operator.live.get(products.SCORES.of(operator.active)).dice > 0.7
    assert not operator.workspace.unsaved


def test_the_exported_mask_equals_the_command_lines(launch, save_png, plate, tmp_path):
    path, operator = save_png("plate.png", plate[0]), launch()
    operator.will_choose(path)
    operator.key("Ctrl+O")
    assert operator.window.windowTitle().startswith("plate.png")
    operator.command("weld-kittler")
    operator.key("R")
    operator.drag_image((20, 20), (200, 100), (400, 180))
    operator.click(operator.tiles["valley"].canvas)
    operator.type_into(operator.window.pipeline.enhance.rows[0][1].fields["sigma"].box, "1,5")
    operator.will_choose(tmp_path / "window.png")
    operator.key("Ctrl+E")
    operator.will_choose(tmp_path / "tuned")
    operator.key("Ctrl+R")

    recipe = load_recipe(tmp_path / "tuned.toml")
    assert (recipe.method, recipe.enhance[0].parameters.sigma) == ("valley", 1.5)
    arguments = ["mask", path, "-o", tmp_path / "line.png", "--recipe", tmp_path / "tuned.toml"]
    subprocess.run([sys.executable, "-m", "workbench", *arguments], check=True)
    exported = read_mask(tmp_path / "window.png")
    assert exported[100, 100] and not exported[:, 402:].any()
    assert np.array_equal(exported, read_mask(tmp_path / "line.png"))
    assert np.array_equal(exported, operator.mask())


def test_a_recipe_loads_from_an_exported_mask(operator, tmp_path):
    operator.type_into(operator.histogram.threshold, "101")
    operator.will_choose(tmp_path / "mask.tif")
    operator.key("Ctrl+E")
    operator.command("weld")
    operator.will_choose(tmp_path / "mask.tif")
    operator.key("Ctrl+L")
    assert operator.live.final().thresholds == (101,)


def test_all_compared_masks_are_exported_and_replacing_them_asks(operator, plate, tmp_path):
    operator.will_choose(tmp_path / "all.tif")
    operator.key("Ctrl+Shift+E")
    for method in operator.tiles:
        expected = operator.recipe.with_method(method).run(plate[0]).mask
        assert np.array_equal(read_mask(tmp_path / f"all-{method}.tif"), expected)
    (tmp_path / "all-otsu.tif").write_text("mine")
    operator.will_choose(tmp_path / "all.tif")
    operator.will_press("Cancel")
    operator.key("Ctrl+Shift+E")
    assert (tmp_path / "all-otsu.tif").read_text() == "mine"


def test_an_export_never_overwrites_the_image(operator, plate, tmp_path):
    operator.will_choose(tmp_path / "plate.png")
    operator.will_press("Yes")
    operator.key("Ctrl+E")
    assert "plate.png" in operator.message
    assert np.array_equal(read_image(tmp_path / "plate.png").pixels, plate[0])


def test_the_foreground_value_is_the_operators(operator, tmp_path):
    operator.will_press("OK", lambda dialog: dialog.setIntValue(1))
    operator.command("Foreground value")
    operator.will_choose(tmp_path / "ones.png")
    operator.key("Ctrl+E")
    assert np.unique(read_image(tmp_path / "ones.png").pixels).tolist() == [0, 1]
    assert read_record(tmp_path / "ones.png")["edited"] is False


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        ("Label image", "labels.png", b"\x89PNG"),
        ("Class image", "classes.png", b"\x89PNG"),
        ("Overlay picture", "overlay.png", b"\x89PNG"),
        ("Comparison sheet", "sheet.png", b"\x89PNG"),
        ("ImageJ ROI set", "rois.zip", b"PK"),
        ("COCO JSON", "coco.json", b"{"),
    ],
)
def test_each_export_writes_its_kind_of_file(operator, tmp_path, command, name, start):
    operator.will_choose(tmp_path / name)
    operator.command(command)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_dropped_file_opens_and_joins_the_recent_ones(operator, save_png, plate):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(save_png("сварка & 2.png", plate[0][:100]))])
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    operator.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))
    operator.settle()
    assert operator.live.opened.image.shape == (100, 600)
    menu = operator.window.opening.recent.menu
    menu.aboutToShow.emit()
    assert [action.text() for action in menu.actions()] == ["сварка && 2.png", "plate.png"]
    menu.actions()[1].trigger()
    operator.settle()
    assert operator.live.opened.image.shape == (200, 600)


def test_an_unreadable_file_is_named_and_the_work_stays(operator, tmp_path):
    before, mask = operator.workspace.inspection, operator.mask()
    (tmp_path / f"{MARKUP}cut.png").write_bytes((tmp_path / "plate.png").read_bytes()[:900])
    operator.will_choose(tmp_path / f"{MARKUP}cut.png")
    operator.key("Ctrl+O")
    assert f"{MARKUP}cut.png" in operator.message
    assert operator.context.banner.message.textFormat() == Qt.TextFormat.PlainText
    assert operator.workspace.inspection == before
    assert np.array_equal(operator.mask(), mask)


def test_a_parameter_out_of_range_is_named_and_not_taken(operator):
    operator.workspace.choose("sauvola")
    box = operator.window.pipeline.threshold.form.fields["window"].box
    operator.type_into(box, "1")
    assert "window" in operator.message
    assert box.text() == "32 px"
    operator.type_into(box, "15 x 31")
    assert operator.recipe.parameters().window == (15, 31)


def test_a_slider_drag_is_one_undo_step(operator):
    operator.workspace.choose("niblack")
    before, slider = operator.recipe, operator.window.pipeline.threshold.form.fields["k"].slider
    operator.settle()
    x = slider.value() / slider.maximum() * (slider.width() - 14) + 7
    operator.drag(slider, *(QPointF(x + step, slider.height() / 2) for step in range(0, 40, 5)))
    dragged = operator.recipe
    assert dragged.parameters().k > before.parameters().k
    operator.key("Ctrl+Z")
    assert operator.recipe == before
    operator.key("Ctrl+Shift+Z")
    assert operator.recipe == dragged


def test_steps_are_added_moved_switched_off_and_removed(operator):
    panel = operator.window.pipeline.enhance
    assert panel.hint.isVisible()
    operator.command("Add gaussian")
    assert not panel.hint.isVisible()
    operator.command("Add invert")
    assert operator.mask().mean() > 0.9
    operator.click(panel.rows[1][0], QPointF(6, 8))
    assert operator.mask().mean() < 0.1
    operator.press_button(panel.rows[1][0].parent(), "Do this step earlier")
    steps = [(step.id, step.enabled) for step in operator.recipe.enhance]
    assert steps == [("invert", False), ("gaussian", True)]
    operator.press_button(panel.rows[0][0].parent(), "Remove this step")
    assert [step.id for step in operator.recipe.enhance] == ["gaussian"]


def test_the_picker_searches_ticks_and_activates(operator):
    picker = operator.window.picker
    operator.click(picker.search)
    QTest.keyClicks(picker.search, "PHANSAL")
    assert [name for name, item in picker.items.items() if not item.isHidden()] == ["phansalkar"]
    place = picker.tree.visualItemRect(picker.items["phansalkar"])
    operator.click(picker.tree.viewport(), QPointF(place.left() + 9, place.center().y()))
    assert "phansalkar" in operator.tiles
    assert operator.recipe.method == "otsu"
    operator.click(picker.tree.viewport(), QPointF(place.left() + 90, place.center().y()))
    assert operator.recipe.method == "phansalkar"


def test_every_method_and_step_works_in_the_window(operator):
    operator.workspace.compare(entry.id for entry in METHODS)
    operator.key("K")
    assert set(operator.tiles) == {entry.id for entry in METHODS}
    for _ in METHODS:
        operator.key("N")
        operator.window.grab()
        assert operator.live.current(products.MASK.of(operator.active)) is not None
    operator.key("Ctrl+Shift+T")
    for entry in (*ENHANCEMENTS, *CLEANUPS):
        operator.command(f"Add {entry.id}")
        assert operator.live.current(products.MASK.of(operator.active)) is not None
        operator.key("Ctrl+Z", settle=False)


def test_commands_have_tooltips_and_no_two_share_a_shortcut(operator):
    actions = operator.context.commands.all()
    assert all(action.toolTip().startswith("<p>") for action in actions)
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    assert len(keys) == len(set(keys)) and all(keys)


def test_the_window_fits_a_small_screen_on_every_tab(operator):
    for name in ("Scores", "Indications", "Profile", "Tune", "Sweep", "Folder", "Image"):
        operator.tab(name)
    operator.key("B")
    least = operator.window.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 700


def test_exports_go_beside_the_films_and_never_join_them(launch, save_png, plate, tmp_path):
    film = save_png("films/a.png", plate[0])
    operator = launch(film.parent)
    operator.will_press("Cancel")
    operator.key("Ctrl+E")
    assert not (tmp_path / "films-exports").exists()
    operator.will_press("Save")
    operator.key("Ctrl+E")
    assert read_record(tmp_path / "films-exports" / "a-mask.png")["source"] == "a.png"
    operator.will_choose(film.with_name("chosen.tif"))
    operator.key("Ctrl+E")
    operator.will_press("Save")
    operator.command("Label image")
    assert film.with_name("a-labels.png").exists()  # the operator's choice is kept
    operator.window.opening.open([film.parent])
    operator.settle()
    assert [entry.path for entry in operator.workspace.inspection.entries] == [film]
