"""Stepping along the weld at full size, and keeping track of what was seen."""

import math
from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import QObject, QPointF, QRectF, QTimer, Signal

from workbench.gui.context import WindowContext
from workbench.gui.view.canvas import Canvas
from workbench.model.live import products
from workbench.model.live.coverage import Coverage

_DWELL_MS = 150
"""What only flew by during a drag was not seen."""


class Stepping(QObject):
    changed = Signal()

    def __init__(self, context: WindowContext, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._context, self._canvas = context, canvas
        self._coverages: dict[Hashable, Coverage] = {}
        self._dwell = QTimer(self, interval=_DWELL_MS, singleShot=True)
        self._dwell.timeout.connect(self._note)
        canvas.moved.connect(self._dwell.start)
        context.live.changed.connect(self._follow)
        for text, way, keys in (("Next", 1, "Q"), ("Previous", -1, "Shift+Q")):
            tip = "Step along the weld at full size, a screen at a time"
            context.commands.add("View", f"{text} screen", tip, partial(self._step, way), keys=keys)

    @property
    def coverage(self) -> Coverage | None:
        live = self._context.live
        if live.opened is None:
            return None
        if live.opened.key not in self._coverages:
            self._coverages[live.opened.key] = Coverage(live.opened.image.shape)
        coverage = self._coverages[live.opened.key]
        coverage.keep_to(live.get(products.AREA))
        return coverage

    def _follow(self, kind: str) -> None:
        if kind == "image":
            for coverage in self._coverages.values():
                coverage.keep_to(None)  # an area holds a full-size mask
            self._dwell.start()

    def _note(self) -> None:
        canvas = self._canvas
        if canvas.isVisible() and canvas.zoom > 0.999:
            coverage, box = self.coverage, canvas.visible_box()
            if coverage and box:
                coverage.see(box)
                self.changed.emit()

    def _step(self, way: int) -> None:
        canvas, viewport, coverage = self._canvas, self._context.viewport, self.coverage
        if coverage is None:
            return
        self._note()
        size = viewport.turned(canvas.size()) / canvas.scale * min(canvas.zoom, 1)
        screens = coverage.screens((int(size.height()), int(size.width())))
        centre = viewport.part.center().x(), viewport.part.center().y()
        here = [math.dist(at, centre) < coverage.cell for at, _ in screens]
        if any(here) and canvas.zoom > 0.999:
            index = here.index(True) + way
        else:  # the view has strayed, so take up what is still to be seen
            index = next((index for index, (_, unseen) in enumerate(screens) if unseen), 0)
        if not 0 <= index < len(screens):
            ends = "start" if way < 0 else "end"
            self._context.say(f"This is the {ends}. F shows the whole image.")
            return
        part = QRectF(QPointF(), size)
        part.moveCenter(QPointF(*screens[index][0]))
        viewport.look_at(part)
        self._context.say(f"Screen {index + 1} of {len(screens)}")
