"""The exact outline of a mask, along the edges of its pixels."""

import numpy as np

from workbench.algorithms.arrays import Integers, Mask
from workbench.algorithms.masks.kernels.outlines import walk_outlines


def outlines(mask: Mask) -> list[Integers]:
    """Rings of corners (x, y): clockwise round each 8-connected piece, the other way in a hole."""
    padded = np.zeros((mask.shape[0] + 2, mask.shape[1] + 2), bool)
    padded[1:-1, 1:-1] = mask
    level_edges = np.count_nonzero(padded[1:] != padded[:-1])
    corners, ends = np.empty((2 * level_edges, 2), np.int32), np.empty(level_edges, np.int64)
    rings = walk_outlines(padded, np.zeros_like(padded), corners, ends)
    return list(np.split(corners, ends[:rings])[:-1])
