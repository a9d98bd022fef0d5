"""Tabs whose content is made when first shown, so that the window starts quickly."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QTabWidget, QWidget

from workbench.gui.widgets.accessibility import name_controls
from workbench.gui.widgets.controls import column, holding


class LazyTabs(QTabWidget):
    def __init__(self, makers: Mapping[str, Callable[[], QWidget]]) -> None:
        super().__init__()
        self._makers = dict(makers)
        self._pages: dict[str, QWidget] = {}
        for name in makers:
            self.addTab(holding(column()), name)
        self.currentChanged.connect(lambda index: self.page(self.tabText(index)))

    def page(self, name: str) -> QWidget:
        if name not in self._pages:
            page = self._pages[name] = self._makers[name]()
            name_controls(page, name)
            frame = self.widget(list(self._makers).index(name))
            if frame is not None and (layout := frame.layout()) is not None:
                layout.addWidget(page)
                page.show()  # now, so that it is filled before a command uses it
        return self._pages[name]

    def bring_up(self, name: str) -> QWidget:
        self.setTabVisible(index := list(self._makers).index(name), True)
        self.setCurrentIndex(index)
        return self.page(name)
