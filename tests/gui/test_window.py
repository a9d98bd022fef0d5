"""The window's frame: its size, the toolbar, the status bar and the keyboard."""

import pytest
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QGraphicsView,
    QLineEdit,
    QSlider,
    QToolButton,
    QWidget,
)

from workbench.gui.view.canvas import Canvas


@pytest.mark.parametrize("width", [1366, 1100, 960, 300])
def test_export_stays_in_a_narrow_window(launch, save_png, plate, width):
    operator = launch(*(save_png(name, plate[0]) for name in ("a.png", "b.png")))
    operator.tab("Indications")
    operator.key("B")
    operator.window.resize(width, 600)
    operator.settle()
    toolbar = operator.window.toolbar
    export = toolbar.findChild(QToolButton, "primary")
    assert export.isVisible() and toolbar.rect().contains(export.geometry())
    assert operator.window.width() <= max(width, 960)


def test_the_status_bar_calibrates_and_enter_hands_the_keyboard_back(operator):
    operator.click(operator.window.status.calibration)
    assert operator.context.commands["Calibrate"].isChecked()
    operator.key("0, ., 2, Return")
    assert operator.recipe.spacing_mm == (0.2, 0.2)
    assert operator.window.status.calibration.text() == "0.2 mm/px"
    assert QApplication.focusWidget() is operator.view
    assert operator.context.commands["Pan"].isChecked()
    operator.key("I")
    assert operator.context.display.inverted


def test_every_control_has_a_name_for_a_screen_reader(operator):
    operator.command("weld-kittler")
    operator.key("B")
    nameless = set()
    for tabs in (operator.window.tabs, operator.window.side_tabs):
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            operator.settle()
            for widget in operator.window.findChildren(QWidget):
                if widget.isVisible() and is_control(widget) and not name_of(widget):
                    nameless.add(f"{type(widget).__name__} in {type(widget.parent()).__name__}")
    assert not nameless, " ".join(nameless)


def is_control(widget):
    whole = QAbstractButton | QAbstractSpinBox | QComboBox | QLineEdit | QSlider | Canvas
    whole |= QAbstractItemView | QGraphicsView
    return isinstance(widget, whole) and not isinstance(widget.parent(), whole)


def name_of(widget):
    """A drop-down list would pass its present value off as its name."""
    if isinstance(widget, QComboBox):
        return widget.accessibleName()
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


def test_a_method_can_be_found_and_ticked_by_keys(operator):
    operator.key("Ctrl+F")
    picker = operator.window.picker
    assert picker.height() > 600 and picker.advice.text()
    QTest.keyClicks(picker.search, "rosin")
    while QApplication.focusWidget() is not picker.tree:
        operator.key("Tab")
    operator.key("Home, Down")
    assert picker.tree.currentItem() is picker.items["rosin"]
    operator.key("Space")
    assert "rosin" in operator.workspace.comparison.ticked
    assert not operator.context.display.mask_hidden
