"""Enhancement steps that give each grey level a new one, without rounding it."""

from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Floats, Pixels
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.parameters import Parameters, parameter
from workbench.algorithms.registry import ENHANCEMENTS, Enhancement
from workbench.algorithms.windows.moments import extent
from workbench.algorithms.windows.smoothing import real_type
from workbench.algorithms.windows.tiles import tiled


class Stretch(Parameters):
    clip: float = parameter(
        0.1, "Share of the region's pixels that may saturate at each end", low=0, high=49, unit="%"
    )


class Gamma(Parameters):
    gamma: float = parameter(0.5, "Below 1 opens up dark areas, above 1 bright", low=0.1, high=10)


class Log(Parameters):
    gain: float = parameter(100.0, "Higher opens up dark areas more", low=0.1, high=100_000)


def stretch(given: MethodInput, settings: Stretch) -> Pixels:
    """Spread the region's levels from black to white."""
    levels, below = given.histogram.levels, given.histogram.counts.cumsum()
    if len(levels) < 2:
        return given.plane.values
    spare = int(below[-1] * settings.clip / 100)
    low, high = levels[below.searchsorted([spare + 1, below[-1] - spare])]
    if low == high:  # a few defects on an even background must not be clipped away
        low, high = levels[0], levels[-1]
    return _regrade(given.plane, lambda grey: ((grey - low) / (high - low)).clip(0, 1))


def equalize(given: MethodInput, _: Parameters) -> Pixels:
    """Give each level the share of the region that is not above it, the darkest level aside."""
    levels, below = given.histogram.levels, given.histogram.counts.cumsum()
    if len(levels) < 2:
        return given.plane.values
    shares = (below - below[0]) / (below[-1] - below[0])
    return _regrade(given.plane, lambda grey: np.interp(grey, levels, shares))


def gamma(given: MethodInput, settings: Gamma) -> Floats:
    """x ^ gamma, where x runs from 0 at black to 1 at white."""
    return _bend(given.plane, lambda share: share**settings.gamma)


def log(given: MethodInput, settings: Log) -> Floats:
    """log(1 + gain x) / log(1 + gain), where x runs from 0 at black to 1 at white."""
    gain = settings.gain
    return _bend(given.plane, lambda share: np.log1p(gain * share) / np.log1p(gain))


def invert(given: MethodInput, _: Parameters) -> Pixels:
    """Swap black and white. Whole numbers stay whole if their type can hold them."""
    values, ends = given.plane.values, float(given.plane.black + given.plane.white)
    dtype: np.dtype[np.generic] = real_type(values)
    if values.dtype.kind != "f" and ends.is_integer():
        (low, high), limits = extent(values), np.iinfo(values.dtype)
        if limits.min <= ends - high and ends - low <= limits.max:
            dtype = values.dtype
    return tiled(lambda box: np.float64(ends) - values[box], values.shape, dtype)


def _bend(plane: Plane, curve: Callable[[Floats], Floats]) -> Floats:
    """Apply a curve from (0, 0) to (1, 1), and lose nothing that a filter left off the scale."""

    def grade(grey: Floats) -> Floats:
        share = (grey - plane.black) / plane.full_scale
        held = share.clip(0, 1)
        return np.asarray(curve(held) + (share - held))

    return _regrade(plane, grade)


def _regrade(plane: Plane, grade: Callable[[Floats], Floats]) -> Floats:
    """`grade` turns grey values into shares of full scale. Whole numbers go through a table."""
    values, dtype = plane.values, real_type(plane.values)

    def regraded(grey: Pixels) -> Floats:
        return plane.black + plane.full_scale * grade(grey.astype(float))

    if values.dtype.kind == "f":
        return tiled(lambda box: regraded(values[box]), values.shape, dtype)
    codes = values.view(f"u{values.itemsize}")
    every_level = np.arange(256**values.itemsize, dtype=codes.dtype).view(values.dtype)
    table = regraded(every_level).astype(dtype)
    return tiled(lambda box: table.take(codes[box]), values.shape, dtype)


for _step in (
    Enhancement(
        id="stretch",
        name="Contrast stretch",
        advice="Spreads the region's grey levels from black to white.",
        parameters=Stretch,
        function=stretch,
        reads_region=True,
    ),
    Enhancement(
        id="equalize",
        name="Equalise",
        advice="Gives crowded grey levels more room; follow it with a local or manual method.",
        function=equalize,
        reads_region=True,
    ),
    Enhancement(
        id="gamma",
        name="Gamma",
        advice="Gives more contrast to the dark or to the bright areas.",
        parameters=Gamma,
        function=gamma,
    ),
    Enhancement(
        id="log",
        name="Logarithm",
        advice="Gives a defect about the same contrast in thick and thin parts of a linear image.",
        parameters=Log,
        function=log,
    ),
    Enhancement(
        id="invert",
        name="Invert",
        advice="Swaps black and white, so that dark defects become bright.",
        function=invert,
    ),
):
    ENHANCEMENTS.add(_step)
