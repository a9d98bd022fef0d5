"""A number that can be typed or stepped, and may be left empty."""

import math

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox

from workbench.gui import wording


class NumberBox(QAbstractSpinBox):
    """What is typed is passed on unchecked, so that the model can say what is wrong with it."""

    edited = Signal(object)
    """A number, None for an empty box, or the text if it is no number."""

    def __init__(
        self,
        *,
        low: float | None = None,
        high: float | None = None,
        whole: bool = False,
        unit: str = "",
        empty: str = "",
    ) -> None:
        super().__init__()
        self.low = -math.inf if low is None else low
        self.high = math.inf if high is None else high
        self.step: float | None = 1 if whole else None
        self.start: float = max(self.low, 0)
        """Where stepping begins in an empty box."""
        self._unit, self._shown = unit, ""
        self._value: float | None = None
        self.lineEdit().setPlaceholderText(empty)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.editingFinished.connect(self._finish)

    def show_value(self, value: float | tuple[float, ...] | None) -> None:
        self._value = None if isinstance(value, tuple) else value
        parts = value if isinstance(value, tuple) else () if value is None else (value,)
        text = " x ".join(wording.number(part, 6) for part in parts)
        shown = f"{text} {self._unit}".strip() if parts else ""
        if shown != self._shown or not self.lineEdit().isModified():
            self._shown = shown
            if shown != self.text():
                self.lineEdit().setText(shown)

    def keep_what_is_typed(self) -> None:
        """For a box in a dialog, which has no model to show its value back to it."""
        self.editingFinished.disconnect(self._finish)
        self.edited.connect(self.show_value)

    def set_unit(self, unit: str) -> None:
        self._unit = unit

    def typed(self) -> float | str | None:
        text = self.text().strip().removesuffix(self._unit).strip()
        try:
            value = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            return text or None
        return int(value) if value.is_integer() else value

    def stepBy(self, steps: int) -> None:
        typed = self.typed() if self.lineEdit().isModified() else self._value
        if isinstance(typed, float | int):
            step = self.step or wording.round_step(abs(typed) / 25 or 0.1)
            value = min(max(round(typed + steps * step, 9), self.low), self.high)
        else:
            value = self.start
        self.lineEdit().setModified(False)
        self.edited.emit(value)

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        flags = QAbstractSpinBox.StepEnabledFlag
        return flags.StepUpEnabled | flags.StepDownEnabled

    def sizeHint(self) -> QSize:
        return QSize(
            self.fontMetrics().horizontalAdvance("0000 px") + 32, super().sizeHint().height()
        )

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def _finish(self) -> None:
        if self.text() != self._shown:
            typed = self.typed()
            self.lineEdit().setText(self._shown)  # it stays so if the model refuses the new value
            self.edited.emit(typed)
