"""Hysteresis: keeps the pieces of a mask that hold a seed."""

import numpy as np

from workbench.algorithms.arrays import Mask
from workbench.algorithms.masks.components import find_components
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_LARGEST_LABEL_IMAGE = 1 << 23
"""Up to this size labels are quicker than loading the kernels for runs, which need less memory."""


def seeded(candidates: Mask, seeds: Mask, least_area: int = 1) -> Mask:
    """The 8-connected pieces of `candidates` that hold any of `seeds`, which must lie on them."""
    if candidates.size > _LARGEST_LABEL_IMAGE:
        components = find_components(candidates)
        return components.paint(components.holding(seeds) & (components.areas >= least_area))
    count, image = cv2.connectedComponents(candidates.view(np.uint8))
    labels = np.asarray(image, np.int32)
    held = np.zeros(count, bool)
    held[labels[seeds]] = True
    owners = labels[candidates]
    held &= np.bincount(owners, minlength=count) >= least_area
    kept = np.zeros(candidates.shape, bool)
    kept[candidates] = held[owners]
    return kept
