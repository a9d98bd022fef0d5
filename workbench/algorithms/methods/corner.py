"""Methods that cut at the corner between a peak and its tail: Rosin and triangle."""

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.citations import FIJI, SPARSE
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.global_cut import (
    Automatic,
    NoThreshold,
    automatic,
    cut_after,
    fiji_bins,
    first_best,
    shape_bins,
)
from workbench.algorithms.registry import METHODS, Method

_LABEL = "Depth below the line"


@automatic
def rosin(given: MethodInput, options: Automatic) -> Cut:
    """The bin farthest below the line from the peak to the end of the defect side's tail.

    What lies beyond that bin, away from the peak, is marked.
    Rosin 2001, doi:10.1016/S0031-3203(00)00136-9
    """
    bins = shape_bins(given, options)
    counts = bins.counts if given.dark else bins.counts[::-1]
    peak = int(counts.argmax())
    if peak == 0:
        raise NoThreshold(f"The histogram has no tail on the {given.polarity} side of its peak.")
    # The corner itself is background, so the tail's last bin cannot be it.
    depth = _depth(counts, peak, -1)[1:]
    corner = first_best(depth)
    if given.dark:
        return cut_after(bins, corner, _LABEL, depth)
    return cut_after(bins, len(bins) - 2 - corner, _LABEL, depth[::-1])


@automatic
def triangle(given: MethodInput, options: Automatic) -> Cut:
    """The bin just outside the corner of the longer tail, whichever side that is on.

    The corner is the bin farthest below the line from the peak to the tail's end. Dark defects are
    v <= t, bright ones v > t.
    Zack, Rogers and Latt 1977, doi:10.1177/25.7.70454
    """
    bins = fiji_bins(given, options)
    last, peak = len(bins) - 1, int(bins.counts.argmax())
    mirrored = peak < last - peak
    counts, peak = (bins.counts[::-1], last - peak) if mirrored else (bins.counts, peak)
    depth = _depth(counts, peak, 0) + counts[0]
    corner = first_best(depth)
    if corner == 0:
        raise NoThreshold("The histogram's tail has no corner.")
    if mirrored:
        return cut_after(bins, last - corner + 1, _LABEL, depth[::-1])
    return cut_after(bins, corner - 1, _LABEL, depth)


def _depth(counts: Floats, peak: int, foot: int) -> Floats:
    """How far each bin up to the peak is below a line from the peak to no height at `foot`."""
    places, height = np.arange(len(counts)), counts[peak]
    return np.where(places <= peak, height * (places - foot) / (peak - foot) - counts, np.nan)


METHODS.add(
    Method(
        id="rosin",
        name="Rosin",
        advice="For one peak with the defects in its tail; it always marks some of the tail.",
        parameters=Automatic,
        function=rosin,
        family="Histogram shape",
        formula="Draws a line from the peak to the first empty bin past the tail on the defect "
        "side, and finds the bin farthest below it. What lies beyond that bin is marked.",
        source=f"Rosin, Unimodal thresholding, 2001, as given in {SPARSE}",
        searched=True,
    )
)
METHODS.add(
    Method(
        id="triangle",
        name="Triangle",
        advice="Like Rosin, but it takes the longer tail whatever the polarity.",
        parameters=Automatic,
        function=triangle,
        family="Histogram shape",
        formula="Draws a line from the peak to the farther end of the histogram, finds the bin "
        "farthest below it, and takes the next bin outward.",
        source="Zack, Rogers and Latt, Automatic measurement of sister chromatid exchange "
        f"frequency, 1977, {FIJI}",
    )
)
