"""Slow, plain versions of the moving window, and images to try them on."""

import numpy as np

from workbench.algorithms import bands
from workbench.algorithms.windows import moments, ranks, tiles

DTYPES = (np.uint8, np.uint16, np.int16, np.float32, np.float64)
_SCALES = {
    np.uint8: (0, 255),
    np.uint16: (0, 65535),
    np.int16: (-30000, 30000),
    np.float32: (0, 1),
    np.float64: (-3, 900),
}


def textured(dtype, shape=(23, 29), seed=0):
    """A noisy slope with dark and bright specks, over most of the type's range."""
    random = np.random.default_rng(seed)
    grey = np.linspace(0.3, 0.7, shape[1]) + random.normal(0, 0.05, shape)
    grey += random.choice([-0.25, 0, 0.25], shape, p=[0.05, 0.9, 0.05])
    low, high = _SCALES[dtype]
    return (low + grey.clip(0, 1) * (high - low)).astype(dtype)


def reflect(place, length):
    while length > 1 and not 0 <= place < length:
        place = -place if place < 0 else 2 * (length - 1) - place
    return place if length > 1 else 0


def each_window(values, window):
    """H x W x the window's area. A window of 4 starts where one of 3 does."""
    sides = (window, window) if isinstance(window, int) else window
    rows, columns = (
        [[reflect(at - (side - 1) // 2 + step, size) for step in range(side)] for at in range(size)]
        for side, size in zip(sides, values.shape, strict=True)
    )
    return np.array([[values[np.ix_(r, c)].ravel() for c in columns] for r in rows], float)


def force_seams(monkeypatch):
    """Make even a tiny image fall into several bands, tiles, parts and strips."""
    monkeypatch.setattr(bands, "_WORTH_A_THREAD", 1)
    monkeypatch.setattr(bands, "_BAND_PIXELS", 150)
    monkeypatch.setattr(tiles, "TILE", (4, 7))
    monkeypatch.setattr(tiles, "_WINDOWS_ACROSS", 0)
    monkeypatch.setattr(tiles, "_STRIP_PIXELS", 10)
    monkeypatch.setattr(moments, "_MARKING_TILE", (5, 6))
    monkeypatch.setattr(ranks, "_LEAST_SIDE", 3)
