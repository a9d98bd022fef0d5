"""Two global levels, counted in the image's own noise, for a background that is already even."""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask
from workbench.algorithms.histogram.counts import Histogram
from workbench.algorithms.masks.components import find_components
from workbench.algorithms.masks.intervals import mark_interval
from workbench.algorithms.method_input import Cut, MethodInput, Scale
from workbench.algorithms.parameters import Parameters, parameter
from workbench.algorithms.registry import METHODS, Method

_LEAST, _MOST = 0.1, 1000
_DEVIATIONS_PER_MEDIAN, _DEVIATIONS_PER_MEAN = 1.4826, 1.2533
"""A normal distribution's standard deviation over its median and its mean absolute deviation."""


class Levels(Parameters):
    seed: float = parameter(6.0, "Deviations that start an indication", low=_LEAST, high=_MOST)
    grow: float = parameter(3.0, "Deviations down to which it grows", low=_LEAST, high=_MOST)

    def markers(self) -> dict[str, float]:
        return dict(self)


def hysteresis(given: MethodInput, levels: Levels) -> Cut:
    """Components beyond the median by grow x s that reach seed x s, where s is the noise.

    Dark defects lie below the median, bright ones above.
    After Canny 1986, doi:10.1109/TPAMI.1986.4767851
    """
    median, noise = given.memo.get("median and noise", (), lambda: _spread(given.histogram))
    if not noise:
        return Cut(reason="The image has only one grey level.")
    step = -noise if given.dark else noise

    def beyond(deviations: float) -> Mask:
        level = median + deviations * step
        side = (None, level) if given.dark else (level, None)
        mask = mark_interval(given.plane.values, *side)
        return mask if given.inside is None else mask & given.inside

    def draw() -> Mask:
        if levels.seed <= levels.grow:
            return beyond(levels.grow)
        components = find_components(beyond(levels.grow))
        return components.paint(components.holding(beyond(levels.seed)))

    def surface(box: Box) -> Floats:
        return np.full(given.plane.values[box].shape, median + levels.grow * step)

    return Cut(draw, surface=surface, scale=Scale(median, step))


def _spread(histogram: Histogram) -> tuple[float, float]:
    """The median, and a deviation that defects hardly change."""
    levels, counts = histogram.levels, histogram.counts
    median = _median(levels, counts.astype(float))
    distances = np.abs(levels - median)
    order = np.argsort(distances, kind="stable")
    noise = _DEVIATIONS_PER_MEDIAN * _median(distances[order], counts[order].astype(float))
    # The median deviation is zero where most pixels are equal, as on a saturated film.
    return median, noise or _DEVIATIONS_PER_MEAN * float(np.average(distances, weights=counts))


def _median(ascending: Floats, counts: Floats) -> float:
    running = np.cumsum(counts)
    half = running[-1] / 2
    middle = np.searchsorted(running, half), np.searchsorted(running, half, side="right")
    return float(ascending[middle[0]] + ascending[middle[1]]) / 2


HYSTERESIS = METHODS.add(
    Method(
        id="hysteresis",
        name="Hysteresis",
        advice="After flattening: keeps the faint parts of a clear defect, and no faint specks.",
        parameters=Levels,
        function=hysteresis,
        family="Detector",
        formula="With m the region's median and s = 1.4826 x its median absolute deviation, marks "
        "each 8-connected piece of pixels beyond m by grow x s that has a pixel beyond m by "
        "seed x s. Where that s is zero, s = 1.2533 x the mean absolute deviation.",
        source="Hysteresis after Canny, A Computational Approach to Edge Detection",
        levels=("seed", "grow"),
    )
)
