"""An operator for the tests: real mouse and key events on the real window."""

import threading

import imagecodecs
import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit

from workbench.gui.window.application import prepare
from workbench.gui.window.main_window import MainWindow

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE_MS = 180_000  # the first test on a machine waits for kernels to compile


class Operator:
    def __init__(self, qtbot, home, paths):
        self.qtbot = qtbot
        self.window = MainWindow(home, 500)
        self.context = self.window.context
        self.workspace, self.live = self.context.workspace, self.context.live
        self.view = self.window.viewing.image
        self.answers, self.asked, self.faults = [], [], []
        self.context.fault.connect(self.faults.append)
        self._watch = QTimer(interval=5)
        self._watch.timeout.connect(self._answer)
        self._watch.start()
        self.window.resize(1366, 768)
        self.window.start(paths)
        self.settle()

    @property
    def recipe(self):
        return self.workspace.recipe

    @property
    def message(self):
        return self.context.banner.message.text() if self.context.banner.isVisible() else ""

    @property
    def tiles(self):
        """The linked ones by their method, the others by their title."""
        comparison, tiles = self.workspace.comparison, self.window.viewing.tiles.tiles
        return {
            one.recipe.method if one.linked else comparison.titles[one.id]: tiles[one.id]
            for one in comparison
        }

    @property
    def active(self):
        return self.workspace.comparison.active.id

    def linked(self, method):
        return self.workspace.comparison.linked_with(method).id

    @property
    def histogram(self):
        return self.window.tabs.page("Histogram")

    def tab(self, name):
        tabs = self.window.side_tabs if name == "Image" else self.window.tabs
        bar = tabs.tabBar()
        index = [bar.tabText(index) for index in range(bar.count())].index(name)
        self.click(bar, bar.tabRect(index).center())
        return tabs.page(name)

    def mask(self):
        return self.live.final().mask.unpack()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def settle(self):
        QApplication.processEvents()
        self.wait(lambda: not self.context.jobs.pending and not self.answers)
        QApplication.processEvents()
        assert not self.faults

    def _focus(self):
        if QApplication.activeWindow() is not self.window:
            self.window.activateWindow()
            self.wait(self.window.isActiveWindow)

    def key(self, keys, settle=True):
        self._focus()
        QTest.keySequence(self.window.windowHandle(), QKeySequence(keys))
        if settle:
            self.settle()

    def command(self, name):
        """Choose a command from its menu."""
        assert self.context.commands[name].isEnabled()
        self.context.commands[name].trigger()
        self.settle()

    def _at(self, widget, point):
        point = widget.rect().center() if point is None else QPointF(point).toPoint()
        self.window.pipeline.ensureWidgetVisible(widget)
        assert widget.isVisible()
        return widget.mapTo(self.window, point)

    def click(self, widget, point=None, double=False):
        self._focus()
        QApplication.processEvents()
        click = QTest.mouseDClick if double else QTest.mouseClick
        click(self.window.windowHandle(), LEFT, PLAIN, self._at(widget, point))
        self.settle()

    def press_button(self, parent, text):
        (found,) = [
            one
            for one in parent.findChildren(QAbstractButton)
            if one.isVisible() and text in (one.text(), one.accessibleName())
        ]
        self.click(found)

    def hover(self, widget, point):
        QTest.mouseMove(self.window.windowHandle(), self._at(widget, point))

    def drag(self, widget, *points, button=LEFT, before_release=None):
        self._focus()
        handle, path = self.window.windowHandle(), [self._at(widget, point) for point in points]
        QTest.mousePress(handle, button, PLAIN, path[0])
        for point in path[1:]:
            QTest.mouseMove(handle, point)
        if before_release:
            before_release()
        QTest.mouseRelease(handle, button, PLAIN, path[-1])
        self.settle()

    def on_image(self, x, y):
        return self.view.transform().map(QPointF(x, y))

    def drag_image(self, *points, **options):
        self.drag(self.view, *(self.on_image(*point) for point in points), **options)

    def click_image(self, x, y):
        self.click(self.view, self.on_image(x, y))

    def type_into(self, box, text):
        self.click(box, QPoint(8, box.height() // 2))
        QTest.keySequence(box, QKeySequence("Ctrl+A"))
        QTest.keyClick(box, Qt.Key.Key_Delete)
        QTest.keyClicks(box, text)
        QTest.keyClick(box, Qt.Key.Key_Return)
        self.settle()

    def colour_at(self, canvas, x, y):
        point = canvas.transform().map(QPointF(x, y)).toPoint()
        return canvas.grab().toImage().pixelColor(point).getRgb()[:3]

    def will_choose(self, path):
        """Type a path into the next file dialog."""

        def choose(dialog):
            assert isinstance(dialog, QFileDialog)
            line = dialog.findChild(QLineEdit, "fileNameEdit")
            line.setText(str(path))
            QTest.keyClick(line, Qt.Key.Key_Return)

        self.answers.append(choose)

    def will_press(self, text, prepare=lambda dialog: None):
        """Press a button of the next dialog."""

        def press(dialog):
            prepare(dialog)
            buttons = dialog.findChildren(QAbstractButton)
            (found,) = [one for one in buttons if one.text().replace("&", "") == text]
            QTest.mouseClick(found, LEFT)

        self.answers.append(press)

    def _owns(self, widget):
        return widget is self.window or (widget is not None and self._owns(widget.parent()))

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog in self.asked or not self._owns(dialog):
            return
        self.asked.append(dialog)
        answer = self.answers.pop(0) if self.answers else None

        def give():
            try:
                assert answer, f"nobody expected the dialog {dialog.windowTitle()!r}"
                answer(dialog)
            except Exception as error:
                self.faults.append(error)
                dialog.reject()

        QTimer.singleShot(0, give)

    def leave(self):
        self._watch.stop()
        self.window.shut_down()
        self.window.deleteLater()


@pytest.fixture(scope="session")
def application(qapp):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    return prepare()


@pytest.fixture
def launch(application, qtbot, tmp_path):
    """Starts windows with fresh settings, and fails if one leaves a thread or a widget behind."""
    started = []

    def start(*paths):
        started.append(Operator(qtbot, tmp_path / "home", list(paths)))
        return started[-1]

    yield start
    for operator in started:
        operator.leave()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not [one for one in QApplication.topLevelWidgets() if one.isVisible()]
    assert not [one for one in threading.enumerate() if one.name.startswith(("pipeline", "files"))]


@pytest.fixture
def save_png(tmp_path):
    def save(name, pixels):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(imagecodecs.png_encode(np.ascontiguousarray(pixels)))
        return path

    return save


@pytest.fixture
def plate():
    """Grain around 150, with two dark discs and a dark bar; and their true mask."""
    y, x = np.mgrid[:200, :600]
    truth = (np.hypot(x - 100, y - 100) < 12) | (np.hypot(x - 250, y - 60) < 7)
    truth[130:138, 380:520] = True
    grain = np.random.default_rng(1).normal(0, 4, truth.shape)
    return (np.where(truth, 80, 150) + grain).round().astype(np.uint8), truth


@pytest.fixture
def operator(launch, save_png, plate):
    """At the window, with the plate open and Otsu on the plain image."""
    operator = launch(save_png("plate.png", plate[0]))
    operator.command("plain")
    return operator
