"""One trial of the window benchmark, in a process of its own. It prints its figures as JSON."""

import json
import math
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from workbench.gui.view.gallery import GallerySheet
from workbench.gui.window.application import open_window, prepare
from workbench.model.live.products import MASK, TRIAL

SIX = ("noise-hysteresis", "kittler", "valley", "otsu", "sauvola", "manual")
NONE, LEFT, RIGHT = Qt.MouseButton.NoButton, Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier


def memory(field):
    """Bytes in use (VmRSS), or the most there have been (VmHWM)."""
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])


class Bench(QObject):
    """The real window, with a pulse on its thread that shows every stall."""

    def __init__(self, home):
        super().__init__()
        self.window = open_window([], home, 1100)
        self.context, self.view = self.window.context, self.window.viewing.image
        self.context.fault.connect(self._fail)
        self.paints, self._beat, self._stall = 0, time.perf_counter(), 0
        self.view.installEventFilter(self)
        self.wait(lambda: self.paints and self.context.live.opened)
        self._pulse = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._pulse.timeout.connect(self._note_beat)
        self._pulse.start()
        self.longest_stall()

    def _fail(self, error):
        sys.__excepthook__(type(error), error, error.__traceback__)
        os._exit(1)

    def eventFilter(self, watched, event):
        self.paints += event.type() == QEvent.Type.Paint
        return False

    def _note_beat(self):
        last, self._beat = self._beat, time.perf_counter()
        self._stall = max(self._stall, self._beat - last)

    def longest_stall(self):
        """Since the last time that this was asked."""
        stall, self._stall, self._beat = self._stall, 0, time.perf_counter()
        return stall

    def wait(self, condition):
        start, loop, poll = time.perf_counter(), QEventLoop(), QTimer(interval=2)
        poll.timeout.connect(lambda: condition() and loop.quit())
        poll.start()
        loop.exec()
        poll.stop()
        return time.perf_counter() - start

    def settle(self):
        return self.wait(lambda: self.context.live.settled and not self.context.jobs.pending)

    def open(self, path):
        """Seconds until the image is in view, and until all its results are."""
        self.window.opening.open([path])
        seen = self.wait(lambda: self.context.workspace.inspection.entry.path == path)
        return seen, seen + self.settle()

    def mouse(self, kind, widget, point, button, held):
        at = widget.mapTo(self.window, QPointF(point))
        event = QMouseEvent(kind, at, self.window.mapToGlobal(at), button, held, PLAIN)
        QApplication.sendEvent(self.window.windowHandle(), event)

    def frame_time(self, give_input):
        """The median from an input to the end of the repaint that it causes, at 60 a second."""
        times = []
        for step in range(1, 81):
            start, before = time.perf_counter(), self.paints
            give_input(step)
            while self.paints == before:
                assert time.perf_counter() - start < 10, f"input {step} changed nothing"
                QApplication.processEvents()
            times.append(time.perf_counter() - start)
            self.wait(lambda due=start + 1 / 60: time.perf_counter() > due)
        return statistics.median(times)

    def drag_time(self, widget, start, button, stride=1):
        def move(step):
            offset = QPointF(8 + stride * step, 30 * math.sin(step / 9))
            self.mouse(QEvent.Type.MouseMove, widget, start + offset, NONE, button)

        self.mouse(QEvent.Type.MouseButtonPress, widget, start, button, button)
        seconds = self.frame_time(move)
        self.mouse(QEvent.Type.MouseButtonRelease, widget, start, button, NONE)
        self.settle()
        return seconds

    def wheel(self, step):
        at, turn = QPointF(self.view.rect().center()), QPoint(0, 20 if step <= 40 else -20)
        event = QWheelEvent(
            at, at, QPoint(), turn, NONE, PLAIN, Qt.ScrollPhase.NoScrollPhase, False
        )
        QApplication.sendEvent(self.view, event)


def frames(bench, path):
    bench.context.workspace.compare(SIX)
    bench.open(path)
    plot, middle = bench.window.tabs.page("Histogram").plot, QPointF(bench.view.rect().center())
    (label,) = [box for marker, box in plot.labels if marker.text.startswith("Otsu")]

    def hover(step):
        bench.mouse(QEvent.Type.MouseMove, bench.view, middle + QPointF(step, 0), NONE, NONE)

    bench.context.display.loupe = True
    hover(0)
    return {
        "Dragging a threshold": bench.drag_time(plot.viewport(), label.center(), LEFT, 6),
        "Changing contrast": bench.drag_time(bench.view, middle, RIGHT),
        "Zooming": bench.frame_time(bench.wheel),
        "Panning": bench.drag_time(bench.view, middle, LEFT),
        "Moving the loupe": bench.frame_time(hover),
    }


def stalls(bench, path):
    live, workspace = bench.context.live, bench.context.workspace
    bench.settle()
    figures = {"Starting": bench.longest_stall()}
    workspace.compare(SIX)
    bench.open(path)
    figures["Opening"] = bench.longest_stall()
    workspace.choose("sauvola")
    bench.settle()
    workspace.set_values({"window": 75})
    figures["preview"] = bench.wait(lambda: live.has_answered(workspace.comparison.active.id))
    figures["exact"] = figures["preview"] + bench.wait(
        lambda: live.is_current(MASK.of(workspace.comparison.active.id))
    )
    bench.settle()
    figures["Changing a parameter"] = bench.longest_stall()
    bench.context.commands["Try all"].trigger()
    figures["gallery"] = bench.wait(live.gallery)
    sheet = bench.window.viewing.findChild(GallerySheet)
    figures["looked at"] = figures["gallery"] + bench.wait(
        lambda: sheet.tiles and all(live.is_current(TRIAL.of(key)) for key in sheet.in_view())
    )
    figures["all"] = figures["looked at"] + bench.settle()
    return figures | {"Try all": bench.longest_stall()}


def weight(bench, path):
    bench.settle()
    empty = memory("VmRSS")
    live, workspace = bench.context.live, bench.context.workspace
    bench.window.opening.open([path])
    seen = bench.wait(lambda: workspace.inspection.entry.path == path)
    preview = bench.wait(lambda: live.has_answered(workspace.comparison.active.id))
    masks = bench.wait(lambda: all(live.is_current(MASK.of(id)) for id in workspace.comparison.ids))
    times = {"seen": seen, "preview": preview, "masks": seen + preview + masks}
    times["done"] = times["masks"] + bench.settle()
    return times | {"peak": memory("VmHWM") - empty}


def contrast_alone(bench, path):
    workspace = bench.context.workspace
    workspace.change_recipe("remove step", enhance=workspace.recipe.enhance[:1])
    return weight(bench, path)


def growth(bench, folder):
    """Memory while going through a folder, and the time from a key to the next image's masks."""
    bench.window.opening.open([folder])
    bench.wait(lambda: len(bench.context.workspace.inspection.entries) > 1)
    used, steps = [], []
    for _ in bench.context.workspace.inspection.entries:
        bench.settle()
        used.append(memory("VmRSS"))
        start = time.perf_counter()
        bench.context.commands["Next image"].trigger()
        while not bench.context.live.settled:
            QApplication.processEvents()
        bench.view.repaint()
        steps.append(time.perf_counter() - start)
    sizes = {"early": statistics.median(used[20:40]), "late": statistics.median(used[-20:])}
    return sizes | {"step": statistics.median(steps)}


if __name__ == "__main__":
    prepare()
    with tempfile.TemporaryDirectory() as home:
        result = globals()[sys.argv[1]](Bench(Path(home)), *map(Path, sys.argv[2:]))
    print(json.dumps(result), flush=True)
    os._exit(0)
