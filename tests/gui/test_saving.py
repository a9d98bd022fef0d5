"""Folders, odd files, and never losing work."""

import os
import subprocess
import sys

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from workbench.gui.widgets.form import Form
from workbench.model.inspection.file import load_inspection

WINDOW = """
import os, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from workbench.gui.window import application
from workbench.gui.window.main_window import MainWindow

start = MainWindow.start
def scripted(window, paths):
    start(window, paths)
    workspace, timer = window.context.workspace, QTimer(window, interval=20)
    timer.timeout.connect(lambda: window.context.live.opened and step(window, workspace))
    timer.start()
MainWindow.start = scripted
{}
sys.exit(application.run([Path(name) for name in sys.argv[1:]], 500))
"""


def run_window(step, home, *paths):
    script = WINDOW.format(step).replace(
        "sys.exit(", f"application.home_folder = lambda: Path({str(home)!r})\nsys.exit("
    )
    command = [sys.executable, "-c", script, *map(str, paths)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, env=os.environ)


def test_a_folder_is_listed_in_natural_order_and_keeps_the_recipe(
    launch, save_png, plate, tmp_path
):
    for name in ("weld10", "weld2", "weld1"):
        save_png(f"films/{name}.png", plate[0][:, : 590 + int(name[4:])])
    (tmp_path / "films" / "weld3.png").write_bytes(b"")
    operator = launch(tmp_path / "films")
    model = operator.window.files.model()
    names = [model.index(row).data().splitlines()[0] for row in range(4)]
    assert names == [f"weld{n}.png" for n in (1, 2, 3, 10)]
    thumbnail = model.index(1).data(Qt.ItemDataRole.DecorationRole).toImage()
    assert thumbnail.pixelColor(2, 2).alpha() == 255
    assert not operator.workspace.unsaved
    operator.command("weld-kittler")
    operator.key("R")
    operator.drag_image((50, 50), (300, 150))
    recipe = operator.recipe
    operator.key("PgDown")
    assert operator.recipe == recipe and operator.mask().shape == (200, 592)
    operator.command("Clear regions")
    operator.key("PgDown")
    assert "weld3.png" in operator.view.notice()
    files = operator.window.files
    operator.click(files.viewport(), files.visualRect(model.index(0)).center())
    assert operator.recipe == recipe


def test_a_dump_opens_through_the_dialog_that_its_message_offers(operator, plate, tmp_path):
    (tmp_path / "dump.bin").write_bytes(b"head" + plate[0].astype(">u2").tobytes())
    operator.will_choose(tmp_path / "dump.bin")
    operator.key("Ctrl+O")

    def fill(dialog):
        fields = dialog.findChild(Form).fields
        for name, text in (("width", "600"), ("height", "200"), ("offset", "4")):
            fields[name].box.setFocus()
            fields[name].box.selectAll()
            QTest.keyClicks(fields[name].box, text)
            fields[name].box.editingFinished.emit()
        QTest.keyClick(fields["byte_order"].box, Qt.Key.Key_Down)

    operator.will_press("Open", fill)
    operator.press_button(operator.context.banner, "Open as a raw dump…")
    assert np.array_equal(operator.live.opened.image.pixels, plate[0])


def test_closing_with_unsaved_work_asks(operator, tmp_path):
    operator.will_press("Cancel")
    operator.key("Ctrl+Q")
    assert operator.window.isVisible()
    operator.will_press("Save")
    operator.will_choose(tmp_path / "kept")
    operator.key("Ctrl+Q", settle=False)
    operator.wait(operator.window.isHidden)
    assert load_inspection(tmp_path / "kept.inspection").recipe.method == "otsu"


def test_a_save_that_fails_keeps_the_window_and_the_work(operator, tmp_path):
    (tmp_path / "gone").mkdir()
    operator.will_choose(tmp_path / "gone" / "job")
    operator.key("Ctrl+S")
    operator.command("Bright defects")
    (tmp_path / "gone").rename(tmp_path / "elsewhere")
    operator.will_press("Save")
    operator.key("Ctrl+Q")
    assert "job.inspection" in operator.message
    assert operator.window.isVisible() and operator.workspace.unsaved


def test_a_moved_image_is_located_and_a_changed_one_reported(
    operator, launch, save_png, plate, tmp_path
):
    operator.will_choose(tmp_path / "job")
    operator.key("Ctrl+S")
    (tmp_path / "plate.png").rename(tmp_path / "moved.png")
    again = launch(tmp_path / "job.inspection")
    assert "no longer there" in again.message
    again.will_choose(tmp_path / "moved.png")
    again.press_button(again.context.banner, "Locate…")
    assert np.array_equal(again.mask(), operator.mask()) and again.message == ""
    save_png("plate.png", plate[0][::-1])
    assert "plate.png has changed" in launch(tmp_path / "job.inspection").message


def test_work_is_offered_back_after_a_crash(launch, save_png, plate, tmp_path):
    step = f"""
def step(window, workspace):
    workspace.set_manual(99)
    if list(Path({str(tmp_path)!r}).glob("home/autosave/*.autosave")):
        os._exit(9)
"""
    assert run_window(step, tmp_path / "home", save_png("plate.png", plate[0])).returncode == 9
    operator = launch()
    assert "plate.png" in operator.message
    operator.press_button(operator.context.banner, "Restore")
    assert operator.live.final().thresholds == (99,) and operator.workspace.unsaved
    assert launch().message == ""  # that work now belongs to a window that is alive


def test_quitting_in_the_middle_of_work_is_clean(save_png, plate, tmp_path):
    step = """
from workbench.algorithms.registry import METHODS
rounds = []
def step(window, workspace):
    rounds.append(1)
    workspace.compare([entry.id for entry in METHODS][len(rounds) % 2 :: 2])
    if len(rounds) == 20:
        assert window.context.jobs.pending
        window.shut_down()
"""
    done = run_window(step, tmp_path / "home", save_png("plate.png", plate[0]))
    assert done.returncode == 0 and "Traceback" not in done.stderr
    assert not (tmp_path / "home" / "errors.log").exists()


def test_an_unexpected_error_is_shown_and_logged_and_the_window_stays(tmp_path):
    step = """
from PySide6.QtWidgets import QPushButton, QApplication
def step(window, workspace):
    if not window.faults.isVisible():
        raise RuntimeError("<b>boom</b>")
    window.faults.findChildren(QPushButton)[0].click()
    print(window.isVisible(), QApplication.clipboard().text())
    window.shut_down()
"""
    done = run_window(step, tmp_path)
    assert done.returncode == 0 and done.stdout.startswith("True")
    assert "RuntimeError: <b>boom</b>" in done.stdout
    assert "RuntimeError: <b>boom</b>" in (tmp_path / "errors.log").read_text()


def test_the_layout_is_remembered(operator, launch):
    splitter = operator.window.tabs.parent()
    handle = splitter.handle(1)
    operator.drag(handle, handle.rect().center(), handle.rect().center() - QPoint(0, 90))
    height = operator.window.tabs.height()
    assert height > 270
    operator.window.shut_down()
    assert abs(launch().window.tabs.height() - height) < 10
