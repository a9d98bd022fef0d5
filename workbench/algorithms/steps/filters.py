"""Enhancement steps that work on each pixel's neighbourhood."""

import math

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Pixels
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.parameters import PIXELS, Parameters, Window, parameter, window_sides
from workbench.algorithms.registry import ENHANCEMENTS, Enhancement
from workbench.algorithms.windows.background import BackgroundKind, level_background
from workbench.algorithms.windows.ranks import window_median
from workbench.algorithms.windows.smoothing import (
    gaussian_window,
    mid_grey,
    real_type,
    smooth,
    smooth_within,
)
from workbench.algorithms.windows.tiles import surroundings, tiled

_SURROUND = 2
"""How many times wider the spot filter's surround is than its centre."""


class Gaussian(Parameters):
    sigma: float = parameter(2.0, "The blur's standard deviation", low=0.1, high=100, unit=PIXELS)


class Median(Parameters):
    window: Window = parameter(3, "The neighbourhood: one side, or height and width", unit=PIXELS)


class Flatten(Parameters):
    window: Window = parameter(41, "At least twice the width of the widest defect", unit=PIXELS)
    background: BackgroundKind = parameter("median", "How the background is estimated")


class Unsharp(Parameters):
    sigma: float = parameter(2.0, "The size of detail to sharpen", low=0.1, high=100, unit=PIXELS)
    amount: float = parameter(1.0, "How much of the detail is added again", low=0, high=20)


class Spot(Parameters):
    size: float = parameter(5.0, "The diameter of the spots", low=1, high=200, unit=PIXELS)


def gaussian(given: MethodInput, settings: Gaussian) -> Floats:
    return smooth(given.plane.values, settings.sigma)


def median(given: MethodInput, settings: Median) -> Pixels:
    values, window = given.plane.values, window_sides(settings.window)

    def work(box: Box) -> Pixels:
        return window_median(surroundings(values, box, window), window)

    return tiled(work, values.shape, values.dtype, window)


def flatten(given: MethodInput, settings: Flatten) -> Floats:
    """v - background + mid-grey, so that levels are still counted from black."""
    plane, kind = given.plane, settings.background
    return level_background(plane.values, settings.window, kind, given.dark, mid_grey(plane))


def unsharp(given: MethodInput, settings: Unsharp) -> Floats:
    """v + amount x (v - smoothed v), not clipped."""
    values, sigma = given.plane.values, settings.sigma

    def work(box: Box) -> Floats:
        detail = values[box] - smooth_within(values, box, sigma)
        return np.asarray(values[box] + settings.amount * detail)

    return tiled(work, values.shape, real_type(values), gaussian_window(sigma))


def spot(given: MethodInput, settings: Spot) -> Floats:
    """A Gaussian centre minus a wider surround, about mid-grey. The kernel sums to zero.

    The widths are those that answer most strongly to a disc of the given size.
    """
    values, middle = given.plane.values, mid_grey(given.plane)
    centre = settings.size / 4 * math.sqrt((1 - _SURROUND**-2) / math.log(_SURROUND))
    surround = _SURROUND * centre

    def work(box: Box) -> Floats:
        return smooth_within(values, box, centre) - smooth_within(values, box, surround) + middle

    return tiled(work, values.shape, real_type(values), gaussian_window(surround))


for _step in (
    Enhancement(
        id="gaussian",
        name="Gaussian smoothing",
        advice="Calms film grain and noise, so that faint defects stand out.",
        parameters=Gaussian,
        function=gaussian,
    ),
    Enhancement(
        id="median",
        name="Median smoothing",
        advice="Removes dust and dead pixels and keeps edges; it also removes fine cracks.",
        parameters=Median,
        function=median,
    ),
    Enhancement(
        id="flatten",
        name="Flatten background",
        advice="Takes away the bead and uneven exposure, so that one threshold fits everywhere.",
        parameters=Flatten,
        function=flatten,
        reads_polarity=True,
    ),
    Enhancement(
        id="unsharp",
        name="Unsharp mask",
        advice="Sharpens fine cracks and edges, and the noise with them.",
        parameters=Unsharp,
        function=unsharp,
    ),
    Enhancement(
        id="spot",
        name="Spot filter",
        advice="Brings out round spots of one size, with a zero-sum centre-surround kernel.",
        parameters=Spot,
        function=spot,
    ),
):
    ENHANCEMENTS.add(_step)
