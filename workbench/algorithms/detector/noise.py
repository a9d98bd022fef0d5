"""The noise at each place, which changes with the film's density and the part's texture."""

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.bands import map_cores
from workbench.algorithms.compiling import Stretched, pixelwise
from workbench.algorithms.detector.filling import spread
from workbench.algorithms.detector.filters import blur, window_medians
from workbench.algorithms.detector.resampling import reduce, resize, stretch
from workbench.algorithms.windows.tiles import spans

_GRAIN_CELL, _TEXTURE_CELL = 16, 8
_BAND_PIXELS = 1 << 20
_DEVIATIONS_PER_DETAIL = 4.5
"""The deviation of lightly smoothed film grain, over the mean size of its finest detail."""
_DEVIATIONS_PER_SIDE = 2.5
"""A normal variable's deviation, over the mean of its positive part."""
_ROUNDING = 0.15
"""In grey levels: what is left of rounding after light smoothing."""
_QUIETEST = 0.7
"""Of the typical noise. Clipped parts show none, and are no more to be trusted for that."""
_FOLLOWING = 0.75
"""How far a cell keeps its own noise, on a logarithmic scale from the typical one."""


def grain_noise(values: Pixels) -> Floats:
    """One deviation for each cell, from the finest detail, which slopes and defects hardly touch.

    Each cell is drawn halfway to the typical one, since a crowd of defects does add some detail.
    """
    local = window_medians(_detail_cells(values))
    typical = _typical(local)
    return np.asarray(np.sqrt(blur(np.maximum(local, _QUIETEST * typical), 1) * typical))


def scanned_noise(values: Pixels, known: Mask | None) -> Floats:
    """As `grain_noise`, from the `known` pixels alone, and following the density more closely.

    A scanner's noise is several times greater on the thick side of a step than on the thin one,
    where JPEG may leave none at all.
    """
    cells = _detail_cells(values)
    share = np.ones_like(cells) if known is None else reduce(known.view(np.uint8), _GRAIN_CELL)
    share = resize(share, cells.shape)
    seen = share > min(0.5, share.max() / 2)
    if not seen.all():
        weight = seen.astype(np.float32)
        cells = np.where(
            seen, cells / np.maximum(share, 1e-3), spread(cells * weight, share * weight)
        )
    local = window_medians(cells)
    typical = _typical(local[seen])
    local = blur(np.maximum(local, _QUIETEST * typical), 1)
    return np.asarray(typical * (local / typical) ** _FOLLOWING)


def _typical(local: Floats) -> float:
    grainy = local[local > _ROUNDING]
    return float(np.median(grainy)) if len(grainy) else _ROUNDING


def _detail_cells(values: Pixels) -> Floats:
    height, width = values.shape
    rows, columns = (max(1, round(side / _GRAIN_CELL)) for side in values.shape)
    cells = np.empty((rows, columns), np.float32)

    def measure(band: slice) -> None:
        top, bottom = band.start * height // rows, band.stop * height // rows
        start = max(0, top - _GRAIN_CELL)
        detail = _finest_detail(values[start : bottom + _GRAIN_CELL])[top - start : bottom - start]
        cells[band] = resize(np.abs(detail, out=detail), (band.stop - band.start, columns))

    map_cores(measure, spans(0, rows, _BAND_PIXELS // (width * _GRAIN_CELL) + 1))
    return cells * _DEVIATIONS_PER_DETAIL


def texture(depth: Floats, reduced_by: int = 1) -> Stretched:
    """The deviation of `depth` around each pixel, read from the side on which no defect lies.

    This takes in ripples and mottle, which are coarser than the grain.
    """
    heights = reduce(_height(depth), _TEXTURE_CELL // reduced_by)
    local = window_medians(heights * _DEVIATIONS_PER_SIDE)
    return stretch(blur(np.maximum(local, _QUIETEST * np.median(local)), 0.8), depth.shape)


@pixelwise
def _height(depth: float) -> float:
    return max(-depth, 0)


def _finest_detail(values: Pixels) -> Floats:
    detail = blur(values, 1)
    for _ in range(2):
        detail -= blur(detail, 1.5)
    return detail
