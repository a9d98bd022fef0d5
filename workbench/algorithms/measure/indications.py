"""The size, shape and contrast of each 8-connected piece of a mask."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from workbench.algorithms.arrays import Floats, Integers, Mask, Spacing
from workbench.algorithms.bands import map_bands
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.masks.components import Components, find_components
from workbench.algorithms.masks.kernels.sizes import read_surrounds, sum_components

LINEAR_RATIO = 3
ROUNDING = 1 + 1e-9
"""Three pixels of 0.1 mm must not exceed 0.3 mm."""


@dataclass(frozen=True, eq=False)
class Indications:
    """One array for each column and one row for each indication, in order along the image."""

    components: Components = field(repr=False)
    spacing: Spacing | None
    x: Floats
    """The centroid, always in pixels."""
    y: Floats
    length: Floats
    """The greatest Feret diameter, in `unit`; `width` is the least."""
    width: Floats
    area: Floats
    orientation: Floats
    """Of the long axis, in degrees anticlockwise from the horizontal: above -90, up to 90."""
    contrast: Floats
    """The mean less the surround's, so negative for a dark indication; NaN with no surround."""
    cnr: Floats
    """The size of the contrast over the surround's deviation; NaN where that is zero."""
    diameter: Floats
    """Of the disc with the same area."""
    linear: Mask
    numbers: Integers
    """From 1, in order, until reviews pin some."""

    def __len__(self) -> int:
        return self.components.count

    @property
    def unit(self) -> Literal["mm", "px"]:
        return "px" if self.spacing is None else "mm"

    @property
    def position(self) -> tuple[Floats, Floats]:
        """The centroid's x and y in `unit`."""
        down, across = self.spacing or (1, 1)
        return self.x * across, self.y * down

    @property
    def boxes(self) -> Integers:
        """N x 4: top, left, bottom, right, the last two one past the end as in a slice."""
        return self.components.boxes

    @property
    def anchors(self) -> Integers:
        """N x 2: one pixel (row, column) of each."""
        return self.components.anchors

    def index_at(self, row: int, column: int) -> int | None:
        """The indication that holds a pixel, or None."""
        run = self.components.runs.run_at(row, column)
        return None if run is None else int(self.components.labels[run])

    def label_image(self, kept: Mask | None = None) -> Integers:
        """Its number on each indication, or on the `kept` ones; uint16 while that is enough."""
        numbers = self.numbers.astype(
            np.uint16 if self.numbers.max(initial=0) < 2**16 else np.uint32
        )
        return self.components.paint(numbers if kept is None else numbers * kept)

    def mask_of(self, index: int) -> Mask:
        """One indication alone, within its box."""
        top, left, bottom, right = self.boxes[index]
        runs = self.components.runs
        start, stop = runs.first[top], runs.first[bottom]
        own = start + np.flatnonzero(self.components.labels[start:stop] == index)
        rows = np.searchsorted(runs.first, own, side="right") - 1 - top
        steps = np.zeros((bottom - top, right - left + 1), bool)
        steps[rows[:, None], runs.edges[own] - left] = True
        return np.logical_xor.accumulate(steps, axis=1)[:, :-1]


def measure(mask: Mask, plane: Plane, spacing: Spacing | None) -> Indications:
    """Measure every indication, reading its contrast from `plane`."""
    components = find_components(mask)
    if mask.shape[1] > mask.shape[0]:  # numbers then run along a weld, as it is read
        components = components.reordered(np.argsort(components.boxes[:, 1], kind="stable"))
    down, across = spacing or (1.0, 1.0)
    sums = np.zeros((components.count, 7))
    sum_components(
        plane.values, components.runs.first, components.runs.edges, components.labels, sums
    )
    x, y, xx, xy, yy, grey = sums[:, 1:].T / sums[:, 0]
    length, width = components.feret_diameters((down, across))
    area = sums[:, 0] * (down * across)
    surround, noise = _surrounds(components, np.ascontiguousarray(mask, bool), plane)
    return Indications(
        components=components,
        spacing=spacing,
        x=x,
        y=y,
        length=length,
        width=width,
        area=area,
        orientation=_orientation(xx - x * x, xy - x * y, yy - y * y, down / across),
        contrast=(grey - surround) * plane.unit,
        cnr=np.abs(grey - surround) / np.where(noise > 0, noise, np.nan),
        diameter=np.sqrt(area * (4 / np.pi)),
        linear=length > LINEAR_RATIO * ROUNDING * width,
        numbers=np.arange(1, components.count + 1),
    )


def _orientation(xx: Floats, xy: Floats, yy: Floats, aspect: float) -> Floats:
    """The principal axis. The greatest Feret diameter would give a bar's diagonal instead."""
    own = 1 / 12  # the variance within one pixel
    # Rounding keeps the noise of large coordinates from tilting a symmetric shape.
    lean = np.round(-2 * xy * aspect, 5) + 0.0
    stretch = np.round(xx + own - (yy + own) * aspect**2, 5) + 0.0
    return np.asarray(np.degrees(np.arctan2(lean, stretch)) / 2)


def _surrounds(components: Components, mask: Mask, plane: Plane) -> tuple[Floats, Floats]:
    spans, offsets = components.spans()
    tops, found = components.boxes[:, 0].astype(np.int64), np.empty((components.count, 2))
    map_bands(
        lambda a, b: read_surrounds(plane.values, mask, spans, offsets[a:], tops[a:], found[a:b]),
        components.workload,
    )
    return found[:, 0], found[:, 1]
