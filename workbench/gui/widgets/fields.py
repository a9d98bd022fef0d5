"""One editor for each kind of parameter."""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSlider, QWidget

from workbench.algorithms.parameters import GREY, LARGEST_WINDOW, Description
from workbench.gui import wording
from workbench.gui.widgets.controls import Choice, label, row
from workbench.gui.widgets.number_box import NumberBox

_SLIDER_STEPS = 400
_DEFAULT_AT = 0.35


class Field(QWidget):
    edited = Signal(object)
    dragged = Signal(object)
    released = Signal()

    def show_value(self, value: Any) -> None:
        raise NotImplementedError


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class NumberField(Field):
    """With both bounds it has a slider, bent so that values near the default get the room."""

    def __init__(self, described: Description) -> None:
        super().__init__()
        window = described.kind == "window"
        low, high = (2, LARGEST_WINDOW) if window else (described.low, described.high)
        self._whole = described.kind != "number"
        unit = "" if described.unit == GREY else described.unit
        empty = "not set" if described.optional else ""
        self.box = NumberBox(low=low, high=high, whole=self._whole, unit=unit, empty=empty)
        self.box.edited.connect(self.edited)
        self.slider: QSlider | None = None
        if low is None or high is None or described.optional:
            self.setLayout(row(self.box))
            return
        usual = (described.default - low) / (high - low)
        self._bend = max(1.0, math.log(usual or 0.01) / math.log(_DEFAULT_AT))
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_SLIDER_STEPS)
        self.slider.setPageStep(_SLIDER_STEPS // 20)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self.released)
        self.setLayout(row(self.slider, self.box))

    def show_value(self, value: Any) -> None:
        if self.slider is not None and self.slider.isSliderDown():
            return
        self.box.show_value(value)
        if self.slider is not None:
            single = max(value) if isinstance(value, tuple) else value
            share = max(single - self.box.low, 0) / (self.box.high - self.box.low)
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(share ** (1 / self._bend) * _SLIDER_STEPS))

    def _slide(self, position: int) -> None:
        low, high = self.box.low, self.box.high
        value = low + (high - low) * (position / _SLIDER_STEPS) ** self._bend
        value = min(max(round(value) if self._whole else float(f"{value:.3g}"), low), high)
        self.box.show_value(value)
        held = self.slider is not None and self.slider.isSliderDown()
        (self.dragged if held else self.edited).emit(value)


class SwitchField(Field):
    def __init__(self, described: Description) -> None:
        super().__init__()
        self.box = QCheckBox(wording.title(described.name))
        self.box.clicked.connect(lambda: self.edited.emit(self.box.isChecked()))
        self.setLayout(row(self.box))

    def show_value(self, value: Any) -> None:
        self.box.setChecked(value)


class ChoiceField(Field):
    def __init__(self, described: Description) -> None:
        super().__init__()
        items: list[tuple[object, str]] = [(None, "not set")] * described.optional
        self.box = Choice([*items, *((one, one) for one in described.choices)], self.edited.emit)
        self.setLayout(row(self.box))

    def show_value(self, value: Any) -> None:
        self.box.show_value(value)


class IntervalField(Field):
    """Emptying either end unsets the interval; typing one end of an unset one sets both."""

    def __init__(self, described: Description) -> None:
        super().__init__()
        self._value: tuple[float, float] | None = None
        self.boxes = NumberBox(whole=True, empty="all"), NumberBox(whole=True, empty="all")
        self.boxes[0].edited.connect(lambda end: self._set(0, end))
        self.boxes[1].edited.connect(lambda end: self._set(1, end))
        self.setLayout(row(self.boxes[0], label("to", muted=True), self.boxes[1]))

    def show_value(self, value: Any) -> None:
        self._value = value
        for box, end in zip(self.boxes, value or (None, None), strict=True):
            box.show_value(end)

    def _set(self, index: int, end: Any) -> None:
        ends = list(self._value or (end, end))
        ends[index] = end
        self.edited.emit(None if end is None else tuple(ends))


class NumbersField(Field):
    def __init__(self, described: Description) -> None:
        super().__init__()
        self.box = QLineEdit(placeholderText="such as 1, 3")
        self.box.editingFinished.connect(self._finish)
        self.setLayout(row(self.box))

    def show_value(self, value: Any) -> None:
        self.box.setText(", ".join(map(str, value or ())))

    def _finish(self) -> None:
        if self.box.isModified():
            self.box.setModified(False)
            self.edited.emit(self.box.text().replace(",", " ").split() or None)


FIELDS: dict[str, Callable[[Description], Field]] = {
    "switch": SwitchField,
    "integer": NumberField,
    "number": NumberField,
    "window": NumberField,
    "choice": ChoiceField,
    "interval": IntervalField,
    "numbers": NumbersField,
}
