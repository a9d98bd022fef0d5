"""Puts off slow imports until their first use, so that the window and `--help` start quickly.

    with lazy_imports():
        import cv2
        from scipy.ndimage import map_coordinates

Type checkers and import-linter see ordinary imports. At run time each name is a stand-in that can
be called and asked for attributes. So reach a constant or an exception class through its module.
"""

import builtins
import importlib
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

_ONE_BLOCK_AT_A_TIME = threading.Lock()


class Deferred:
    """Stands in for a module, or for a function or class in one."""

    def __init__(self, module: str, name: str | None = None) -> None:
        self.__module, self.__name = module, name
        self.__loaded: object = None

    @property
    def __wrapped__(self) -> Any:
        if self.__name is None:
            if self.__loaded is None:  # asking each time costs more than a small filter
                self.__loaded = importlib.import_module(self.__module)
            return self.__loaded
        return getattr(importlib.__import__(self.__module, fromlist=[self.__name]), self.__name)

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):  # `list[name]` probes for these, and must not load it
            raise AttributeError(attribute)
        return getattr(self.__wrapped__, attribute)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.__wrapped__(*arguments, **keywords)


@contextmanager
def lazy_imports() -> Iterator[None]:
    """Defer the import statements of the block. All other code imports as usual meanwhile."""
    block = sys._getframe(2)  # past this generator and contextlib
    with _ONE_BLOCK_AT_A_TIME:
        usual: Callable[..., Any] = builtins.__import__

        def defer(module: str, *rest: Any, **keywords: Any) -> Any:
            if sys._getframe(1) is not block:
                return usual(module, *rest, **keywords)
            if names := rest[2]:
                return SimpleNamespace(**{name: Deferred(module, name) for name in names})
            if "." in module:
                raise ImportError(f"Defer {module} as 'from package import module'.")
            return Deferred(module)

        builtins.__import__ = defer  # type: ignore[assignment]
        try:
            yield
        finally:
            builtins.__import__ = usual
