"""Local methods that read a histogram: the window's own, or that of the corrected image."""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask, Pixels
from workbench.algorithms.citations import NI
from workbench.algorithms.histogram.binning import USUAL_BINS, bin_levels
from workbench.algorithms.histogram.counts import count_levels
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.class_means import otsu
from workbench.algorithms.methods.global_cut import Classes
from workbench.algorithms.methods.local_cut import Offset, Windowed, local_cut, toward_defects
from workbench.algorithms.parameters import parameter
from workbench.algorithms.registry import METHODS, Method
from workbench.algorithms.windows.moments import moments_of
from workbench.algorithms.windows.ranks import window_median, window_otsu
from workbench.algorithms.windows.tiles import surroundings, tiled


class LocalOtsu(Windowed):
    bins: int = parameter(
        USUAL_BINS,
        "Greatest number of bins over the image's range",
        low=4,
        high=4096,
        advanced=True,
    )


def local_median(given: MethodInput, settings: Offset) -> Cut:
    """Dark: v < median - offset. Bright: v > median + offset.

    Perreault and Hébert 2007, doi:10.1109/TIP.2007.902329
    """
    window = settings.sides

    def thresholds(box: Box) -> Floats:
        block = surroundings(given.plane.values, box, window)
        medians = window_median(block, window, upper=given.dark)
        return np.asarray(medians + np.float64(toward_defects(given) * settings.offset))

    return local_cut(given, window, thresholds)


def local_otsu(given: MethodInput, settings: LocalOtsu) -> Cut:
    """Otsu's cut t of each window's histogram. Dark: v <= t. Bright: v > t.

    Otsu 1979, doi:10.1109/TSMC.1979.4310076
    """
    values, window = given.plane.values, settings.sides

    def find_tops() -> Floats:
        return bin_levels(count_levels(values), settings.bins, keep_gaps=True).tops[:-1]

    def tops() -> Floats:
        return given.plane.memo.get("local bins", settings.bins, find_tops)

    def thresholds(box: Box) -> Pixels:
        bins = tops().searchsorted(surroundings(values, box, window)).astype(np.int16)
        last_dark = window_otsu(bins, window)
        # Otsu's dark class includes its threshold, but a local one is passed only strictly.
        cuts = np.append(np.nextafter(tops(), np.inf) if given.dark else tops(), np.nan)
        return np.where(last_dark < 0, values[box], cuts[last_dark])

    return local_cut(given, window, thresholds, prepare=tops)


def background_correction(given: MethodInput, settings: Windowed) -> Cut:
    """Otsu's cut t of v - m, the window's mean. Dark: v - m <= t. Bright: v - m > t.

    NI Vision 2019 Help.
    """
    plane, window = given.plane, settings.sides

    def mean(box: Box) -> Floats:
        return moments_of(plane, window).within(box)[0]

    def correct() -> Floats:
        return tiled(lambda box: plane.values[box] - mean(box), plane.shape, np.float32, window)

    def find_level(corrected: Floats) -> float | None:
        cut = otsu(MethodInput(plane.holding(corrected), given.inside), Classes())
        # Just above Otsu's threshold, where no value lies, so that both sides compare strictly.
        return cut.thresholds[0] + _half_step(cut.thresholds[0]) if cut.thresholds else None

    def thresholds(box: Box) -> Pixels:
        level = given.memo.get("correction", window, lambda: find_level(correct()))
        return plane.values[box] if level is None else mean(box) + level

    def draw() -> Mask:
        corrected = correct()
        level = given.memo.get("correction", window, lambda: find_level(corrected))
        if level is None:
            return np.zeros(plane.shape, bool)
        return corrected < np.float64(level) if given.dark else corrected > np.float64(level)

    return local_cut(given, window, thresholds, draw=draw)


def _half_step(level: float) -> float:
    return abs(float(np.spacing(np.float32(level)))) / 2


for _method in (
    Method(
        id="local-median",
        name="Local median",
        advice="Like the local mean, with no false marks along edges; raise the offset above the "
        "noise.",
        parameters=Offset,
        function=local_median,
        family="Local",
        formula="Dark: v < median - offset. Bright: v > median + offset. The median is exact at "
        "any depth; of an even window's two middle values, dark takes the upper and bright the "
        "lower.",
        source="Perreault and Hébert, Median filtering in constant time, 2007",
    ),
    Method(
        id="local-otsu",
        name="Local Otsu",
        advice="For textures where every window holds both classes; on plain metal it marks noise.",
        parameters=LocalOtsu,
        function=local_otsu,
        family="Local",
        formula="Otsu's cut of each window's histogram, whose bins span the whole image's range. "
        "A window that falls into one bin is background.",
        source="Otsu, A threshold selection method from gray-level histograms, 1979",
    ),
    Method(
        id="background-correction",
        name="Background correction",
        advice="For many or large defects under uneven lighting; only the window needs tuning.",
        parameters=Windowed,
        function=background_correction,
        family="Local",
        formula="Otsu's cut of v - m over the region, where m is the window's mean.",
        source=NI,
    ),
):
    METHODS.add(_method)
