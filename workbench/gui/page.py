"""A tab that works only while it can be seen."""

from collections.abc import Collection

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from workbench.gui.context import WindowContext


class Page(QWidget):
    def __init__(self, context: WindowContext, follows: Collection[str]) -> None:
        super().__init__()
        self.context, self._follows = context, follows
        context.live.changed.connect(self._follow)

    def refresh(self) -> None:
        """Show the present state. Called when a kind of product in `follows` arrives."""
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _follow(self, kind: str) -> None:
        if kind == "image" or (kind in self._follows and self.isVisible()):
            self.refresh()
