"""Which way a weld runs, and how it bends and wanders."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.detector.filters import blur
from workbench.algorithms.regions.overview import slopes

_STIFFNESS = 0.015
"""What a squared cell of sideways movement costs, where a stretch that fits well gains 1."""


def direction(tone: Floats, clean: Mask) -> float:
    """The angle, in radians, of the lines along which the slope across them adds up most."""
    sampled = clean[::2, ::2]
    right, down = (one[::2, ::2][sampled] for one in slopes(tone, 2))
    y, x = np.nonzero(sampled)
    steepness = np.hypot(right, down)
    weight = 1 / (steepness + np.percentile(steepness, 80) + 1e-9)  # length counts, not height
    right, down = right * weight, down * weight

    def merit(angle: float) -> float:
        cos, sin = math.cos(angle), math.sin(angle)
        across = y * cos - x * sin
        sums = np.bincount(((across - across.min()) / 2).astype(int), down * cos - right * sin)
        return float(sums @ sums)

    rough = max(np.radians(np.arange(-45, 135, 3)), key=merit)
    return float(max(rough + np.radians(np.arange(-2, 2.1, 0.5)), key=merit))


def best_course(gain: Floats) -> Floats:
    """A row for each column: the smooth path that gains most, by dynamic programming."""
    best = gain.max(axis=0)
    gain = gain / (np.maximum(best, np.median(best)) + 1e-12)  # a faint stretch has less say
    rows = np.arange(len(gain))
    cost = _STIFFNESS * (rows[:, None] - rows) ** 2
    total, origins = gain[:, 0], []
    for column in gain.T[1:]:
        reached = total - cost
        origins.append(reached.argmax(axis=1))
        total = reached.max(axis=1) + column
    path = [total.argmax()]
    for origin in reversed(origins):
        path.append(origin[path[-1]])
    padded = np.pad(np.array(path[::-1], np.float32), 3, "reflect", reflect_type="odd")
    return blur(padded[None], 1)[0, 3:-3]


def straightened(values: Floats, course: Floats) -> Floats:
    """Twice as many rows, with the course along the middle one and NaN beyond the ends."""
    count = len(values)
    rows = np.arange(-count, count)[:, None] + course.round().astype(int)
    taken = np.take_along_axis(values, rows.clip(0, count - 1), axis=0)
    return np.where((rows >= 0) & (rows < count), taken, np.nan)


def likeness(values: Floats, profile: Floats) -> Floats:
    """How well each column matches a straightened `profile` whose middle is put on each row."""
    count = len(values)
    padded = np.pad(np.nan_to_num(values), ((count, count), (0, 0)))
    return np.asarray(sliding_window_view(padded, len(profile), axis=0)[:count] @ profile)
