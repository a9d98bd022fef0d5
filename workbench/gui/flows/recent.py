"""The files and folders that were opened last."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import tooltip

_MOST = 10


class RecentFiles:
    def __init__(self, context: WindowContext, open: Callable[[Sequence[Path]], None]) -> None:
        self._settings, self._open = context.settings, open
        self.menu = context.commands.menu("File/Open recent")
        self.menu.aboutToShow.connect(self._fill)

    def add(self, path: Path) -> None:
        others = [name for name in self._names() if name != str(path)]
        self._settings.setValue("recent", [str(path), *others][:_MOST])
        self._settings.setValue("folder", str(path if path.is_dir() else path.parent))

    def _names(self) -> list[str]:
        stored = self._settings.value("recent") or []
        return list(stored) if isinstance(stored, list) else [str(stored)]

    def _fill(self) -> None:
        self.menu.clear()
        for path in map(Path, self._names()):
            action = self.menu.addAction(path.name.replace("&", "&&"), partial(self._open, [path]))
            action.setToolTip(tooltip(str(path)))
        if self.menu.isEmpty():
            self.menu.addAction("Nothing yet").setEnabled(False)
