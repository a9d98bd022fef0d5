"""How many pixels have each grey level."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels


@dataclass(frozen=True, eq=False)
class Histogram:
    """The occupied levels, ascending, and the number of pixels at each."""

    levels: Floats
    counts: Integers


def count_levels(values: Pixels, inside: Mask | None = None) -> Histogram:
    """The histogram of the pixels that are `inside`, or of all."""
    levels, counts = np.unique(values if inside is None else values[inside], return_counts=True)
    return Histogram(levels.astype(np.float64), counts)
