"""Every command has a menu entry and a tooltip, because this is the only way to make one."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from workbench.gui.theme import icon as themed_icon
from workbench.gui.widgets.controls import tooltip

MENUS = ("&File", "&Edit", "&View", "&Tools", "&Recipe", "&Compare", "&Indications", "&Help")


class Commands:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._menus = {title.lstrip("&"): window.menuBar().addMenu(title) for title in MENUS}
        self._actions: dict[str, QAction] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def all(self) -> list[QAction]:
        return list(self._actions.values())

    def menu(self, path: str) -> QMenu:
        """A menu, or a submenu such as "File/Export", which is made on first use."""
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            self._menus[path] = self.menu(parent).addMenu(title)
        self._menus[path].setToolTipsVisible(True)
        return self._menus[path]

    def separate(self, menu: str) -> None:
        self.menu(menu).addSeparator()

    def add(
        self,
        menu: str,
        text: str,
        tip: str,
        run: Callable[..., object],
        *,
        keys: str = "",
        icon: str = "",
        short: str = "",
        name: str = "",
        checked: bool | None = None,
    ) -> QAction:
        """Add a command, known from then on by `name`, or else by its text without the dots.

        `keys` are shortcuts with spaces between. With `checked` it is a switch, and `run` is given
        its new state. `short` is its text on a button.
        """
        action = QAction(text, self._window)
        shortcuts = [QKeySequence(key) for key in keys.split()]
        action.setShortcuts(shortcuts)
        native = QKeySequence.SequenceFormat.NativeText
        action.setToolTip(tooltip(f"{tip} ({shortcuts[0].toString(native)})" if keys else tip))
        action.setIconText(short or text.rstrip("…"))
        if icon:
            action.setIcon(themed_icon(icon))
        if checked is None:
            action.triggered.connect(lambda: run())
        else:
            action.setCheckable(True)
            action.setChecked(checked)
            action.setIconVisibleInMenu(False)
            action.triggered.connect(lambda: run(action.isChecked()))
        self.menu(menu).addAction(action)
        if self._actions.setdefault(name or text.rstrip("…"), action) is not action:
            raise ValueError(f"There are two commands named {text}")
        return action
