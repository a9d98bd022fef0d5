"""The noise at each place, which changes with the film's density and the part's texture."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workbench.algorithms.arrays import Floats, Pixels
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.detector.resampling import blur, resize
from workbench.algorithms.windows import spans

_CELL = 16
_CELLS_ACROSS = 7
_BAND_PIXELS = 1 << 20
_DEVIATIONS_PER_MEAN = 4.5
"""The deviation of lightly smoothed film grain, over the mean size of its finest detail."""
_QUIETEST = 0.7
"""Of the typical noise. Clipped and burnt-out parts have none, and are no more trustworthy."""
_LOCAL = 0.5


def noise_map(values: Pixels, least: float) -> Floats:
    """One deviation for each cell of the image, never below `least`.

    It is read from the finest detail, which slopes and defects hardly touch.
    """
    height, width = values.shape
    rows, columns = max(1, round(height / _CELL)), max(1, round(width / _CELL))
    cells = np.empty((rows, columns), np.float32)
    for band in spans(0, rows, _BAND_PIXELS // (width * _CELL) + 1):
        checkpoint()
        top, bottom = band.start * height // rows, band.stop * height // rows
        start = max(0, top - _CELL)
        detail = _finest_detail(values[start : bottom + _CELL])[top - start : bottom - start]
        cells[band] = resize(np.abs(detail), (band.stop - band.start, columns))
    cells *= _DEVIATIONS_PER_MEAN
    local = np.maximum(_window_medians(cells), least)
    typical = np.median(local)
    local = blur(np.maximum(local, _QUIETEST * typical), 1)
    return np.asarray(local**_LOCAL * typical ** (1 - _LOCAL))


def _finest_detail(values: Pixels) -> Floats:
    detail = blur(values.astype(np.float32), 1)
    for _ in range(2):
        detail -= blur(detail, 1.5)
    return detail


def _window_medians(cells: Floats) -> Floats:
    padded = np.pad(cells, _CELLS_ACROSS // 2, "symmetric")
    windows = sliding_window_view(padded, (_CELLS_ACROSS, _CELLS_ACROSS))
    middle = _CELLS_ACROSS**2 // 2
    return np.array([np.sort(row.reshape(len(row), -1))[:, middle].copy() for row in windows])
