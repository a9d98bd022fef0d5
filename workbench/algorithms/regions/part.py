"""Finds the part: the image less the scanner's surround, a collimator and what is saturated."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.regions.overview import (
    Overview,
    depth_in,
    narrowed,
    outlines_of,
    relief,
    rim,
    slopes,
    widened,
)
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

_CONSTANT = 0.15
"""In grey levels: cells that differ by less hold no grain."""
_EXTREME = 0.06
"""Of the range: how near to its ends a clear surround or a collimator lies."""
_STEEP = 0.025
"""The rise of tone in a cell, on the edge of a film."""
_WIDEST_EDGE = 8
_LEAST_SURROUND, _PADDED, _LEAST_FILM = 0.005, 0.2, 0.03
"""Shares of the image. A dark surround under `_PADDED` may be a burnt-out end of a crop."""
_LEAST_PIECE = 0.1
"""Of the largest piece. Smaller ones are specks and labels in the surround."""
_LEAST_SATURATED = 6
"""The radius of the smallest saturated area. The strokes of letters are thinner."""


@dataclass(frozen=True, eq=False)
class Part:
    film: Mask
    """The cells that are not surround."""
    saturated: Mask
    """Those of them that show nothing."""
    surrounded: bool
    """Whether the surround shows that this is a whole film."""


def find_part(overview: Overview, finite: Mask | None) -> Part:
    grey = overview.grey
    known = np.ones(grey.shape, bool) if finite is None else overview.cells_of(finite)
    constant = relief(grey, 3) < _CONSTANT * overview.level
    steep = np.hypot(*slopes(overview.tone, 0.7)) > _STEEP
    edge = rim(grey.shape) | widened(_from_edge(~known, rim(grey.shape)), 1)
    blank = _from_edge(widened(narrowed(constant, 2), 3), edge)
    clear = _from_edge(grey > 1 - _EXTREME, edge | widened(blank, 3))  # it may lie in padding
    if _ends_steeply(clear, steep):
        blank = narrowed(widened(blank | clear, 2), 2)
    blank |= _collimator(grey < _EXTREME, steep)
    surround = blank & ~_hull(known & ~blank)
    scanned = bool((surround & clear).mean() > _LEAST_SURROUND)
    film = _without_edge(surround, overview.tone, scanned)
    film |= bool(surround.mean() < _LEAST_SURROUND or film.mean() < _LEAST_FILM)
    surrounded = not film.all() and bool(scanned or surround.mean() > _PADDED)
    white = narrowed(constant & (grey > 1 - _EXTREME), 1)
    return Part(film, seeded(white, narrowed(white, _LEAST_SATURATED)) & film, surrounded)


def _without_edge(surround: Mask, tone: Floats, scanned: bool) -> Mask:
    """The film less the ramp to the surround, which in a scan may lie just beyond the image."""
    beyond = 0 if scanned else 2 * _WIDEST_EDGE
    depth = depth_in(np.pad(~surround, beyond, constant_values=True))
    depth = depth[beyond : beyond + len(tone), beyond : beyond + tone.shape[1]]
    (right, down), (inward_x, inward_y) = slopes(tone, 0.7), slopes(depth, 1.5)
    ramp = (np.abs(right * inward_x + down * inward_y) > _STEEP) & (depth <= _WIDEST_EDGE)
    edge = widened(narrowed(ramp | (depth <= 2), 1), 1) | (depth <= 2)
    film = ~_from_edge(edge, depth <= 1)
    return widened(narrowed(film, _WIDEST_EDGE + 1), _WIDEST_EDGE)


def _from_edge(cells: Mask, edge: Mask) -> Mask:
    return seeded(cells, cells & edge)


def _ends_steeply(area: Mask, steep: Mask) -> bool:
    """The edge of a film is sharp, while a bright crest or a pipe's wall fades off."""
    outline = widened(area, 1) & ~area
    return bool(outline.any() and widened(steep, 2)[outline].mean() > 0.5)


def _collimator(black: Mask, steep: Mask) -> Mask:
    """A dark frame. It reaches all four sides, as the plate beside a bead does not."""
    for side in (np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]):
        seeds = np.zeros_like(black)
        seeds[side] = black[side]
        black = seeded(black, seeds)
    return black if _ends_steeply(black, steep) else np.zeros_like(black)


def _hull(live: Mask) -> Mask:
    """Around the large pieces, so that a saturated bead between two plates is no surround."""
    outlines = outlines_of(widened(narrowed(live, 2), 2))
    if not outlines:
        return np.ones_like(live)
    areas = np.array([cv2.contourArea(outline) for outline in outlines])
    large = [outlines[index] for index in np.flatnonzero(areas >= _LEAST_PIECE * areas.max())]
    hull = np.zeros(live.shape, np.uint8)
    cv2.fillConvexPoly(hull, cv2.convexHull(np.vstack(large)), (1,))
    return hull > 0
