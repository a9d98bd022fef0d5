"""Names for the kinds of array that pass between stages."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Pixels: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]
Shape: TypeAlias = tuple[int, int]
Box: TypeAlias = tuple[slice, slice]
"""Rows and columns, each with an explicit start and stop inside the image."""
Point: TypeAlias = tuple[float, float]
"""(x, y) in pixels. Pixel (row, column) covers x from column to column + 1, and y likewise."""
Spacing: TypeAlias = tuple[float, float]
"""Millimetres from row to row, and from column to column."""
Polarity: TypeAlias = Literal["dark", "bright"]
