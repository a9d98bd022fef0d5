"""Passes a drag on to the model only as fast as the model answers."""

from collections.abc import Callable

from PySide6.QtCore import QElapsedTimer, QObject, QTimer

from workbench.model.inspection.workspace import Workspace
from workbench.model.live.results import LiveResults

_PATIENCE_FOR_ALL_MS = 120
_PATIENCE_FOR_ACTIVE_MS = 700
_REST_MS = 200


class Pacer(QObject):
    """Without it each mouse move would cancel the last one's work, and nothing would follow."""

    def __init__(self, workspace: Workspace, live: LiveResults, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._live = workspace, live
        self._waiting: Callable[[], object] | None = None
        self._since = QElapsedTimer()
        self._poll = QTimer(self, interval=10)
        self._poll.timeout.connect(self._pass_on_if_ready)
        self._rest = QTimer(self, interval=_REST_MS, singleShot=True)
        self._rest.timeout.connect(live.resume)

    def drag(self, command: Callable[[], object]) -> None:
        """Run `command` soon, unless a newer one comes first."""
        self._waiting = command
        if self._poll.isActive():
            self._pass_on_if_ready()
        else:
            self._poll.start()
            self._pass_on()

    def drag_ahead(self, command: Callable[[], object]) -> None:
        """Run `command` now, for a change that previews itself; exact work waits for a rest."""
        self._live.pause()
        self._rest.start()
        command()

    def release(self) -> None:
        """The drag is over, and was one undo step."""
        self._poll.stop()
        self._rest.stop()
        self._pass_on()
        self._workspace.end_gesture()
        self._live.resume()

    def _pass_on_if_ready(self) -> None:
        comparison, waited = self._workspace.comparison, self._since.elapsed()
        awaited = comparison.ids if waited < _PATIENCE_FOR_ALL_MS else (comparison.active.id,)
        if waited > _PATIENCE_FOR_ACTIVE_MS or all(map(self._live.has_answered, awaited)):
            self._pass_on()

    def _pass_on(self) -> None:
        command, self._waiting = self._waiting, None
        if command is not None:
            self._since.start()
            command()
