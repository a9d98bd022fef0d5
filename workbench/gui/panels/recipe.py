"""The side panel: the recipe's stages in the order that they run."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QToolButton, QWidget

from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.panels.regions import RegionPanel
from workbench.gui.panels.steps import StepsPanel
from workbench.gui.panels.threshold import ThresholdPanel
from workbench.gui.tools.regions import LEAVE_OUT
from workbench.gui.widgets.controls import (
    STRETCH,
    action_button,
    column,
    holding,
    icon_button,
    label,
    row,
    tooltip,
)

_ENHANCE_HINT = (
    "Otsu, Kittler and the like need an even background: add Contrast to noise, or Flatten "
    "background."
)
_SCOPE_TIP = (
    "Which tiles a change here goes to. Ticked methods share their steps; a duplicate has its own."
)
_CLEANUP_HINT = "Add a step to drop specks or to join pieces."


class Section(QWidget):
    """A heading that folds its content away, with a few buttons."""

    def __init__(self, title: str, content: QWidget, *buttons: QWidget) -> None:
        super().__init__()
        self._content = holding(column(content))
        self._content.setContentsMargins(8, 4, 8, 6)
        self._heading = QToolButton()
        self._heading.setObjectName("heading")
        self._heading.setText(title)
        self._heading.setToolTip("Fold or unfold")
        self._heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._heading.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._heading.setIcon(theme.icon("menu-down"))
        self._heading.clicked.connect(self._fold)
        self.scope = label(muted=True)
        self.scope.setContentsMargins(0, 0, 4, 0)
        self.scope.setToolTip(tooltip(_SCOPE_TIP))
        bar = QFrame()
        bar.setObjectName("bar")
        bar.setLayout(row(self._heading, self.scope, *buttons, spacing=0))
        self.setLayout(column(bar, self._content, spacing=0))

    def _fold(self) -> None:
        self._content.setVisible(self._content.isHidden())
        self._heading.setIcon(theme.icon("menu-right" if self._content.isHidden() else "menu-down"))


def _adder(panel: StepsPanel) -> QToolButton:
    adder = icon_button("plus", "Add a step", lambda: None)
    adder.setMenu(panel.menu)
    adder.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return adder


class PipelinePanel(QScrollArea):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self.regions = RegionPanel(context)
        self.enhance = StepsPanel(context, "enhance", ENHANCEMENTS, _ENHANCE_HINT)
        self.threshold = ThresholdPanel(context)
        self.cleanup = StepsPanel(context, "cleanup", CLEANUPS, _CLEANUP_HINT)

        def buttons(*names: str) -> list[QToolButton]:
            return [action_button(context.commands[name]) for name in names]

        shapes = buttons("Rectangle", "Ellipse", "Polygon", LEAVE_OUT, "Find the seam")
        before_after = buttons("Show the enhanced image")
        self._context = context
        self.sections = (
            Section("1  Region", self.regions, *shapes),
            Section("2  Enhance", self.enhance, *before_after, _adder(self.enhance)),
            Section("3  Threshold", self.threshold, *buttons("Reset parameters")),
            Section("4  Clean up", self.cleanup, _adder(self.cleanup)),
        )
        self.setWidget(holding(column(*self.sections, STRETCH, spacing=0)))
        context.workspace.changed.connect(self._show_scopes)
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 24 + 160)

    def _show_scopes(self) -> None:
        comparison = self._context.workspace.comparison
        count = sum(one.linked for one in comparison) if comparison.active.linked else 1
        steps = (
            "this tile"
            if count == 1
            else "all tiles"
            if count == len(comparison)
            else "ticked tiles"
        )
        for section, scope in zip(
            self.sections, ("all tiles", steps, "this tile", steps), strict=True
        ):
            section.scope.setText(scope if len(comparison) > 1 else "")
