"""Generated images of fine and sparse bright defects on a noisy background, with their masks."""

import math

import numpy as np
from numpy.typing import NDArray

from workbench.algorithms.arrays import Mask, Shape
from workbench.errors import WorkbenchError


def generate(
    shape: Shape = (512, 512),
    ratio: float = 0.015,
    *,
    seed: int = 0,
    defects: int = 50,
    background: tuple[float, float] = (0.30, 0.055),
    defect_means: tuple[float, float] = (0.50, 0.80),
    defect_deviation: tuple[float, float] = (0.01, 0.002),
) -> tuple[NDArray[np.uint8], Mask]:
    """An 8-bit image and its true mask. Grey values are given from 0 for black to 1 for white.

    `ratio` is defect pixels to background pixels. `background` is a mean and a deviation. Each
    defect is a round spot whose mean is uniform within `defect_means`, and whose deviation is
    normal with the mean and deviation of `defect_deviation`.
    """
    if min(shape) < 1 or defects < 1 or not 0 <= ratio <= 1:
        raise WorkbenchError("The size and the defects must be 1 or more, and the ratio 0 to 1.")
    random = np.random.default_rng(seed)
    grey = random.normal(*background, shape)
    mask = np.zeros(shape, bool)
    sizes = random.normal(5, 3, defects).clip(min=1).cumsum()
    ends = np.rint(sizes / sizes[-1] * mask.size * ratio / (1 + ratio)).astype(int)
    for area in np.diff(ends, prepend=0):
        spot = _free_spot(mask, int(area), random)
        mask[spot] = True
        deviation = abs(random.normal(*defect_deviation))
        grey[spot] = random.normal(random.uniform(*defect_means), deviation, area)
    return np.rint(grey.clip(0, 1) * 255).astype(np.uint8), mask


def _free_spot(
    taken: Mask, area: int, random: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The `area` pixels nearest to a random point that no other defect holds."""
    y, x = random.uniform(0, taken.shape)
    reach = math.isqrt(area) + 2
    while True:
        top, left = max(0, int(y) - reach), max(0, int(x) - reach)
        rows, columns = np.nonzero(~taken[top : int(y) + reach, left : int(x) + reach])
        if len(rows) >= area:
            rows, columns = rows + top, columns + left
            nearest = np.argsort(np.hypot(rows + 0.5 - y, columns + 0.5 - x), kind="stable")[:area]
            return rows[nearest], columns[nearest]
        reach *= 2
