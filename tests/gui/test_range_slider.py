import pytest
from PySide6.QtCore import QPoint, Qt

from workbench.gui.widgets.range_slider import RangeSlider


@pytest.mark.parametrize(
    ("start", "by", "ends"),
    [(26, 20, (0.4, 0.6)), (66, -90, (0.2, 0.205)), (46, 90, (0.6, 1)), (26, 90, (0.595, 0.6))],
)
def test_a_drag_moves_one_end_or_both_and_keeps_their_order(qtbot, start, by, ends):
    qtbot.addWidget(slider := RangeSlider())
    slider.resize(112, 20)
    slider.show_ends(0.2, 0.6)
    slider.moved.connect((told := []).append)
    qtbot.mousePress(slider, Qt.MouseButton.LeftButton, pos=QPoint(start, 10))
    qtbot.mouseMove(slider, QPoint(start + by, 10))
    qtbot.mouseRelease(slider, Qt.MouseButton.LeftButton)
    assert told[-1] == pytest.approx(ends)


def test_the_arrow_keys_move_and_widen_the_range(qtbot):
    qtbot.addWidget(slider := RangeSlider())
    slider.show_ends(0.2, 0.6)
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Up):
        qtbot.keyClick(slider, key)
    assert slider.ends == pytest.approx((0.2, 0.64))
