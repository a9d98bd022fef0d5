"""The signal-to-noise ratio of an even area."""

import numpy as np

from workbench.algorithms.arrays import Pixels
from workbench.errors import WorkbenchError

WIDTH, LEAST_ROWS = 20, 55
_MEDIAN_BIAS = 1.0179
_NORMAL_MM = 0.0886
"""The side of the square whose area is that of a disc 0.1 mm across."""


def signal_to_noise(values: Pixels) -> float:
    """The median of mean / deviation over runs of 20 pixels. `values` are proportional to dose."""
    if values.shape[1] < WIDTH or len(values) * (values.shape[1] // WIDTH) < LEAST_ROWS:
        raise WorkbenchError(
            f"The box is {values.shape[1]} x {len(values)} pixels; "
            f"SNR needs at least {WIDTH} x {LEAST_ROWS}."
        )
    runs = values[:, : values.shape[1] // WIDTH * WIDTH].reshape(-1, WIDTH).astype(float)
    if not np.isfinite(runs).all():
        raise WorkbenchError("The box covers pixels that hold no picture.")
    means, deviations = runs.mean(axis=1), runs.std(axis=1, ddof=1)
    if np.mean(deviations == 0) > 0.25:
        raise WorkbenchError("The box shows no noise: it may be saturated.")
    if np.median(means) <= 0:
        raise WorkbenchError("The values in the box are not above zero, so they are not a dose.")
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.nanmedian(means / deviations)) / _MEDIAN_BIAS


def normalised(snr: float, resolution_mm: float) -> float:
    """SNR_N."""
    return snr * _NORMAL_MM / resolution_mm
