"""Threshold inspection images. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

from workbench.errors import WorkbenchError

if TYPE_CHECKING:
    from workbench.formats.reading import read_image
    from workbench.model.recipe.file import load_recipe
    from workbench.model.recipe.segment import find_thresholds, segment

__version__ = "0.1.0"
__all__ = ["WorkbenchError", "find_thresholds", "load_recipe", "read_image", "segment"]

# Loaded on first use, so that `workbench --help` does not wait for numpy.
_HOMES = {
    "find_thresholds": "workbench.model.recipe.segment",
    "load_recipe": "workbench.model.recipe.file",
    "read_image": "workbench.formats.reading",
    "segment": "workbench.model.recipe.segment",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'workbench' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(_HOMES[name]), name)
    return value
