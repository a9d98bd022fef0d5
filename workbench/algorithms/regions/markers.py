"""Finds what lies on the part and is not of it: lead lettering, gauges and paper labels."""

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.detector.filters import blur, highest, opening
from workbench.algorithms.detector.growth import seeded
from workbench.algorithms.regions.overview import (
    BREADTH,
    Overview,
    narrowed,
    outlines_of,
    relief,
    rim,
    widened,
)
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

_WIDEST_STROKE = 21
_LEAST_HEIGHT = 0.06
"""In tone: lead takes at least this share of the radiation."""
_LEAST_CLEARNESS = 25
"""Its height over the median detail of the part."""
_SHARP = 0.5
"""Lead has cut edges: they make this share of their fall within three cells, of nine."""
_ALONE = 0.5
"""A letter stands this share of its height above its surround. Metal between pores does not."""
_LEAST_OUTLINE = 12
_WIRE_WIDTH, _WIRE_ELONGATION = 4, 7
BOLD = 0.3
"""In tone. Only so high a shape is taken for lead on the bead: no ripple is."""
_LEAST_ON_BEAD = 100
"""In cells. A smaller bright spot on the bead is tungsten or a drop of metal."""
_GLOW, _GAP = 2, 5
_LABEL_EDGE = 0.1
"""In tone. Wires and grain are fainter."""
_BURNT = 0.97
"""Of the range, on a film whose clear surround is the top of that."""
_LEAST_LABEL, _LARGEST_LABEL = 150, BREADTH**2 // 4


def find_lead(overview: Overview, film: Mask) -> Floats:
    """The height in tone of each dense shape with cut edges, and 0 elsewhere. Wires stay out."""
    grey = overview.grey
    ground = opening(grey, _WIDEST_STROKE)
    height, level = grey - ground, np.exp(overview.tone)
    peak, sharpness = highest(height, 7), _sharpness(grey)
    noise = np.median(np.abs(grey - blur(grey, 1))[film])
    least = np.maximum(_LEAST_HEIGHT * level, _LEAST_CLEARNESS * noise)
    strokes = (height > peak / 2) & (peak > least) & film
    bare, inner = film & ~strokes, narrowed(film & ~rim(film.shape), 1)
    found, boldness = (
        np.zeros_like(grey),
        highest(-np.log1p(-height / level), 7),
    )
    for outline in outlines_of(strokes):
        x, y = outline[inner[outline[:, 1], outline[:, 0]]].T
        if len(x) < _LEAST_OUTLINE or _is_wire_or_bead(outline):
            continue
        if np.percentile(sharpness[y, x], 40) < _SHARP:
            continue
        if _above_surround(outline, grey, bare) > _ALONE * np.median(peak[y, x]):
            cv2.fillPoly(found, [outline], (float(np.median(boldness[y, x])),))
    return found


def plain_lead(heights: Floats) -> Mask:
    """Without the faint shapes, which may be the crests of sharp ripples."""
    return heights > min(BOLD, max(heights.max() / 3, BOLD / 2))


def find_labels(overview: Overview, film: Mask, bead: Mask) -> Mask:
    """Crowds of sharp edges, dark or bright, that reach the edge of the film.

    Also what is burnt out beside the bead: bold letters bloom there, and lose their cut edges.
    """
    edges = (relief(overview.tone, 3) > _LABEL_EDGE) & (_sharpness(overview.grey) > _SHARP)
    crowds = narrowed(widened(edges & film & ~widened(bead, _GAP), _GLOW + 1), _GLOW + 1)
    crowds = widened(narrowed(crowds, 1), 1)
    outside = widened(~film | rim(film.shape), _GAP)
    found = np.zeros(film.shape, np.uint8)
    for outline in outlines_of(seeded(crowds, crowds & outside)):
        hull = cv2.convexHull(outline)
        if _LEAST_LABEL <= cv2.contourArea(hull) <= _LARGEST_LABEL:
            cv2.fillConvexPoly(found, hull, (1,))
    burnt = narrowed((overview.grey > _BURNT) & film, 1)
    return (found > 0) | widened(burnt & ~seeded(burnt, burnt & bead), _GLOW)


def marked_area(heights: Floats, labels: Mask, bead: Mask) -> Mask:
    """The markers, their glow and the gaps between them. Of the bead, only what they cover."""
    lead = heights > 0 if bead.any() else plain_lead(heights)
    bold = heights > BOLD
    on_bead = seeded(bold, bold & ~bead) | seeded(bold, bold, _LEAST_ON_BEAD)
    lead = on_bead | (lead & ~seeded(lead, lead & bead))
    words = narrowed(widened(lead | labels, _GLOW + _GAP), _GAP)
    return widened(lead, _GLOW) | (words & ~bead)


def _sharpness(grey: Floats) -> Floats:
    return np.asarray(relief(grey, 3) / (relief(grey, 9) + 1e-6))


def _is_wire_or_bead(outline: Pixels) -> bool:
    width, length = sorted(cv2.minAreaRect(outline)[1])
    wire = width < _WIRE_WIDTH and length > _WIRE_ELONGATION * width
    return wire or length > 2 * BREADTH


def _above_surround(outline: Pixels, grey: Floats, bare: Mask) -> float:
    left, top = (outline.min(axis=0) - 5).clip(0).tolist()
    right, bottom = (outline.max(axis=0) + 6).tolist()
    near = grey[top:bottom, left:right]
    drawn = np.zeros(near.shape, np.uint8)
    cv2.fillPoly(drawn, [outline], (1,), offset=(-left, -top))
    own = drawn > 0
    ring = widened(own, 4) & ~widened(own, 1) & bare[top:bottom, left:right]
    return float(np.percentile(near[own], 80) - np.percentile(near[ring], 65)) if ring.any() else 0
