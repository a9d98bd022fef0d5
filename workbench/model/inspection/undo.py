"""Undo and redo over frozen states."""

from collections.abc import Hashable
from typing import Generic, TypeVar

State = TypeVar("State")

_MOST_STEPS = 1000


class History(Generic[State]):
    """States share whatever did not change, so a step costs only its difference."""

    def __init__(self, state: State) -> None:
        self.present = state
        self._past: list[tuple[str, State]] = []
        self._future: list[tuple[str, State]] = []
        self._gesture: Hashable = None

    @property
    def undo_label(self) -> str | None:
        return self._past[-1][0] if self._past else None

    @property
    def redo_label(self) -> str | None:
        return self._future[-1][0] if self._future else None

    def record(self, state: State, label: str, gesture: Hashable = None) -> None:
        """Go to a new state. Changes in a row with the same `gesture` make one step."""
        if gesture is None or gesture != self._gesture:
            self._past.append((label, self.present))
            del self._past[:-_MOST_STEPS]
        self._future.clear()
        self._gesture, self.present = gesture, state

    def end_gesture(self) -> None:
        if self._gesture is not None and self._past[-1][1] == self.present:
            self._past.pop()  # the drag came back to where it began
        self._gesture = None

    def undo(self) -> None:
        self._move(self._past, self._future)

    def redo(self) -> None:
        self._move(self._future, self._past)

    def _move(self, source: list[tuple[str, State]], target: list[tuple[str, State]]) -> None:
        self._gesture = None
        if source:
            label, state = source.pop()
            target.append((label, self.present))
            self.present = state
