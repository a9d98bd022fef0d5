"""Runs the `workbench` command until the sample and then its mask are painted, and says when."""

import json
import os
import time

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from workbench.cli import main


def run_until_painted(application):
    (window,) = [one for one in application.topLevelWidgets() if hasattr(one, "context")]
    live, times = window.context.live, {}
    for name, ready in (("shown", lambda: live.opened), ("masked", live.final)):
        while not (ready() and window.windowHandle().isExposed()):
            application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        window.viewing.image.repaint()
        times[name] = time.time()
    print(json.dumps(times), flush=True)
    os._exit(0)


if __name__ == "__main__":
    QApplication.exec = run_until_painted
    main()
