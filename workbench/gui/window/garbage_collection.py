"""Keeps Python's garbage collections short, since each one halts the GUI thread too."""

import gc
import time
from collections.abc import Mapping

_LONG_SECONDS = 0.02
_USUAL_THRESHOLD = 700
_began = 0.0


def keep_collections_short() -> None:
    """Exempt what is loaded by now, and later whatever has made a collection long.

    Compiling the kernels leaves so many lasting objects that a full collection takes 200 ms.
    Images hold no cycles, so an exempted one is still freed by its reference count.
    """
    gc.freeze()
    gc.set_threshold(_USUAL_THRESHOLD)
    if _freeze_after_long_collection not in gc.callbacks:
        gc.callbacks.append(_freeze_after_long_collection)


def _freeze_after_long_collection(phase: str, details: Mapping[str, int]) -> None:
    global _began
    if phase == "start":
        _began = time.thread_time()
    elif details["generation"] == 2 and time.thread_time() - _began > _LONG_SECONDS:
        gc.freeze()
