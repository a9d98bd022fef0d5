"""Writes screenshot.png, the first screen: python -m docs.make_screenshot (needs a display)"""

import tempfile
from pathlib import Path

from PySide6.QtCore import QTimer

from workbench.gui.window.application import open_window, prepare


def main() -> None:
    application = prepare()
    with tempfile.TemporaryDirectory() as home:
        window = open_window([], Path(home), max_megapixels=500)
        window.resize(1600, 900)

        def capture_when_ready() -> None:
            if window.context.live.settled and not window.status.progress.isVisible():
                window.grab().save(str(Path(__file__).with_name("screenshot.png")))
                window.shut_down()
                application.quit()

        poll = QTimer(interval=500)
        poll.timeout.connect(capture_when_ready)
        poll.start()
        application.exec()


if __name__ == "__main__":
    main()
