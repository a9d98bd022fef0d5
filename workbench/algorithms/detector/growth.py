"""Hysteresis: keeps the pieces of a mask that hold a seed."""

import numpy as np

from workbench.algorithms.arrays import Mask
from workbench.algorithms.masks.components import find_components


def seeded(candidates: Mask, seeds: Mask, least_area: int = 1) -> Mask:
    """The 8-connected pieces of `candidates` that hold any of `seeds`, which must lie on them."""
    if not seeds.any():
        return np.zeros(candidates.shape, bool)
    components = find_components(candidates)
    return components.paint(components.holding(seeds) & (components.areas >= least_area))
