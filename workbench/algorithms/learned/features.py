"""What the classifier knows of a pixel: the map, and spots, ridges and slopes at several scales."""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Integers
from workbench.algorithms.detector.contrast import STEPS
from workbench.algorithms.detector.contrast_map import ContrastMap
from workbench.algorithms.detector.filters import blur
from workbench.algorithms.detector.resampling import enlarge_within, for_blocks, reduce, resize
from workbench.algorithms.learned.inputs import drawn_in
from workbench.algorithms.windows.tiles import shape_of
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

COUNT = 18
_COARSE = 4
"""The wider filters run on the image reduced by this."""


class Features:
    """All in units of the noise and at the map's working scale, so they carry to other films."""

    def __init__(self, mapped: ContrastMap) -> None:
        self._contrast, self.shape = mapped.contrast, mapped.contrast.extent.shape
        self._film = mapped.working_film()
        film, crowd = (
            reduce(self._film, _COARSE),
            reduce(self._contrast.extent.clip(0, 8 * STEPS), _COARSE),
        )
        noise = resize(self._contrast.noise.astype(np.float32), film.shape)
        near, mid, far, wide = (blur(film, sigma) for sigma in (1, 2, 4, 12))
        shapes = (
            mid - near,
            far - mid,
            (wide - far) / 3,
            _ridge(near),
            _ridge(mid) * 2,
            _slope(near),
            _slope(far),
        )
        self._coarse = [drawn_in(one / noise) for one in shapes]
        self._coarse += [blur(crowd, sigma) / (2 * STEPS) for sigma in (1, 3, 9)]

    def within(self, around: Box, own: Box) -> Floats:
        """Pixels x `COUNT`, for the part `own` of a box that has margins."""
        contrast, film = self._contrast, self._film[around]
        noise = enlarge_within(contrast.noise, self.shape, around)
        fine, near, mid = (blur(film, sigma) for sigma in (1, 2, 4))
        shapes = (near - fine, mid - near, _ridge(fine), _ridge(near) * 3, _slope(near))
        maps: list[Floats] = [
            one[around] / np.float32(2 * STEPS) for one in (contrast.extent, contrast.evidence)
        ]
        maps += [blur(maps[0], 1.5), *(2 * one / noise for one in shapes)]
        layers = [
            *map(drawn_in, maps),
            *(enlarge_within(one, self.shape, around) for one in self._coarse),
        ]
        return np.stack([layer[own] for layer in layers]).reshape(COUNT, -1).T

    def at(self, rows: Integers, columns: Integers) -> Floats:
        found = np.empty((len(rows), COUNT), np.float32)

        def read(box: Box, around: Box, own: Box) -> None:
            down, across = rows - box[0].start, columns - box[1].start
            height, width = shape_of(box)
            here = (down >= 0) & (down < height) & (across >= 0) & (across < width)
            if here.any():
                found[here] = self.within(around, own)[down[here] * width + across[here]]

        for_blocks(read, self.shape)
        return found


def _ridge(smooth: Floats) -> Floats:
    """How much more it curves across than along: high on a line, and zero on a round spot."""
    xx, yy, xy = (cv2.Sobel(smooth, -1, *order, scale=0.25) for order in ((2, 0), (0, 2), (1, 1)))
    return np.asarray(np.copysign(cv2.magnitude(xx - yy, 2 * xy), xx + yy))


def _slope(smooth: Floats) -> Floats:
    across, down = (cv2.Sobel(smooth, -1, *order, scale=0.125) for order in ((1, 0), (0, 1)))
    return np.asarray(cv2.magnitude(across, down))
