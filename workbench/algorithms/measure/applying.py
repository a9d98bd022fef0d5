"""Holds indications against one rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask
from workbench.algorithms.measure.area_share import densest_stretch, long_axis
from workbench.algorithms.measure.indications import ROUNDING, Indications
from workbench.algorithms.measure.neighbours import join_neighbours
from workbench.algorithms.measure.rules import SHAPES, Rule, least
from workbench.algorithms.regions.weld import Weld


@dataclass(frozen=True, eq=False)
class Subject:
    """What is judged."""

    found: Indications
    kept: Mask
    area: Mask | None
    """The weld's pixels; None for the whole image."""
    weld: Weld | None = None
    kinds: Mapping[int, str] = field(default_factory=dict)
    """The types that the operator named, by row."""

    @cached_property
    def extents(self) -> tuple[Floats, Floats]:
        """Where each indication starts and stops along the centre line, or else the long axis."""
        components, spacing = self.found.components, self.found.spacing or (1.0, 1.0)
        runs = components.runs
        x = np.tile(runs.edges.T.ravel(), 2) * float(spacing[1])
        y = np.concatenate([runs.rows, runs.rows, runs.rows + 1, runs.rows + 1]) * float(spacing[0])
        if self.weld is not None:
            along = self.weld.scaled(self.found.spacing).place(x, y)[0]
        else:
            axis = long_axis(self.area, runs.shape, spacing)
            along = x * axis[0] + y * axis[1]
        return _spans(np.tile(components.labels, 4), along, along, len(self.found))


@dataclass(frozen=True, eq=False)
class Outcome:
    value: float
    """The greatest that was found."""
    limit: float
    over: Mask
    """The indications that take part in a breach."""
    worst: Mask
    """Those of them that give `value`."""
    untyped: int = 0
    """How many indications the rule may be for, but have no type yet."""


def apply_rule(rule: Rule, subject: Subject, thickness: float | None) -> Outcome:
    found, among, untyped = subject.found, subject.kept, 0
    limit = least(rule.limit, rule.limit_t, thickness) or 0
    within = least(rule.within, rule.within_t, thickness)
    if rule.ignore_below:
        among = among & (found.length * ROUNDING >= rule.ignore_below)
    if rule.applies_to not in SHAPES:
        kinds = [subject.kinds.get(row, "").strip() for row in range(len(found))]
        untyped = sum(not kinds[row] for row in np.flatnonzero(among))
        among = among & np.array([bool(kind) and rule.is_for(kind) for kind in kinds], bool)
    elif rule.applies_to != "all":
        among = among & (found.linear == (rule.applies_to == "linear"))
    if rule.measure == "area_share":
        share, over = densest_stretch(found, among, subject.area, within, limit / 100)
        worst = over
        if within and over.any():
            worst = densest_stretch(found, among, subject.area, within, share * (1 - 1e-6))[1]
        return Outcome(100 * share, limit, over, worst, untyped)

    rows = np.flatnonzero(among)
    groups: Integers = np.arange(len(rows))
    sizes = found.length[rows]
    if rule.join and len(rows):
        groups, sizes = join_neighbours(found, rows, rule.join, rule.join_by == "longer")
    if rule.measure == "diameter":
        sizes = np.sqrt(np.bincount(groups, found.diameter[rows] ** 2))
    elif rule.measure == "count":
        sizes = np.ones_like(sizes)
    if rule.is_single:
        value, peaks = float(sizes.max(initial=0)), sizes
    elif within is None or not len(rows):
        value = float(sizes.sum())
        peaks = np.full(len(sizes), value)
    else:
        starts, stops = subject.extents
        starts, stops = _spans(groups, starts[rows], stops[rows], len(sizes))
        if rule.measure == "count":
            starts = stops = (starts + stops) / 2
        peaks = _fullest_stretches(starts, stops, sizes, within)
        value = float(peaks.max())
    value = round(value) if rule.measure == "count" else value
    over, worst = np.zeros_like(among), np.zeros_like(among)
    over[rows] = (peaks > limit * ROUNDING)[groups]
    worst[rows] = (peaks * ROUNDING >= value)[groups]
    if over.any() and (rule.is_single or within):  # of several places that tie, the first
        starts, stops = subject.extents
        first = np.flatnonzero(worst)[stops[worst].argmin()]
        if within:
            worst &= starts <= stops[first] + within
        else:
            worst[rows] = groups == groups[rows == first]
    return Outcome(value, limit, over, worst & over, untyped)


def _spans(groups: Integers, starts: Floats, stops: Floats, count: int) -> tuple[Floats, Floats]:
    first, last = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(first, groups, starts)
    np.maximum.at(last, groups, stops)
    return first, last


def _fullest_stretches(starts: Floats, stops: Floats, sizes: Floats, length: float) -> Floats:
    """For each item, the greatest sum over the stretches that hold some of it.

    An item counts by the share of it that lies within. So the sum changes in straight lines, and
    is greatest where an end of the stretch meets an end of an item.
    """
    lefts = np.unique(np.concatenate([starts, stops, starts - length, stops - length]))
    sums, slack, reaches = np.zeros(len(lefts)), 1e-9 * length, []
    for start, stop, size in zip(starts, stops, sizes, strict=True):
        reach = slice(*np.searchsorted(lefts, (start - length - slack, stop + slack)))
        held = np.minimum(stop, lefts[reach] + length) - np.maximum(start, lefts[reach])
        shares = held.clip(0) / (stop - start) if stop > start else np.ones(len(held))
        sums[reach] += size * shares
        some = np.flatnonzero(shares > 1e-9) + reach.start
        reaches.append(slice(some[0], some[-1] + 1))
    return np.array([sums[reach].max() for reach in reaches])
