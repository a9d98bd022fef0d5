"""Colours for a dark reading room."""

from collections.abc import Sequence
from functools import cache

from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from workbench.gui.glyphs import GlyphIcon

CANVAS = "#0d0f12"
BASE = "#15181d"
WINDOW = "#1d2127"
RAISED = "#2b313a"
LINE = "#39414d"
TEXT = "#dde2e8"
MUTED = "#98a2b0"
DISABLED = "#5d6672"
ACCENT = "#3d84d6"
WARNING = "#f0b445"
ERROR = "#ff7b6b"
REGION = "#7fd4ff"
CONFIRMED = "#2cc295"

# Okabe and Ito's and Tol's colours, which stay apart for colour-blind eyes.
TILE_COLOURS = (
    "#ff9f1c",
    "#56b4e9",
    "#2cc295",
    "#e08ac0",
    "#f0e442",
    "#ee6b3b",
    "#8f9bff",
    "#bbcc33",
    "#99ddff",
    "#ffaabb",
)
HIT, MISS, FALSE_MARK = "#56b4e9", "#f0e442", "#ee6b3b"
CLASS_COLOURS = ("#5e3c99", "#3d84d6", "#2cc295", "#f0e442", "#ee6b3b")

_STYLE = f"""
QToolBar {{ border: 0; border-bottom: 1px solid {CANVAS}; padding: 2px 4px; spacing: 1px; }}
QToolBar::separator {{ background: {LINE}; width: 1px; margin: 5px 6px; }}
QToolButton {{ border: 0; border-radius: 4px; padding: 3px 4px; }}
QToolButton:hover {{ background: {LINE}; }}
QToolButton:checked {{ background: #2a4a70; }}
QToolButton::menu-indicator {{ image: none; }}
QToolButton#primary {{ background: {ACCENT}; color: white; padding: 3px 10px; }}
QToolButton#primary:disabled {{ background: {RAISED}; color: {DISABLED}; }}
QFrame#bar {{ background: {RAISED}; }}
QToolButton#heading {{ font-weight: 600; text-align: left; }}
QCheckBox::indicator:unchecked, QTreeView::indicator:unchecked {{
    width: 11px; height: 11px; border: 1px solid {DISABLED}; border-radius: 2px;
}}
QLabel#muted {{ color: {MUTED}; }}
QSplitter::handle, QMainWindow::separator {{ background: {CANVAS}; width: 3px; height: 3px; }}
QTabWidget::pane {{ border: 0; }}
QTabBar::tab {{ color: {MUTED}; padding: 4px 10px; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {TEXT}; border-bottom-color: {ACCENT}; }}
QTabBar::tab:hover {{ color: {TEXT}; }}
QAbstractItemView, QScrollArea {{ border: 0; }}
QHeaderView::section {{ background: {WINDOW}; color: {MUTED}; border: 0; padding: 3px 6px; }}
QTableView::item {{ padding: 0 3px; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QMenu {{ border: 1px solid {LINE}; }}
QStatusBar {{ border-top: 1px solid {CANVAS}; }}
QStatusBar::item {{ border: 0; }}
QToolTip {{ background: {RAISED}; color: {TEXT}; border: 1px solid {LINE}; padding: 4px; }}
"""


def apply(application: QApplication) -> None:
    application.setStyle("Fusion")
    role, palette = QPalette.ColorRole, QPalette(QColor(RAISED), QColor(WINDOW))
    for roles, colour in (
        ((role.Base,), BASE),
        ((role.AlternateBase,), "#191d23"),
        ((role.Text, role.WindowText, role.ButtonText), TEXT),
        ((role.PlaceholderText,), DISABLED),
        ((role.Highlight,), "#2f619c"),
        ((role.Accent, role.Link), ACCENT),
        ((role.HighlightedText,), "#ffffff"),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(DISABLED))
    application.setPalette(palette)
    application.setStyleSheet(_STYLE)


@cache
def icon(name: str, colour: str = TEXT) -> QIcon:
    """One of the Material Design icons."""
    return QIcon(GlyphIcon(name, colour, DISABLED))


def translucent(colour: str, alpha: int) -> QColor:
    faded = QColor(colour)
    faded.setAlpha(alpha)
    return faded


class VariantColours:
    """A variant keeps its colour for as long as it is shown, and a new one gets the least used."""

    def __init__(self) -> None:
        self._given: dict[int, str] = {}

    def follow(self, ids: Sequence[int]) -> None:
        self._given = {id: self._given[id] for id in ids if id in self._given}
        for id in ids:
            if id not in self._given:
                self._given[id] = min(TILE_COLOURS, key=list(self._given.values()).count)

    def __getitem__(self, id: int) -> str:
        return self._given.get(id, MUTED)
