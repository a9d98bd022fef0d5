"""Contrast-limited adaptive histogram equalisation, at full depth.

After Zuiderveld, "Contrast Limited Adaptive Histogram Equalization". Each cell's curve is
interpolated within its bins as well as between cells, so no two grey levels are merged.
"""

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Integers
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.parameters import PIXELS, Parameters, parameter
from workbench.algorithms.registry import ENHANCEMENTS, Enhancement
from workbench.algorithms.windows.smoothing import real_type
from workbench.algorithms.windows.tiles import mirrored, tiled

_BINS = 256


class Clahe(Parameters):
    size: int = parameter(128, "The side of each equalised cell", low=8, high=2000, unit=PIXELS)
    limit: float = parameter(3.0, "About the greatest gain in contrast", low=1, high=100)


def clahe(given: MethodInput, settings: Clahe) -> Floats:
    plane, size = given.plane, settings.size
    values, per_level = plane.values, _BINS / plane.full_scale

    def bins_of(places: Floats) -> Integers:
        return places.clip(0, _BINS - 1).astype(np.intp)

    def count_cells(cell_row: int, first: int, count: int) -> Integers:
        top, left = cell_row * size, first * size
        strip = mirrored(values, top, top + size, left, left + count * size)
        bins = bins_of((strip - np.float64(plane.black)) * per_level)
        bins += np.arange(count * size) // size * _BINS
        return np.bincount(bins.ravel(), minlength=count * _BINS).reshape(count, _BINS)

    def work(box: Box) -> Floats:
        (rows, downs), (columns, acrosses) = (_between_cells(span, size) for span in box)
        across = columns[-1] - columns[0] + 2
        counts = [count_cells(row, columns[0], across) for row in range(rows[0], rows[-1] + 2)]
        slopes = _limited(np.array(counts) * (_BINS / size**2), settings.limit)
        starts = slopes.cumsum(axis=2) - slopes
        places = (values[box] - np.float64(plane.black)) * per_level
        bins, held = bins_of(places), places.clip(0, _BINS)
        within = held - bins
        bins += ((rows - rows[0])[:, None] * across + (columns - columns[0])) * _BINS

        def curve(cell: int) -> Floats:
            start, slope = (table.ravel()[cell * _BINS :].take(bins) for table in (starts, slopes))
            return np.asarray(start + slope * within)

        upper = _blend(curve(0), curve(1), acrosses)
        graded = _blend(upper, _blend(curve(across), curve(across + 1), acrosses), downs[:, None])
        return np.asarray(plane.black + (graded + (places - held)) / per_level)

    return tiled(work, plane.shape, real_type(values), (size, size))


def _between_cells(span: slice, size: int) -> tuple[Integers, Floats]:
    """For each pixel, the cell whose centre precedes it, and how far it is on to the next."""
    cells, shares = np.divmod((np.arange(span.start, span.stop) + 0.5) / size - 0.5, 1)
    return cells.astype(np.intp), shares


def _limited(slopes: Floats, limit: float) -> Floats:
    """Cut each bin at the limit, and share what was cut off among all bins."""
    kept = np.minimum(slopes, limit)
    return np.asarray(kept + (1 - kept.mean(axis=2, keepdims=True)))


def _blend(first: Floats, second: Floats, share: Floats) -> Floats:
    return first + share * (second - first)


ENHANCEMENTS.add(
    Enhancement(
        id="clahe",
        name="Local equalisation (CLAHE)",
        advice="Shows detail in thick and thin parts at once; it strengthens the grain too.",
        parameters=Clahe,
        function=clahe,
    )
)
