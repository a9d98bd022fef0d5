"""What all automatic global methods share: their options, the trivial cases and the mask."""

import math
from collections.abc import Callable
from functools import partial, reduce, wraps
from typing import Self, TypeVar

import numpy as np
from pydantic import model_validator

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.histogram.binning import USUAL_BINS, Bins, bin_levels, each_level
from workbench.algorithms.masks.intervals import mark_interval
from workbench.algorithms.method_input import Curve, Cut, MethodInput
from workbench.algorithms.parameters import GREY, Numbers, Shiftable, parameter

FULL_DEPTH = 1 << 16
_TIE = 1e-13
"""Scores that differ by less than this share differ only by rounding."""


class NoThreshold(Exception):
    """Ends a method that finds no threshold. The message is the reason that the user sees."""


class Automatic(Shiftable):
    """The options of every automatic global method."""

    bins: int | None = parameter(
        None,
        "Greatest number of histogram bins; if not set, what suits the method",
        low=4,
        high=4096,
        advanced=True,
    )
    lower_limit: float | None = parameter(
        None, "A threshold below this is raised to it", unit=GREY, advanced=True
    )
    upper_limit: float | None = parameter(
        None, "A threshold above this is lowered to it", unit=GREY, advanced=True
    )

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        lower, upper = self.lower_limit, self.upper_limit
        if lower is not None and upper is not None and lower > upper:
            raise ValueError(f"lower_limit ({lower:g}) is above upper_limit ({upper:g})")
        return self

    def class_count(self) -> int:
        return 2

    def marked_classes(self, dark: bool) -> tuple[int, ...]:
        return (1,) if dark else (self.class_count(),)

    def adjusted(self, threshold: float, given: MethodInput) -> float:
        """The threshold to use in place of the one that the method found."""
        if self.lower_limit is not None:
            threshold = max(threshold, self.lower_limit)
        return threshold if self.upper_limit is None else min(threshold, self.upper_limit)


class Classes(Automatic):
    """The options of a method that can cut more than once."""

    classes: int = parameter(2, "Number of grey classes", low=2, high=5)
    marked: Numbers | None = parameter(
        None,
        "Classes in the mask, from 1 for the darkest; if not set, the outermost on the defect side",
    )

    @model_validator(mode="after")
    def _check_marked(self) -> Self:
        for number in self.marked or ():
            if not 1 <= number <= self.classes:
                raise ValueError(f"marked names class {number}, but there are {self.classes}")
        return self

    def class_count(self) -> int:
        return self.classes

    def marked_classes(self, dark: bool) -> tuple[int, ...]:
        return self.marked or super().marked_classes(dark)


Options = TypeVar("Options", bound=Automatic)


def automatic(
    choose: Callable[[MethodInput, Options], Cut],
) -> Callable[[MethodInput, Options], Cut]:
    """Make a method of a function that only picks thresholds, from three or more grey levels."""

    @wraps(choose)
    def method(given: MethodInput, options: Options) -> Cut:
        levels, classes = given.histogram.levels, options.class_count()
        if len(levels) == 1:
            return Cut(reason="There is only one grey level.")
        if len(levels) < classes:
            return Cut(reason=f"{len(levels)} grey levels cannot make {classes} classes.")
        try:
            with np.errstate(all="ignore"):  # a criterion is NaN or infinite where it is undefined
                only_way = len(levels) == classes
                cut = Cut(thresholds=tuple(levels[:-1])) if only_way else choose(given, options)
        except NoThreshold as reason:
            return Cut(reason=str(reason))
        found = [options.adjusted(float(one), given) for one in cut.thresholds]
        shifted = (one + options.shift_of(index) for index, one in enumerate(found))
        thresholds = tuple(sorted(shifted) if options.shift else found)
        marked = options.marked_classes(given.dark)
        if marked == (classes,) and (excuse := _only_noise(given, thresholds[-1])):
            return Cut(None, thresholds, excuse, cut.criterion)
        draw = partial(_mark_classes, given.plane.values, thresholds, marked)
        return Cut(draw, thresholds, criterion=cut.criterion)

    return method


def shape_bins(given: MethodInput, options: Automatic | None = None) -> Bins:
    """About 256 bins, none of them empty merely from quantisation."""
    return _bins(given, (options and options.bins) or USUAL_BINS, keep_gaps=False)


def fiji_bins(given: MethodInput, options: Automatic, usual: int = USUAL_BINS) -> Bins:
    """One bin for each whole level of the occupied range, as Fiji has it, if `usual` suffice."""
    return _bins(given, options.bins or usual, keep_gaps=True)


def exact_bins(given: MethodInput, options: Automatic) -> Bins:
    """Every occupied level, unless the operator asks for bins."""
    if options.bins is None:
        return each_level(given.histogram)
    return fiji_bins(given, options).occupied()


def first_best(scores: Floats) -> int:
    """The first place of the highest score. NaN marks a place that is no candidate."""
    best = float(np.fmax.reduce(scores))
    if not math.isfinite(best):
        raise NoThreshold("The method's criterion is not defined at any threshold.")
    return int((scores >= best - _TIE * abs(best)).argmax())


def cut_after(bins: Bins, index: int, label: str = "", values: Floats | None = None) -> Cut:
    """The cut after one bin, with the criterion's `values` from the first bin on."""
    criterion = None if values is None else partial(curve, bins, label, values)
    return Cut(thresholds=(float(bins.tops[index]),), criterion=criterion)


def curve(bins: Bins, label: str, values: Floats) -> Curve:
    return Curve(label, bins.tops[: len(values)], np.where(np.isfinite(values), values, np.nan))


def _only_noise(given: MethodInput, threshold: float) -> str | None:
    """A global method cuts somewhere even on a sound part. A map's known noise gives that away."""
    if (noise := given.plane.noise) is None:
        return None
    if given.histogram.levels[-1] <= noise.clear:
        return "Nothing stands out, so the cut lies inside the noise and nothing is marked."
    return "The cut lies inside the noise, so nothing is marked." if threshold < noise.top else None


def _bins(given: MethodInput, most: int, keep_gaps: bool) -> Bins:
    name = f"bins {most if most in (USUAL_BINS, FULL_DEPTH) else 'as set'} {keep_gaps}"
    bins = given.memo.get(name, most, lambda: bin_levels(given.histogram, most, keep_gaps))
    if len(bins) < 2:
        raise NoThreshold("All pixels fall into one bin.")
    return bins


def _mark_classes(values: Pixels, thresholds: tuple[float, ...], marked: tuple[int, ...]) -> Mask:
    edges = (None, *thresholds, None)
    masks = (mark_interval(values, edges[number - 1], edges[number]) for number in set(marked))
    return reduce(lambda joined, mask: np.logical_or(joined, mask, out=joined), masks)
