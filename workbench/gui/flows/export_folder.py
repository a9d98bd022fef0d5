"""Where exports go: beside the folder of the films, so that they do not join the films."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs


class ExportFolder:
    def __init__(self, context: WindowContext) -> None:
        self._context = context
        self._chosen: dict[Path | None, Path] = {}
        """The operator's latest choice, for each folder of films."""

    def choose(
        self, title: str, name: str, filters: Sequence[str], confirm: bool = True
    ) -> Path | None:
        source = self._context.workspace.inspection.entry.path
        films = source and source.parent
        folder, made = self._chosen.get(films), False
        if folder is None and films is not None:
            folder, made = _beside(films)
        path = dialogs.choose_target(self._context, title, name, filters, confirm, folder)
        if made and folder is not None and not (path and path.parent == folder):
            with suppress(OSError):
                folder.rmdir()
        if path is not None:
            self._chosen[films] = path.parent
        return path


def _beside(films: Path) -> tuple[Path | None, bool]:
    """The folder, and whether it is new: a file dialog can start only in one that exists."""
    places = [films.parent / f"{films.name}-exports"] * (films not in (films.parent, Path.home()))
    for folder in (*places, films / "exports"):
        with suppress(OSError):
            existed = folder.is_dir()
            folder.mkdir(exist_ok=True)
            return folder, not existed
    return None, False
