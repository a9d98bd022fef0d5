"""Compiled loops. numba compiles each once; from then on its machine code is loaded without numba.

Loading numba takes a second, which is longer than all the rest of most commands.
"""

from workbench.algorithms.compiling.kernel import Stretched, announcing, kernel, pixelwise
from workbench.algorithms.compiling.memory import aligned

__all__ = ["Stretched", "aligned", "announcing", "kernel", "pixelwise"]
