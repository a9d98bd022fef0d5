"""Filters for the eye alone. They work on the screen's pixels, so no image is too large."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Pixels
from workbench.lazy import lazy_imports
from workbench.model.live.pyramid import Drawable, Grid

with lazy_imports():
    import cv2

Filter: TypeAlias = Literal["high-pass", "relief"]

GAIN = 5
"""How much narrower the display range is for what a filter leaves."""
_REACH, _ON_SCREEN = 24, (4, 96)
"""In image pixels, and its bounds in the screen's."""


@dataclass(frozen=True)
class Filtered:
    """Differences about zero: from the surround's mean, or from the neighbour to the top left."""

    pixels: Drawable
    kind: Filter

    def sample(self, grid: Grid) -> Pixels:
        enlarged = min(math.ceil(1 / grid.step - 1e-6), _ON_SCREEN[1] // 3)
        relief = self.kind == "relief"
        margin = 3 * enlarged if relief else int(np.clip(_REACH / grid.step, *_ON_SCREEN))
        (height, width), shift = grid.shape, margin * grid.step
        around = height + 2 * margin, width + 2 * margin
        wider = Grid(grid.left - shift, grid.top - shift, grid.step, around)
        values: Pixels = self.pixels.sample(wider).astype(np.float32)
        if relief:
            values = cv2.blur(values, (2 * enlarged + 1,) * 2)  # or it would show only the grain
            near, far = margin - 2 * enlarged, margin + 2 * enlarged
            return np.asarray(
                values[far:, far:][:height, :width] - values[near:, near:][:height, :width]
            )
        values -= cv2.blur(values, (2 * margin + 1,) * 2)
        return values[margin:-margin, margin:-margin]
