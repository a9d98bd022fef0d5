"""Names for a screen reader, taken from what a sighted operator is told."""

from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QGraphicsView,
    QLineEdit,
    QSlider,
    QWidget,
)

_WORDLESS = QAbstractItemView | QAbstractSpinBox | QComboBox | QGraphicsView | QLineEdit | QSlider


def name_controls(root: QWidget, subject: str) -> None:
    """Give each nameless control its tooltip, else its hint, else the subject of `root`."""
    for widget in root.findChildren(QWidget):
        if isinstance(widget, _WORDLESS) and not widget.accessibleName():
            tip = QTextDocumentFragment.fromHtml(widget.toolTip()).toPlainText()
            hint = widget.placeholderText() if isinstance(widget, QLineEdit) else ""
            widget.setAccessibleName(tip or hint or subject)
