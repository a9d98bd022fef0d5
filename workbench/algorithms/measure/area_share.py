"""The share of area that is marked within a length of weld, whichever way the weld runs."""

import math

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Point, Shape, Spacing
from workbench.algorithms.masks.components import Runs, find_runs
from workbench.algorithms.measure.indications import ROUNDING, Indications


def densest_stretch(
    indications: Indications, kept: Mask, inside: Mask | None, span: float | None, limit: float
) -> tuple[float, Mask]:
    """The greatest share in any `span` of the weld, and the indications in spans over `limit`.

    The weld is `inside`, or the whole image, and runs along its long axis. Stretches in which
    nothing is inspected are skipped, so that every span holds its full length of weld.
    """
    components, spacing = indications.components, indications.spacing or (1.0, 1.0)
    weld = _whole(components.runs.shape) if inside is None else find_runs(inside)
    if not kept.any() or not len(weld.edges):
        return 0.0, np.zeros_like(kept)
    axis = _long_axis(weld, spacing)
    weld_from, weld_to = _project(weld, axis, spacing)
    marks_from, marks_to = _project(components.runs, axis, spacing)
    origin = weld_from.min()
    marks_from, marks_to = marks_from - origin, marks_to - origin
    bins = math.ceil(weld_to.max() - origin - 1e-6)
    counted = _spread(weld_from - origin, weld_to - origin, weld.lengths.astype(float), bins)
    marked = _spread(
        marks_from, marks_to, components.runs.lengths * kept[components.labels] * 1.0, bins
    )

    inspected = counted > 1e-3
    step = max(abs(axis[0]) * spacing[1], abs(axis[1]) * spacing[0])
    total = int(inspected.sum())
    size = max(1, round(min(span / step, total))) if span else total
    shares = _sliding(marked[inspected], size) / _sliding(counted[inspected], size)
    over = np.pad(shares > limit * ROUNDING + 1e-12, size - 1)
    dense = np.zeros(bins, bool)
    dense[inspected] = _sliding(over.astype(float), size) > 0
    dense_before = np.concatenate([[0], np.cumsum(dense)])
    first = np.floor(marks_from + 1e-6).astype(int).clip(0, bins)
    last = np.ceil(marks_to - 1e-6).astype(int).clip(0, bins)
    flagged = np.zeros_like(kept)
    flagged[components.labels[dense_before[last] > dense_before[first]]] = True
    return min(float(shares.max()), 1.0), flagged & kept


def long_axis(inside: Mask | None, shape: Shape, spacing: Spacing) -> Point:
    """The way that the weld runs, as a unit vector (x, y)."""
    return _long_axis(_whole(shape) if inside is None else find_runs(inside), spacing)


def _whole(shape: Shape) -> Runs:
    return Runs(shape, np.arange(shape[0] + 1), np.tile([0, shape[1]], (shape[0], 1)))


def _long_axis(runs: Runs, spacing: Spacing) -> Point:
    """The unit vector (x, y) of the principal axis, in true lengths."""
    weights = runs.lengths / runs.lengths.sum()
    x, y = runs.edges.mean(axis=1) * spacing[1], runs.rows * float(spacing[0])
    x, y = x - weights @ x, y - weights @ y
    xx = weights @ (x * x + (runs.lengths * float(spacing[1])) ** 2 / 12)
    yy = weights @ (y * y) + spacing[0] ** 2 / 12
    lean, stretch = np.round(np.array([2 * weights @ (x * y), xx - yy]) / (xx + yy), 9) + 0.0
    angle = math.atan2(lean, stretch) / 2
    return math.cos(angle), math.sin(angle)


def _project(runs: Runs, axis: Point, spacing: Spacing) -> tuple[Floats, Floats]:
    """Where each run begins and ends along the axis, in steps of about a pixel."""
    per_column, per_row = axis[0] * spacing[1], axis[1] * spacing[0]
    step = max(abs(per_column), abs(per_row))
    middle = (runs.edges.mean(axis=1) * per_column + runs.rows * per_row) / step
    half = np.maximum(runs.lengths * abs(per_column) / step, 1) / 2
    return middle - half, middle + half


def _spread(starts: Floats, stops: Floats, areas: Floats, bins: int) -> Floats:
    """The area in each unit bin, when each run's is spread evenly from its start to its stop."""
    density = areas / (stops - starts)
    ends, changes = np.concatenate([starts, stops]).clip(0, bins), np.append(density, -density)
    index = ends.astype(int)
    late = changes * (ends - index)  # the part of a change that only the next bin sees
    steps = np.bincount(index, changes - late, bins + 2) + np.bincount(index + 1, late, bins + 2)
    return np.asarray(np.cumsum(steps)[:bins], float)


def _sliding(values: Floats, size: int) -> Floats:
    sums = np.concatenate([[0], np.cumsum(values)])
    return np.asarray(sums[size:] - sums[:-size])
