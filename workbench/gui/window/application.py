"""Starts the window."""

import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from workbench.gui import theme
from workbench.gui.window.garbage_collection import keep_collections_short
from workbench.gui.window.main_window import MainWindow
from workbench.shipped import RESOURCES

_SWITCH_SECONDS = 0.0005


def prepare() -> QApplication:
    """The application, in its theme."""
    application = QApplication.instance() or QApplication(["threshold-workbench"])
    assert isinstance(application, QApplication)
    application.setApplicationName("threshold-workbench")
    application.setDesktopFileName("threshold-workbench")
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    theme.apply(application)
    # One repaint takes the GIL back many times, and by default waits 5 ms for it each time.
    sys.setswitchinterval(_SWITCH_SECONDS)
    return application


def home_folder() -> Path:
    """Where settings, autosaved work and the log are kept."""
    location = QStandardPaths.StandardLocation.AppLocalDataLocation
    return Path(QStandardPaths.writableLocation(location))


def open_window(paths: Sequence[Path], home: Path, max_megapixels: float) -> MainWindow:
    window = MainWindow(home, max_megapixels)
    if not window.context.settings.contains("layout/window"):
        window.setWindowState(Qt.WindowState.WindowMaximized)
    window.start(paths)
    keep_collections_short()
    return window


def run(paths: Sequence[Path], max_megapixels: float) -> int:
    application = prepare()
    window = open_window(paths, home_folder(), max_megapixels)
    window.closed.connect(application.quit)
    sys.excepthook = lambda kind, error, trace: window.context.report_soon(error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # as abrupt as a crash, and as recoverable
    return application.exec()
