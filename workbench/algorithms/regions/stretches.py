"""A part turned so that its weld is level, and summed up in short stretches of its length."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.detector.filters import blur, opening
from workbench.algorithms.regions.course import direction
from workbench.algorithms.regions.overview import narrowed, slopes
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

LENGTH = 24
"""Of a stretch, in cells."""
_WIDEST_FLAW = 9
_GLARE = 4
"""How far a marker or the film's edge lights up the cells around it."""
_SLOPE_SHARE = 0.35
"""A slope is weaker evidence of a weld than ripples and toes are, since plates taper too."""


@dataclass(frozen=True, eq=False)
class Stretches:
    """Each array has a column for each stretch, and NaN where too little of the part is seen."""

    tone: Floats
    slope: Floats
    """Across the weld, and with flaws filled in, so that a crack is not followed for a toe."""
    relief: Floats
    """How uneven the thickness is."""
    clutter: Floats
    """The share that markers take."""
    length: int
    """Of all together, in cells."""
    back: Floats
    """Takes (along, across, 1) to (x, y) in the overview."""

    @classmethod
    def of(cls, tone: Floats, film: Mask, markers: Mask) -> "Stretches | None":
        clean = narrowed(film & ~markers, _GLARE)
        if np.count_nonzero(clean) < LENGTH**2:
            return None
        filled = -opening(-tone, _WIDEST_FLAW)
        back, size = _frame(film, direction(filled, clean))

        def turned(values: Floats | Mask, border: int) -> Floats:
            flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
            return np.asarray(cv2.warpAffine(values.astype("f4"), back, size, None, flags, border))

        tone, filled = (turned(one, cv2.BORDER_REPLICATE) for one in (tone, filled))
        seen, clean = (
            _cut(turned(one, cv2.BORDER_CONSTANT) > 0.5) for one in (narrowed(film, _GLARE), clean)
        )
        slope, detail = slopes(filled, 1.2)[1], blur(tone, 1.2) - blur(tone, 2.6)
        # With its own slope, the detail has the same strength on a ripple's flank as on its crest.
        texture = np.hypot(detail, 2.5 * np.hypot(*slopes(detail, 1)))

        def typical(values: Floats) -> Floats:
            medians = known_median(np.where(clean, _cut(values), np.nan))
            return np.where(clean.mean(axis=2) > 1 / 3, medians, np.nan)

        share = seen.mean(axis=2)
        clutter = 1 - clean.mean(axis=2) / np.where(share > 1 / 3, share, np.nan)
        relief = typical(np.hypot(texture, _SLOPE_SHARE * slope))
        return cls(typical(filled), typical(slope), relief, clutter, size[0], back)

    def points(self, rows: Floats) -> Floats:
        """A row for each stretch, as points (x, y) of the overview from end to end of the part."""
        along = np.r_[-1, (np.arange(len(rows)) + 0.5) * self.length / len(rows), self.length]
        turned = np.column_stack([along, np.pad(rows, 1, "edge"), np.ones_like(along)])
        return np.asarray(turned @ self.back.T + 0.5)


def known_median(values: Floats) -> Floats:
    """Along the last axis, of the values that are not NaN; NaN if there are none."""
    middle = np.isfinite(values).sum(axis=-1, keepdims=True) // 2
    return np.take_along_axis(np.sort(values), middle, axis=-1)[..., 0]


def _frame(film: Mask, angle: float) -> tuple[Floats, tuple[int, int]]:
    """The map from the turned film back to the overview, and the turned film's size."""
    cos, sin = math.cos(angle), math.sin(angle)
    turn = np.array([[cos, -sin], [sin, cos]])
    outlines = cv2.findContours(film.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    points = np.vstack(outlines).reshape(-1, 2) @ turn
    low = points.min(axis=0)
    length, breadth = ((points.max(axis=0) - low).round().astype(int) + 1).tolist()
    return np.column_stack([turn, turn @ low]), (length, breadth)


def _cut(values: Pixels) -> Pixels:
    """Rows x stretches x the cells of each."""
    count = max(1, round(values.shape[1] / LENGTH))
    each = values.shape[1] // count
    starts = np.linspace(0, values.shape[1] - each, count).round().astype(int)
    return np.asarray(values[:, starts[:, None] + np.arange(each)])
