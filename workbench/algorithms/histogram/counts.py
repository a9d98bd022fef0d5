"""How many pixels have each grey level."""

import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Pixels
from workbench.algorithms.bands import map_bands
from workbench.algorithms.histogram.kernels import counting
from workbench.algorithms.histogram.kernels.counting import count_floats

_SORTED_INTEGERS = 1 << 13
_SORTED_FLOATS = 1 << 18
_EVEN_BINS = 1 << 16
_WIDENING_BINS = 1 << 15
_SAMPLE = 1 << 13


@dataclass(frozen=True, eq=False)
class Histogram:
    """The occupied levels, ascending, and the number of pixels at each.

    In a large floating-point image a level stands for itself and the values just below it. The
    counts up to any level are still exactly the pixels that are not above it.
    """

    levels: Floats
    counts: Integers

    @cached_property
    def step(self) -> float | None:
        """1 for whole numbers, 1/255 for 8-bit data scaled to one, and so on; else None."""
        if max(-self.levels[0], self.levels[-1]) > 2**52:
            return None
        if (np.rint(self.levels) == self.levels).all():
            return 1.0
        if len(self.levels) <= 1 << 16 and self.levels[-1] - self.levels[0] <= 1.001:
            for full in (255, 4095, 65535):
                scaled = self.levels * full
                whole = np.rint(scaled)
                if np.abs(scaled - whole).max() <= full * 2e-7 and np.diff(whole).all():
                    return 1 / full
        return None


def count_levels(values: Pixels, inside: Mask | None = None) -> Histogram:
    """The histogram of the pixels of a finite H x W image that are `inside`, or of all."""
    coded = values.dtype in (np.uint8, np.uint16, np.int16)
    if coded and values.size > _SORTED_INTEGERS:
        return _count_integers(values, inside)
    size = values.size if inside is None else np.count_nonzero(inside)
    if values.dtype in (np.float32, np.float64) and size > _SORTED_FLOATS:
        return _count_floats(values, inside)
    levels, counts = np.unique(values if inside is None else values[inside], return_counts=True)
    return Histogram(levels.astype(np.float64), counts)


def _count_integers(values: Pixels, inside: Mask | None) -> Histogram:
    def count(top: int, bottom: int) -> Integers:
        codes = values[top:bottom].ravel().view(f"u{values.itemsize}")
        table = np.zeros(256**values.itemsize, np.uint32)
        if inside is not None:
            counting.count_codes_inside(codes, inside[top:bottom].ravel(), table)
        elif values.itemsize == 2:
            counting.count_codes(codes, table)
        else:  # two pixels at a time halve the stores, which are what limits the speed
            pairs = np.zeros(1 << 16, np.uint32)
            counting.count_codes(codes[: codes.size & ~1].view(np.uint16), pairs)
            counting.fold_byte_pairs(pairs, table)
            if codes.size & 1:
                table[codes[-1]] += 1
        return table

    first, *others = map_bands(count, values.shape)
    counts = first.astype(np.int64)
    for table in others:
        counts += table
    lowest = -(1 << 15) if values.dtype == np.int16 else 0
    if lowest:
        counts = np.roll(counts, lowest)
    (occupied,) = (counts > 0).nonzero()
    return Histogram(occupied + float(lowest), counts[occupied])


def _count_floats(values: Pixels, inside: Mask | None) -> Histogram:
    centre, width = _fine_bins(values, inside)
    size = 2 * (_EVEN_BINS + _WIDENING_BINS)
    by_thread: dict[int, tuple[Integers, Floats]] = {}

    def count(top: int, bottom: int) -> None:
        thread, band = threading.get_ident(), values[top:bottom]
        if thread not in by_thread:
            by_thread[thread] = np.zeros(size, np.int64), np.full(size, -np.inf, values.dtype)
        counted = band.ravel() if inside is None else band[inside[top:bottom]]
        count_floats(counted, centre, width, _EVEN_BINS, *by_thread[thread])

    map_bands(count, values.shape)
    counts = np.sum([own for own, _ in by_thread.values()], axis=0)
    highest = np.max([own for _, own in by_thread.values()], axis=0)
    return Histogram(highest[counts > 0].astype(np.float64), counts[counts > 0])


def _fine_bins(values: Pixels, inside: Mask | None) -> tuple[float, float]:
    """The centre and width of bins that resolve the bulk of the pixels, whatever lies far off."""
    counted = values.size if inside is None else int(np.count_nonzero(inside))
    places = np.random.default_rng(0).integers(0, values.size, _SAMPLE * values.size // counted)
    if inside is not None:
        places = places[inside.flat[places]]
    # Distinct values, so that a fill value weighs no more than one stray pixel.
    sample = np.unique(values.flat[places]).astype(np.float64)
    if len(sample) < 16:
        where = True if inside is None else inside
        ends = values.min(initial=np.inf, where=where), values.max(initial=-np.inf, where=where)
        sample = np.union1d(sample, ends)
    low, centre, high = (float(sample[len(sample) * part // 8]) for part in (1, 4, 7))
    width = 8 * (high / _EVEN_BINS - low / _EVEN_BINS)
    if width < 16 and (np.rint(sample) == sample).all():
        return centre, 1.0  # 16-bit data is counted exactly, as it would be in an integer type
    return centre, max(width, np.finfo(np.float64).tiny.item())
