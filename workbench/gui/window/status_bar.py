"""The read-out under the cursor, the image's size, and the progress of long work."""

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar, QToolButton

from workbench.formats.image import Image
from workbench.gui import theme, wording
from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import action_button, label, tooltip

_PATIENCE_MS = 250


def read_out(image: Image, x: float, y: float) -> str:
    height, width = image.shape
    if not (0 <= x < width and 0 <= y < height):
        return ""
    values = np.atleast_1d(image.pixels[int(y), int(x)]).astype(float)
    text = f"x {int(x)}   y {int(y)}   value {', '.join(wording.number(v, 6) for v in values)}"
    if image.to_stored != (1, 0):
        stored = values * image.to_stored[0] + image.to_stored[1]
        text += f" (stored {', '.join(wording.number(round(v, 4), 6) for v in stored)})"
    return text


class StatusBar(QStatusBar):
    def __init__(self, context: WindowContext) -> None:
        super().__init__()
        self._context = context
        self.setSizeGripEnabled(False)
        self.cursor_text, self.image_text, self._doing = label(), label(muted=True), label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(120, 10)
        add = context.commands.add
        context.commands.separate("Edit")
        self.stop = action_button(
            add("Edit", "Stop", "Stop the work under way", self._stop, keys="Ctrl+.")
        )
        self.resume = action_button(
            add("Edit", "Resume", "Go on after Stop", context.live.resume, keys="F5")
        )
        self._busy = self._doing, self.progress, self.stop
        self.calibration = QToolButton()
        self.calibration.setToolTip(
            tooltip("Calibrate by dragging along a known length, or by typing the pixel size")
        )
        self.calibration.clicked.connect(self._calibrate)
        facts = self.cursor_text, self.image_text, self.calibration
        for widget in (*facts, *self._busy, self.resume):
            self.addPermanentWidget(widget)
        for button in (self.calibration, self.stop, self.resume):
            button.setStyleSheet("padding: 0 6px")
        self.image_text.setContentsMargins(16, 0, 0, 0)
        self.setContentsMargins(0, 0, 8, 0)
        # Quick work would only make the bar flicker.
        self._timer = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._timer.timeout.connect(self._show_progress)
        context.jobs.changed.connect(self._follow_jobs)
        context.live.changed.connect(self._follow_image)
        context.display.events.cursor.connect(self._follow_cursor)
        self._show_progress()

    def _calibrate(self) -> None:
        """Both ways are open at once: the tool has the mouse, and the field the keyboard."""
        for name in ("Calibrate", "Type the pixel size"):
            self._context.commands[name].trigger()
        self._context.say("Drag along something of known length, or type the mm/px and press Enter")

    def _stop(self) -> None:
        self._context.live.stop()
        self._context.jobs.stop()
        self._show_progress()

    def _follow_jobs(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _show_progress(self) -> None:
        shown = [job for job in self._context.jobs.pending if job.label and not job.cancelled]
        for widget in self._busy:
            widget.setVisible(bool(shown))
        self.resume.setVisible(self._context.live.stopped)
        if shown:
            job = shown[0]
            self._doing.setText(
                self.fontMetrics().elidedText(job.label, Qt.TextElideMode.ElideMiddle, 260)
            )
            self.progress.setRange(0, 0 if job.share is None else 100)
            self.progress.setValue(round(100 * (job.share or 0)))

    def _follow_image(self, kind: str) -> None:
        if kind not in ("image", "state"):
            return
        opened, text = self._context.live.opened, ""
        if opened is not None:
            image = opened.image
            spacing = self._context.workspace.recipe.spacing_for(image)
            sides = dict.fromkeys(wording.number(side, 3) for side in reversed(spacing or ()))
            scale = f"{' × '.join(sides)} mm/px" if spacing else "Not calibrated: calibrate…"
            if scale != self.calibration.text():
                self.calibration.setText(scale)
                colour = theme.MUTED if spacing else theme.REGION
                self.calibration.setStyleSheet(f"padding: 0 6px; color: {colour}")
            kind = " colour" * (image.pixels.ndim == 3)
            text = f"{image.shape[1]} × {image.shape[0]}, {image.bits}-bit{kind}"
        self.image_text.setText(text)
        self.calibration.setVisible(opened is not None)

    def _follow_cursor(self) -> None:
        opened, cursor = self._context.live.opened, self._context.display.cursor
        self.cursor_text.setText(read_out(opened.image, *cursor) if opened and cursor else "")
