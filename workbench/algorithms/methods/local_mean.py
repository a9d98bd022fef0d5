"""Local methods that set each threshold from the window's mean m and standard deviation s."""

from collections.abc import Callable
from functools import cache

import numpy as np

from workbench.algorithms.arrays import Box, Floats
from workbench.algorithms.citations import NI
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.local_cut import (
    Offset,
    Windowed,
    local_cut,
    region_extent,
    toward_defects,
)
from workbench.algorithms.parameters import GREY, parameter
from workbench.algorithms.registry import METHODS, Method
from workbench.algorithms.windows.moments import Margin, Moments, moments_of
from workbench.algorithms.windows.tiles import in_strips, map_tiles

_K = "Higher marks only stronger defects"


class Niblack(Windowed):
    k: float = parameter(0.2, _K, low=0, high=10)


class Nick(Windowed):
    k: float = parameter(0.2, _K, low=0, high=1)


class Wolf(Windowed):
    k: float = parameter(0.5, _K, low=0, high=2)


class Sauvola(Windowed):
    k: float = parameter(0.2, _K, low=0, high=2)
    r: float | None = parameter(
        None, "The deviation's range; if not set, 128/255 of full scale", low=1e-9, unit=GREY
    )

    def deviation_range(self, given: MethodInput) -> float:
        return given.plane.full_scale * 128 / 255 if self.r is None else self.r


class Phansalkar(Sauvola):
    k: float = parameter(0.25, _K, low=0, high=2)
    p: float = parameter(2.0, "How much dim areas are favoured", low=0, high=10, advanced=True)
    q: float = parameter(10.0, "How soon that fades with level", low=0, high=100, advanced=True)


def local_mean(given: MethodInput, settings: Offset) -> Cut:
    """Dark: v < m - offset. Bright: v > m + offset.

    Fisher and others, Hypermedia Image Processing Reference.
    """
    return _cut(given, settings, lambda: Margin(offset=settings.offset))


def niblack(given: MethodInput, settings: Niblack) -> Cut:
    """Dark: v < m - k s. Bright: v > m + k s.

    Niblack 1986.
    """
    return _cut(given, settings, lambda: Margin(per_deviation=settings.k))


def nick(given: MethodInput, settings: Nick) -> Cut:
    """Dark: v < m - k sqrt(s^2 + m^2). Bright: v > m + k sqrt(s^2 + m^2).

    Khurshid, Siddiqi, Faure and Vincent 2009, doi:10.1117/12.805827
    """
    margin = Margin(per_deviation=settings.k, base=given.plane.black, about_base=True)
    return _cut(given, settings, lambda: margin)


def sauvola(given: MethodInput, settings: Sauvola) -> Cut:
    """Dark: v < m (1 - k (1 - s/r)). Bright: v > m (1 + k (1 - s/r)).

    Sauvola and Pietikäinen 2000, doi:10.1016/S0031-3203(99)00055-2
    """
    return _cut(given, settings, lambda: _sauvola_margin(given, settings))


def wolf(given: MethodInput, settings: Wolf) -> Cut:
    """Dark: v < m - k (1 - s/R) (m - least). Bright: v > m + k (1 - s/R) (greatest - m).

    R is the region's greatest s.
    Wolf and Jolion 2004, doi:10.1007/s10044-003-0197-7
    """

    def greatest_in(box: Box) -> float:
        counted = True if given.inside is None else given.inside[box]
        if not np.any(counted):
            return 0
        return float(_moments(given, settings).within(box)[1].max(where=counted, initial=0))

    def greatest() -> float:
        return max(map_tiles(greatest_in, given.plane.shape, settings.sides))

    def margin() -> Margin:
        deviation = given.memo.get("greatest deviation", settings.sides, greatest)
        return Margin(
            per_level=settings.k,
            per_both=-settings.k / deviation if deviation else 0,
            base=region_extent(given)[0 if given.dark else 1],
            direction=-toward_defects(given),
        )

    return _cut(given, settings, margin)


def modified_sauvola(given: MethodInput, settings: Sauvola) -> Cut:
    """With d = |v - m|, dark: v < m (1 - k (1 - d/r)). Bright: v > m (1 + k (1 - d/r)).

    NI Vision 2019 Help.
    """
    margin = _sauvola_margin(given, settings)

    def threshold(value: Floats, mean: Floats) -> Floats:
        return mean + toward_defects(given) * margin.at(mean, np.abs(value - mean))

    def thresholds(box: Box) -> Floats:
        mean, _ = _moments(given, settings).within(box)
        return in_strips(threshold, given.plane.values[box], mean)

    return local_cut(given, settings.sides, thresholds)


def phansalkar(given: MethodInput, settings: Phansalkar) -> Cut:
    """Dark: v < m (1 + p exp(-q m / full scale) - k (1 - s/r)). Bright: so on the negative.

    Phansalkar, More, Sabale and Joshi 2011, doi:10.1109/ICCSP.2011.5739305
    """
    plane, sign = given.plane, toward_defects(given)

    def threshold(mean: Floats, deviation: Floats) -> Floats:
        level = np.maximum(mean - plane.black if given.dark else plane.white - mean, 0)
        share = settings.k * (1 - deviation / settings.deviation_range(given))
        share -= settings.p * np.exp(level * (-settings.q / plane.full_scale))
        return np.asarray(mean + sign * level * share)

    def thresholds(box: Box) -> Floats:
        return in_strips(threshold, *_moments(given, settings).within(box))

    return local_cut(given, settings.sides, thresholds)


def _sauvola_margin(given: MethodInput, settings: Sauvola) -> Margin:
    per_both = -settings.k / settings.deviation_range(given)
    return Margin(per_level=settings.k, per_both=per_both, base=given.plane.black)


def _moments(given: MethodInput, settings: Windowed) -> Moments:
    return moments_of(given.plane, settings.sides)


def _cut(given: MethodInput, settings: Windowed, find_margin: Callable[[], Margin]) -> Cut:
    margin = cache(find_margin)

    def thresholds(box: Box) -> Floats:
        mean, deviation = _moments(given, settings).within(box)
        return mean + toward_defects(given) * margin().at(mean, deviation)

    return local_cut(
        given,
        settings.sides,
        thresholds,
        draw=lambda: _moments(given, settings).mark(margin(), given.dark),
    )


for _method in (
    Method(
        id="local-mean",
        name="Local mean",
        advice="The simplest answer to uneven lighting; raise the offset above the noise.",
        parameters=Offset,
        function=local_mean,
        family="Local",
        formula="Dark: v < m - offset. Bright: v > m + offset. m is the window's mean.",
        source="Fisher, Perkins, Walker and Wolfart, Hypermedia Image Processing Reference",
    ),
    Method(
        id="niblack",
        name="Niblack",
        advice="Follows faint detail in a tight region; on plain metal it marks the noise.",
        parameters=Niblack,
        function=niblack,
        levels=("k",),
        searched=True,
        family="Local",
        formula="Dark: v < m - k s. Bright: v > m + k s. m and s are the window's mean and "
        "standard deviation.",
        source="Niblack, An Introduction to Digital Image Processing, 1986",
    ),
    Method(
        id="sauvola",
        name="Sauvola",
        advice="For uneven exposure: leaves plain areas clear. Lower k for faint defects.",
        parameters=Sauvola,
        function=sauvola,
        levels=("k",),
        searched=True,
        family="Local",
        formula="Dark: v < m (1 - k (1 - s/r)). Bright: v > m (1 + k (1 - s/r)). m and s are the "
        "window's mean and standard deviation; levels are counted from black.",
        source="Sauvola and Pietikäinen, Adaptive document image binarization, 2000",
    ),
    Method(
        id="modified-sauvola",
        name="Modified Sauvola",
        advice="Like Sauvola, but a strong edge nearby does not loosen the threshold.",
        parameters=Sauvola,
        function=modified_sauvola,
        family="Local",
        formula="Sauvola's, with |v - m| in place of s. This is our reading of the source's "
        "words, 'mean deviation'.",
        source=NI,
    ),
    Method(
        id="phansalkar",
        name="Phansalkar",
        advice="Sauvola for dim, low-contrast images; it marks nearly black areas whole.",
        parameters=Phansalkar,
        function=phansalkar,
        family="Local",
        formula="Dark: v < m (1 + p exp(-q m / full scale) - k (1 - s/r)), with levels counted "
        "from black. Bright: the same on the negative image.",
        source="Phansalkar, More, Sabale and Joshi, Adaptive local thresholding for detection of "
        "nuclei in diversity stained cytology images, 2011",
    ),
    Method(
        id="wolf",
        name="Wolf",
        advice="Sauvola scaled to the region's own contrast, for images that use few grey levels.",
        parameters=Wolf,
        function=wolf,
        levels=("k",),
        searched=True,
        family="Local",
        formula="Dark: v < m - k (1 - s/R) (m - least). Bright: v > m + k (1 - s/R) (greatest - "
        "m). R is the region's greatest s; least and greatest are its extreme values.",
        source="Wolf and Jolion, Extraction and recognition of artificial text in multimedia "
        "documents, 2004",
    ),
    Method(
        id="nick",
        name="NICK",
        advice="Niblack made quiet on pale, plain backgrounds.",
        parameters=Nick,
        function=nick,
        family="Local",
        formula="Dark: v < m - k sqrt(s^2 + m^2). Bright: v > m + k sqrt(s^2 + m^2). Levels are "
        "counted from black. The paper's further term, -m^2 / area, is dropped, as in Doxa.",
        source="Khurshid, Siddiqi, Faure and Vincent, Comparison of Niblack inspired binarization "
        "methods for ancient documents, 2009",
    ),
):
    METHODS.add(_method)
