"""Generated duplex-wire gauges, and a slow, literal reading of their noiseless profile."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from workbench.algorithms.measure.duplex import DIAMETERS

STEP = 0.001
MM = np.arange(-40, 40, STEP)


def centres(gap):
    starts = np.cumsum([0, *(3 * size + gap for size in DIAMETERS[:-1])])
    return starts - starts[-1] / 2 + 1.5 * np.array(DIAMETERS)


def shadow(blur, gap=3.0, round_wires=False):
    """The share of the dose that the wires take, along MM."""
    taken = np.zeros_like(MM)
    for centre, size in zip(centres(gap), DIAMETERS, strict=True):
        chord = np.sqrt(np.maximum(size**2 - 4 * (np.abs(MM - centre) - size) ** 2, 0))
        taken += 0.6 * (1 - np.exp(-6 * chord) if round_wires else chord > 0)
    return gaussian_filter1d(taken, blur / STEP)


def true_dips(taken, gap=3.0):
    dips = []
    for centre, size in zip(centres(gap), DIAMETERS, strict=True):
        half = taken[(centre <= MM) & (centre + 2 * size >= MM)]
        dips.append(1 - half[0] / half.max())
    return dips


def gauge(taken, pixel=0.05, tilt=3.0, snr=100, slope=0.15, seed=0):
    """The image, 70 x 20 mm with wires of 15, and a line across the gauge."""
    y, x = (np.mgrid[: round(20 / pixel), : round(70 / pixel)] + 0.5) * pixel - [[[10]], [[35]]]
    cos, sin = np.cos(np.radians(tilt)), np.sin(np.radians(tilt))
    wires = np.interp(x * cos + y * sin, MM, taken) * (np.abs(y * cos - x * sin) < 7.5)
    dose = 30000 * (1 + slope * (x / 35 + y / 20)) * (1 - wires)
    noisy = np.random.default_rng(seed).normal(dose, 30000 / snr).round().astype(np.uint16)
    return noisy, ((3 / pixel, 10 / pixel), (67 / pixel, 10 / pixel))
