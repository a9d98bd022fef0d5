"""Finds the part, the markers and the weld of an image."""

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.detector.scale import LEAST_FILM
from workbench.algorithms.regions.layout import Layout
from workbench.algorithms.regions.markers import (
    BOLD,
    find_labels,
    find_lead,
    marked_area,
    plain_lead,
)
from workbench.algorithms.regions.overview import BREADTH, Overview, depth_in, outlines_of
from workbench.algorithms.regions.part import find_part
from workbench.algorithms.regions.seam import find_seam
from workbench.algorithms.regions.shapes import Polygon

_FEWEST_LETTERS = 3


def find_layout(values: Pixels, finite: Mask | None = None, dark: bool = True) -> Layout:
    """`dark` is the polarity. Lead is bright where voids are dark, and the other way round."""
    layout = _survey(values, finite, dark)
    if dark:
        return layout
    # Bright defects are also sought on ordinary films, whose lettering then tells.
    film = _survey(values, finite, True)
    lettered = film.around_weld is not None and film.markers.mean() > layout.markers.mean()
    return film if lettered else layout


def _survey(values: Pixels, finite: Mask | None, dark: bool) -> Layout:
    shape = len(values), values.shape[1]
    frame = shape, np.zeros(2), np.array(shape[::-1], float)
    if max(shape) < LEAST_FILM or min(shape) < BREADTH / 4:
        nothing = np.zeros((1, 1), bool)  # what is bright, dark or flat in a crop is of the part
        return Layout(*frame, nothing, nothing, nothing, doubt="The image is a small crop")
    overview = Overview.of(values, dark, min(shape))
    part = find_part(overview, finite)
    breadth = 2 * float(depth_in(part.film).max())
    if breadth < 0.7 * min(part.film.shape):  # a small or slanting film in a large scan
        overview = Overview.of(values, dark, 1.1 * breadth * overview.cell.mean())
        part = find_part(overview, finite)
    checkpoint()
    heights = find_lead(overview, part.film)
    whole_film = part.surrounded or len(outlines_of(plain_lead(heights))) >= _FEWEST_LETTERS
    if not whole_film:  # a lone bright spot in a crop is metal
        heights = np.where(heights > BOLD, heights, 0)
    lead = plain_lead(heights)
    seam = find_seam(overview, part.film, lead | part.saturated, whole_film)
    bead = np.zeros_like(lead)
    if seam.weld is not None:
        Polygon(points=(seam.weld.outline() / overview.cell).tolist()).paint(bead, True)
    # With no weld to keep clear of, a crack that runs to the film's end would pass for a label.
    labels = find_labels(overview, part.film, bead) & (part.surrounded and bead.any())
    markers = marked_area(heights, labels, bead) & part.film
    if markers.sum() > part.film.sum() / 2:  # that is the part's own pattern, such as ribs
        markers = np.zeros_like(markers)
    weld = seam.weld
    return Layout(*frame, ~part.film, part.saturated, markers, weld, seam.outline, seam.doubt)
