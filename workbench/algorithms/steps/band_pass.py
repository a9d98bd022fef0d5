"""Keeps the detail between two sizes, by the fast Fourier transform."""

import math
from typing import Self

import numpy as np
from pydantic import model_validator

from workbench.algorithms.arrays import Box, Floats
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.parameters import PIXELS, Parameters, parameter
from workbench.algorithms.registry import ENHANCEMENTS, Enhancement
from workbench.algorithms.windows.smoothing import gaussian_window, mid_grey, real_type
from workbench.algorithms.windows.tiles import shape_of, surroundings, tiled
from workbench.lazy import lazy_imports

with lazy_imports():
    from scipy import fft


_SIGMA_PER_PERIOD = math.sqrt(2 * math.log(2)) / (2 * math.pi)
"""A Gaussian of this width halves a wave whose period is 1."""


class BandPass(Parameters):
    smallest: float = parameter(
        4.0, "Waves of this period are halved, finer ones removed", low=0, high=500, unit=PIXELS
    )
    largest: float = parameter(
        80.0, "Waves of this period are halved, wider ones removed", low=2, high=1000, unit=PIXELS
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.smallest >= self.largest:
            raise ValueError(
                f"smallest ({self.smallest:g}) must be below largest ({self.largest:g})"
            )
        return self


def band_pass(given: MethodInput, settings: BandPass) -> Floats:
    """A Gaussian low-pass times a Gaussian high-pass, which do not ring, about mid-grey."""
    values, dtype = given.plane.values, real_type(given.plane.values)
    fine, coarse = (period * _SIGMA_PER_PERIOD for period in (settings.smallest, settings.largest))
    side = gaussian_window(fine)[0] + gaussian_window(coarse)[0] - 1
    origin = dtype.type(values[0, 0])  # keeps a flat image exactly flat

    def work(box: Box) -> Floats:
        block = surroundings(values, box, (side, side)) - origin
        size = [fft.next_fast_len(length, real=True) for length in block.shape]
        down = np.fft.fftfreq(size[0])[:, None]
        across = np.fft.rfftfreq(size[1])
        spectrum = fft.rfft2(block, size)
        spectrum *= _gains(fine, down, dtype) * _gains(fine, across, dtype)
        spectrum *= 1 - _gains(coarse, down, dtype) * _gains(coarse, across, dtype)
        height, width = shape_of(box)
        passed = fft.irfft2(spectrum, size)[side // 2 :, side // 2 :][:height, :width]
        return np.asarray(passed + mid_grey(given.plane))

    return tiled(work, values.shape, dtype, (side, side))


def _gains(sigma: float, frequencies: Floats, dtype: np.dtype[np.floating]) -> Floats:
    """The spectrum of a sampled Gaussian. That ends within the margin, so tiles meet unseen."""
    reach = gaussian_window(sigma)[0] // 2
    offsets = np.arange(-reach, reach + 1)
    weights = np.exp(-0.5 * (offsets / max(sigma, 0.01)) ** 2)
    waves = np.cos(2 * np.pi * frequencies[..., None] * offsets)
    return np.asarray((waves * weights).sum(axis=-1) / weights.sum(), dtype)


ENHANCEMENTS.add(
    Enhancement(
        id="band-pass",
        name="Band-pass (FFT)",
        advice="Removes grain and uneven exposure in one step, and keeps the sizes between.",
        parameters=BandPass,
        function=band_pass,
    )
)
