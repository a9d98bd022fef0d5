"""Where on the image the recipe looks, for the views that keep to the weld."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Box, Mask
from workbench.model.live.pyramid import MaskPyramid


@dataclass(frozen=True, eq=False)
class InspectedArea:
    pixels: MaskPyramid
    box: Box

    @property
    def is_long(self) -> bool:
        """Whether it runs along most of the image, as a weld does."""
        length: int = max(part.stop - part.start for part in self.box)
        return 2 * length > max(self.pixels.shape)

    @classmethod
    def of(cls, inside: Mask | None) -> "InspectedArea | None":
        """None for the whole image, or for nothing at all."""
        if inside is None or not (rows := np.flatnonzero(inside.any(axis=1))).size:
            return None
        columns = np.flatnonzero(inside.any(axis=0))
        down, across = (slice(int(used[0]), int(used[-1]) + 1) for used in (rows, columns))
        return cls(MaskPyramid(inside), (down, across))
