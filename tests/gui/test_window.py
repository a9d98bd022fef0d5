"""The window's frame: its size, the toolbar, the status bar and the keyboard."""

import pytest
from PySide6.QtWidgets import QApplication, QToolButton


@pytest.mark.parametrize("width", [1366, 1100, 960, 300])
def test_export_stays_in_a_narrow_window(operator, width):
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
    operator.key("I")
    assert operator.context.display.inverted
