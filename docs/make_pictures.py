"""Makes the README's and the guide's pictures from samples: python -m docs.make_pictures [NAME...]

It needs a display of 1366 x 768 or more.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QEventLoop, QRectF, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.samples.catalogue import make_sample
from workbench.gui.window.application import prepare
from workbench.gui.window.main_window import MainWindow
from workbench.model.batch import BatchRequest, run_batch
from workbench.model.export.catalogue import Exports
from workbench.model.inspection.marks import Mark
from workbench.model.live import products

FOLDER = Path(__file__).with_name("pictures")


class Stage:
    """A fresh window on the first sample."""

    def __init__(self, home: Path) -> None:
        self.home, self.window = home, MainWindow(home, max_megapixels=500)
        self.context, self.workspace = self.window.context, self.window.context.workspace
        self.window.resize(1366, 768)
        self.window.start([])
        self.settle()

    def settle(self) -> None:
        loop, poll = QEventLoop(), QTimer(interval=600)

        def check() -> None:
            if not (self.context.jobs.pending or self.window.status.progress.isVisible()):
                loop.quit()

        poll.timeout.connect(check)
        poll.start()
        loop.exec()

    def do(self, *commands: str) -> None:
        for name in commands:
            self.context.commands[name].trigger()
            self.settle()

    def films(self, count: int) -> Path:
        (folder := self.home / "films").mkdir()
        for seed in range(count):
            pixels = make_sample("whole-film", seed=seed, clean=seed == 2).pixels
            Image.fromarray(pixels).save(folder / f"seam-{seed + 1:02}.png")
        return folder

    def largest_indication(self) -> tuple[float, float]:
        found = self.context.live.get(products.FINDINGS).indications
        row = np.argmax(found.area * ~found.linear)
        return float(found.x[row]), float(found.y[row])

    def middle(self) -> QWidget:
        """The image, the tiles and the tabs."""
        return self.window.viewing.parentWidget()


def first_screen(stage: Stage) -> QWidget:
    return stage.window


def opening(stage: Stage) -> QWidget:
    stage.window.opening.open([stage.films(4)])
    stage.settle()
    return stage.window


def looking(stage: Stage) -> QWidget:
    stage.do("Show tiles", "Next screen", "Loupe")
    x, y = stage.largest_indication()
    stage.context.viewport.look_at(QRectF(x - 600, y - 150, 1200, 300))
    stage.context.display.cursor = x, y
    return stage.window.viewing


def finding(stage: Stage) -> QWidget:
    stage.window.opening.sample("casting")
    stage.settle()
    return stage.window


def comparing(stage: Stage) -> QWidget:
    stage.do("Try all")
    return stage.window.viewing


def tuning(stage: Stage) -> QWidget:
    stage.do("Sweep a parameter")
    return stage.middle()


def judging(stage: Stage) -> QWidget:
    x, y = stage.largest_indication()
    ruler = Mark("ruler", (x - 30, y + 36), (x + 30, y + 36))
    arrow = Mark("arrow", (x + 90, y - 40), (x + 26, y - 12), "See the next film")
    stage.workspace.change_recipe("limits", limits=Limits(length=10))
    stage.workspace.change_markup("marks", marks=(ruler, arrow))
    stage.do("Show tiles", "Next indication", "2011 gas pore", "2011 gas pore")
    stage.context.display.selected = int(y), int(x)
    stage.context.viewport.look_at(QRectF(x - 240, y - 80, 480, 160))
    return stage.middle()


def exporting(stage: Stage) -> Image.Image:
    exports = Exports(stage.context.live.opened, stage.workspace.inspection)
    exports.overlay(stage.home / "overlay.png", stage.context.active_colour, None)
    with Image.open(stage.home / "overlay.png") as picture:
        return picture.resize((1366, 1366 * picture.height // picture.width))


def batch(stage: Stage) -> QWidget:
    request = BatchRequest(
        (stage.films(6),), stage.home / "results", stage.workspace.recipe, jobs=1
    )
    run_batch(request, lambda progress: None, lambda: False)
    stage.window.tabs.bring_up("Folder").load(request.folder)
    return stage.window.tabs


SCENES = first_screen, opening, looking, finding, comparing, tuning, judging, exporting, batch


def take(scene: Callable[[Stage], QWidget | Image.Image]) -> Image.Image:
    with tempfile.TemporaryDirectory() as home:
        stage = Stage(Path(home))
        shown = scene(stage)
        if isinstance(shown, QWidget):
            stage.settle()
            stage.window.status.clearMessage()
            grabbed = shown.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
            size = grabbed.width(), grabbed.height()
            shown = Image.frombytes("RGBX", size, bytes(grabbed.constBits()))
        stage.window.shut_down()
    return shown.convert("RGB")


if __name__ == "__main__":
    prepare()
    FOLDER.mkdir(exist_ok=True)
    for one in SCENES:
        if one.__name__ in sys.argv[1:] or not sys.argv[1:]:
            take(one).save(FOLDER / f"{one.__name__.replace('_', '-')}.webp", quality=85, method=6)
