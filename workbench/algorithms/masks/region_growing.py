"""Grows one indication from a place that the operator points at, down to half of its height."""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask, Pixels
from workbench.lazy import lazy_imports

with lazy_imports():
    from skimage.filters import gaussian
    from skimage.segmentation import flood

_SURROUNDS = (24, 48, 96, 192, 384)
"""In pixels. The nearest surround that holds the whole indication gives its background."""
_LEAST_HEIGHT = 2.0
"""In deviations of the surround. Below this, a click would only outline grain."""
_MOST_SHARE = 0.25
"""Of the surround. What fills more is a slope or a step, and no indication."""


def grow_from(values: Pixels, near: Box, dark: bool) -> tuple[Box, Mask] | None:
    """The indication whose strongest pixel lies in `near`, in a box; None if nothing stands out."""
    least = max(side.stop - side.start for side in near) // 2
    found = None
    for reach in _SURROUNDS:
        box = _widened(near, max(reach, least), values)
        heights = gaussian(values[box].astype(float) * (-1 if dark else 1), 1, mode="reflect")
        rows, columns = (
            slice(own.start - outer.start, own.stop - outer.start)
            for own, outer in zip(near, box, strict=True)
        )
        row, column = np.unravel_index(
            heights[rows, columns].argmax(), heights[rows, columns].shape
        )
        mask = _above_half(heights, (rows.start + int(row), columns.start + int(column)))
        if mask is not None:
            found = box, mask
            if not _is_cut_off(mask, box, values):
                break
    return found


def _above_half(heights: Floats, peak: tuple[int, int]) -> Mask | None:
    heights = heights - np.median(heights)
    if heights[peak] <= _LEAST_HEIGHT * 1.4826 * np.median(np.abs(heights)):
        return None
    mask: Mask = flood((heights > heights[peak] / 2).view(np.uint8), peak)
    return mask if mask.mean() <= _MOST_SHARE else None


def _widened(box: Box, by: int, values: Pixels) -> Box:
    rows, columns = (
        slice(max(side.start - by, 0), min(side.stop + by, size))
        for side, size in zip(box, values.shape, strict=True)
    )
    return rows, columns


def _is_cut_off(mask: Mask, box: Box, values: Pixels) -> bool:
    """Whether the mask reaches an edge of the box beyond which the image goes on."""
    return any(
        (side.start > 0 and lines[0].any()) or (side.stop < size and lines[-1].any())
        for lines, side, size in zip((mask, mask.T), box, values.shape, strict=True)
    )
