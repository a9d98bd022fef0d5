"""What all parts of one window share."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtWidgets import QMainWindow

from workbench.errors import WorkbenchError
from workbench.gui import theme
from workbench.gui.commands import Commands
from workbench.gui.pacing import Pacer
from workbench.gui.view.display import Display
from workbench.gui.view.viewport import Viewport
from workbench.gui.widgets.banner import Banner
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.workspace import Workspace
from workbench.model.live.jobs import Jobs
from workbench.model.live.results import LiveResults
from workbench.model.recipe.file import load_recipe

_STATUS_MS = 6000


class WindowContext(QObject):
    """Panels know this and never each other."""

    _posted = Signal(object)
    fault = Signal(object)
    """An exception that is no fault of the operator's."""
    wants_tab = Signal(str)

    def __init__(self, window: QMainWindow, home: Path, max_megapixels: float) -> None:
        super().__init__(window)
        self.window, self.home = window, home
        self.settings = QSettings(str(home / "settings.ini"), QSettings.Format.IniFormat, self)
        self._posted.connect(self._run_posted, Qt.ConnectionType.QueuedConnection)
        self.jobs = Jobs(self._posted.emit)
        self.workspace = Workspace(Inspection(Comparison.of(load_recipe("weld"))))
        self.colours = theme.VariantColours()
        self.workspace.changed.connect(self._give_colours)
        self.live = LiveResults(self.workspace, self.jobs, max_megapixels)
        self.pacer = Pacer(self.workspace, self.live, self)
        self.display = Display()
        self.viewport = Viewport(self)
        self.commands = Commands(window)
        self.banner = Banner()
        self.jobs.failed.connect(self.report)
        self.live.changed.connect(self._follow_image)

    @property
    def active_colour(self) -> str:
        return self.colours[self.workspace.comparison.active.id]

    def say(self, text: str) -> None:
        """Tell of something that went well."""
        self.window.statusBar().showMessage(text, _STATUS_MS)

    def report_soon(self, error: BaseException) -> None:
        """For any thread, and for the middle of a repaint, where no dialog may open."""
        self.jobs.post(lambda: self.report(error))

    def report(self, error: BaseException) -> None:
        if isinstance(error, WorkbenchError):
            self.banner.warn(str(error))
        elif isinstance(error, MemoryError):
            self.banner.warn("There is not enough memory for this. The open work is unchanged.")
        else:
            self.fault.emit(error)

    def attempt(self, command: Callable[[], object]) -> bool:
        """Run a command that the operator's input may make fail; True if it did not."""
        try:
            command()
        except WorkbenchError as error:
            self.report(error)
            return False
        return True

    def _run_posted(self, function: Callable[[], None]) -> None:
        function()

    def _give_colours(self) -> None:
        self.colours.follow(self.workspace.comparison.ids)

    def _follow_image(self, kind: str) -> None:
        if kind == "image":
            self.display.forget_image()
            if self.live.opened is not None:
                self.viewport.show_image(self.live.opened.image.shape)
