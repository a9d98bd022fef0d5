"""Small widgets, made the same way everywhere. Text in them is never read as markup."""

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QTreeWidget,
    QVBoxLayout,
    QWidget,
)

from workbench.gui.theme import icon

STRETCH = None
"""In `row` and `column`: the spare room goes here."""


def tooltip(text: str) -> str:
    """Tooltips are always markup, so escape the text; the paragraph makes it wrap."""
    return "<p>" + html.escape(text).replace("\n", "<br>") + "</p>" if text else ""


def label(text: str = "", *, muted: bool = False, wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setObjectName("muted" if muted else "")
    return made


def spare_label(*, muted: bool = True) -> QLabel:
    """A label that takes the spare width, and never makes the window wider."""
    made = label(muted=muted)
    made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return made


def button(text: str, tip: str, clicked: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tooltip(tip))
    made.clicked.connect(lambda: clicked())
    return made


def icon_button(name: str, tip: str, clicked: Callable[[], object]) -> QToolButton:
    made = QToolButton()
    made.setIcon(icon(name))
    made.setToolTip(tooltip(tip))
    made.setAccessibleName(tip)
    made.clicked.connect(lambda: clicked())
    return made


def action_button(action: QAction, *, text: bool = False) -> QToolButton:
    """A second way to a command; it shows the command's icon, and its short name if asked."""
    made = QToolButton()
    made.setDefaultAction(action)
    if text and not action.icon().isNull():
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def menu_button(text: str, tip: str, menu: QMenu) -> QToolButton:
    made = QToolButton()
    made.setText(f"{text} ▾")
    made.setToolTip(tooltip(tip))
    made.setMenu(menu)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return made


def show_words(buttons: Iterable[QToolButton], shown: bool) -> None:
    """Where room is short, buttons keep their icons alone."""
    styles = Qt.ToolButtonStyle
    for one in buttons:
        one.setToolButtonStyle(
            styles.ToolButtonTextBesideIcon if shown else styles.ToolButtonIconOnly
        )


def two_columns(first_width: int) -> QTreeWidget:
    """A plain list of names and values."""
    made = QTreeWidget(columnCount=2)
    made.setHeaderHidden(True)
    made.setRootIsDecorated(False)
    made.setUniformRowHeights(True)
    made.setAlternatingRowColors(True)
    made.setColumnWidth(0, first_width)
    return made


class Choice(QComboBox):
    """A drop-down list of (value, text) that tells only of the operator's own choices."""

    def __init__(self, items: Iterable[tuple[object, str]], chosen: Callable[..., object]) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for value, text in items:
            self.addItem(text, value)
        self.activated.connect(lambda index: chosen(self.itemData(index)))

    def show_value(self, value: object) -> None:
        self.setCurrentIndex(self.findData(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the panel must not change what the pointer passes over


def row(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 4) -> QBoxLayout:
    return _fill(QHBoxLayout(), items, margin, spacing)


def column(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 4) -> QBoxLayout:
    return _fill(QVBoxLayout(), items, margin, spacing)


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def clear(layout: QLayout) -> None:
    """Remove and delete the widgets of a layout."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def _fill(
    layout: QBoxLayout, items: Iterable[QWidget | QLayout | None], margin: int, spacing: int
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            ignored = item.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Ignored
            layout.addWidget(item, int(ignored and isinstance(layout, QHBoxLayout)))
    return layout
