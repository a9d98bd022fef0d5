"""The window. It only assembles the panels."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit, QMainWindow, QSplitter, QWidget

from workbench.gui.context import WindowContext
from workbench.gui.flows.closing import may_abandon_run
from workbench.gui.flows.export import Exporting
from workbench.gui.flows.opening import Opening
from workbench.gui.flows.recipes import Recipes
from workbench.gui.flows.references import References
from workbench.gui.flows.variants import Variants
from workbench.gui.panels.files import FileList
from workbench.gui.panels.info import InfoPanel
from workbench.gui.panels.methods import MethodPicker
from workbench.gui.panels.recipe import PipelinePanel
from workbench.gui.tools.toolbox import Toolbox
from workbench.gui.view.viewing_area import PeekKey, ViewingArea
from workbench.gui.widgets.accessibility import name_controls
from workbench.gui.widgets.controls import action_button
from workbench.gui.widgets.tabs import LazyTabs
from workbench.gui.window.analysis_tabs import analysis_tabs
from workbench.gui.window.edit_menu import EditMenu
from workbench.gui.window.faults import FaultDialog
from workbench.gui.window.help_menu import add_help
from workbench.gui.window.status_bar import StatusBar
from workbench.gui.window.toolbar import Toolbar

NAME = "Threshold Workbench"
_FRAME = QSize(8, 40)
"""Room for the title bar and borders, whose size is not known until the window is shown."""


class MainWindow(QMainWindow):
    """`home` is the folder for settings, autosaved work and the log."""

    closed = Signal()

    def __init__(self, home: Path, max_megapixels: float) -> None:
        super().__init__()
        self._closing = False
        self.context = context = WindowContext(self, home, max_megapixels)
        self.faults = FaultDialog(self, home / "errors.log")
        context.fault.connect(self.faults.report)
        self.opening = Opening(context)
        self._menus = Exporting(context), EditMenu(context), Recipes(context), Variants(context)
        self.toolbox = Toolbox(context)
        self.viewing = ViewingArea(context, self.toolbox)
        self.pipeline = PipelinePanel(context)
        self.picker = MethodPicker(context)
        self.tabs = analysis_tabs(context, self.opening)
        self._references = References(context)
        self.side_tabs = LazyTabs(
            {"Methods": lambda: self.picker, "Image": lambda: InfoPanel(context)}
        )
        self.side_tabs.page("Methods")
        self.files = FileList(context)
        self.status = StatusBar(context)
        self.setStatusBar(self.status)
        self.toolbar = Toolbar(context)
        self.addToolBar(self.toolbar)
        self._peek = PeekKey(context)
        context.commands.add("File", "Quit", "Close the window", self.close, keys="Ctrl+Q")
        context.commands.add("View", "Reset the layout", "Put the panels back", self._reset_layout)
        tip = "Calibrate by typing the size of a pixel"
        context.commands.add("Tools", "Type the pixel size", tip, self._type_pixel_size)
        tip, icon = (
            "Give the list of methods the whole side, and search it",
            "arrow-expand-vertical",
        )
        find = context.commands.add(
            "Compare",
            "Find a method",
            tip,
            self._find_method,
            keys="Ctrl+F",
            icon=icon,
            checked=False,
        )
        self.side_tabs.setCornerWidget(action_button(find))
        add_help(context)
        self._arrange()
        name_controls(self, "Images")
        self.setAcceptDrops(True)
        self.setWindowTitle(NAME)
        context.workspace.changed.connect(self._follow)
        context.live.changed.connect(self._make_room)

    def start(self, paths: Sequence[Path]) -> None:
        """Show the window on some files, or on the sample."""
        if paths:
            self.opening.open(paths)
        else:
            self.opening.fall_back()
        self.opening.saving.offer_recovery()
        self.show()
        self.viewing.image.setFocus()
        self.windowHandle().installEventFilter(self._peek)

    def _arrange(self) -> None:
        down, across = Qt.Orientation.Vertical, Qt.Orientation.Horizontal
        middle = _splitter(down, (self.viewing, 1), (self.tabs, 0))
        side = _splitter(down, (self.pipeline, 1), (self.side_tabs, 1))
        whole = _splitter(across, (self.files, 0), (middle, 1), (side, 0))
        self._splitters = {"middle": middle, "side": side, "whole": whole}
        self.setCentralWidget(whole)
        self.files.hide()
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(QSize(1920, 1080)))
        self._reset_layout()
        if isinstance(geometry := self.context.settings.value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)
        for name, splitter in self._splitters.items():
            if isinstance(state := self.context.settings.value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)

    def _reset_layout(self) -> None:
        width, height = self.width(), self.height()
        tabs, side = (
            max(min(205, height // 3), height // 4),
            max(self.pipeline.minimumWidth(), width // 5),
        )
        self._splitters["middle"].setSizes([height - tabs, tabs])
        self._splitters["side"].setSizes([height * 2 // 3, height // 3])
        self._splitters["whole"].setSizes([self.files.minimumWidth(), width - side, side])

    def _find_method(self, enlarged: bool) -> None:
        self.pipeline.setHidden(enlarged)
        self.picker.show_advice(enlarged)
        if enlarged:
            self.side_tabs.bring_up("Methods")
            self.picker.search.setFocus()

    def _type_pixel_size(self) -> None:
        self.side_tabs.bring_up("Image").setFocus(Qt.FocusReason.TabFocusReason)

    def _follow(self) -> None:
        workspace = self.context.workspace
        names = [
            workspace.inspection.entry.name,
            *([workspace.path.name] if workspace.path else []),
        ]
        title = f"{' – '.join(names)}{' •' * workspace.unsaved} – {NAME}"
        self.setWindowTitle(title.replace("[*]", "[*][*]"))  # Qt reads [*] as a placeholder
        self.files.setVisible(len(workspace.inspection.entries) > 1)

    def _make_room(self) -> None:
        self.tabs.setVisible(not self.context.live.trying)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        ends = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)
        if ends and isinstance(self.focusWidget(), QAbstractSpinBox | QLineEdit):
            self.viewing.image.setFocus()  # or the next shortcut would be typed into the field
        elif event.key() == Qt.Key.Key_Escape and self.context.live.trying:
            self.context.live.try_all(False)
        elif event.key() == Qt.Key.Key_Escape:
            self.toolbox.escape()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.opening.open([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._closing and may_abandon_run(self.context):
            self.opening.saving.leave(self.shut_down)
        event.setAccepted(self._closing)

    def shut_down(self) -> None:
        """Close without asking. Exports and saves that are under way are finished first."""
        if self._closing:
            return
        self._closing, settings = True, self.context.settings
        settings.setValue("layout/window", self.saveGeometry())
        for name, splitter in self._splitters.items():
            settings.setValue(f"layout/{name}", splitter.saveState())
        settings.sync()
        self.hide()
        self.context.jobs.close()
        self.opening.saving.close()
        self.closed.emit()


def _splitter(way: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    splitter = QSplitter(way)
    for index, (widget, stretch) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    return splitter
