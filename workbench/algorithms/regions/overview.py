"""The small copy of an image in which its part, markers and weld are sought."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels, Shape
from workbench.algorithms.detector.filters import blur, highest
from workbench.algorithms.detector.grey_steps import in_grey_steps
from workbench.algorithms.detector.resampling import reduce, resize
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

BREADTH = 160
"""Cells across the part. Every size in cells is thus a share of the film, at any resolution."""
_MOST_CELLS = 500_000
_LEAST_FOG, _MOST_FOG = 0.08, 0.5
"""Of the range: what the darkest cells stand above black. Less would blow up their noise."""


@dataclass(frozen=True, eq=False)
class Overview:
    """Dense things, such as lead, are high in it, whichever way the image shows them."""

    grey: Floats
    """From 0 to 1."""
    tone: Floats
    """The logarithm of `grey`, in which a step of thickness is as high on any density."""
    level: float
    """One grey level of the image, in the units of `grey`."""
    shape: Shape
    """Of the image."""

    @classmethod
    def of(cls, values: Pixels, dark: bool, breadth: float) -> "Overview":
        """`dark` says that voids are dark, and `breadth` is the part's, in pixels."""
        factor = max(breadth / BREADTH, (values.size / _MOST_CELLS) ** 0.5, 1)
        cells = reduce(in_grey_steps(values)[0], factor) * np.float32(1 if dark else -1)
        low, high = np.percentile(cells, (0.2, 99.8)).tolist()
        span = max(high - low, 1)
        grey = ((cells - low) / span).clip(0, 1)
        fog = min(max(low / span, _LEAST_FOG), _MOST_FOG)
        return cls(grey, np.log(grey + np.float32(fog)), 1 / span, (len(values), values.shape[1]))

    @property
    def cell(self) -> Floats:
        """A cell's width and height in pixels."""
        return np.asarray(np.divide(self.shape, self.grey.shape)[::-1])

    def cells_of(self, mask: Mask) -> Mask:
        """The cells that lie mostly in a mask of any size."""
        return resize(mask.view(np.uint8) * np.uint8(255), self.grey.shape) > 127


def slopes(values: Floats, sigma: float) -> tuple[Floats, Floats]:
    """The rise from one cell to the next, to the right and downward."""
    smooth = blur(values, sigma)
    right, down = (
        np.asarray(cv2.Sobel(smooth, -1, *axis, scale=1 / 8, borderType=cv2.BORDER_REPLICATE), "f4")
        for axis in ((1, 0), (0, 1))
    )
    return right, down


def relief(values: Floats, side: int) -> Floats:
    """The highest less the lowest, in the square around each cell."""
    return np.asarray(highest(values, side, square=True) + highest(-values, side, square=True))


def depth_in(mask: Mask) -> Floats:
    """How far each cell is from the nearest one outside the mask, or beyond the image."""
    padded = np.pad(mask, 1).view(np.uint8)
    return np.asarray(cv2.distanceTransform(padded, cv2.DIST_L2, 5)[1:-1, 1:-1])


def outlines_of(mask: Mask) -> list[Pixels]:
    """The outermost cells of each piece, as N x 2 points (x, y)."""
    found = cv2.findContours(mask.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]
    return [outline.reshape(-1, 2) for outline in found]


def widened(mask: Mask, cells: int) -> Mask:
    return highest(mask.view(np.uint8), 2 * cells + 1) > 0


def narrowed(mask: Mask, cells: int) -> Mask:
    return ~widened(~mask, cells)


def rim(shape: tuple[int, ...]) -> Mask:
    """The outermost cells."""
    edge = np.ones(shape, bool)
    edge[1:-1, 1:-1] = False
    return edge
