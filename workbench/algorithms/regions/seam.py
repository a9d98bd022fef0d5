"""Finds the weld: the band in which the thickness is uneven, all along the part."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.detector.filters import blur
from workbench.algorithms.regions.course import best_course, likeness, straightened
from workbench.algorithms.regions.overview import Overview
from workbench.algorithms.regions.section import LETTERED, Section, inwardness
from workbench.algorithms.regions.stretches import Stretches
from workbench.algorithms.regions.weld import Weld

_MARGIN, _LEAST_MARGIN = 0.1, 3
"""Of the bead's width, and in cells: undercut and toe cracks lie just outside it."""
_STEP_MARGIN = 0.45
"""On the thick side of a step the toe is faint, and may lie this much further out."""
_BLUR = 3
"""In cells: how far the relief of a toe shows beyond it."""
_MOST_SWELL = 0.3
"""Of the bead's width: how far a toe may stray from its usual place."""
_LEAST_CONTRAST, _PLAIN_CONTRAST = 2.2, 6
"""A second band as plain as the latter is no glare or banding: it may be a pipe's other wall."""
_MOST_RIVAL, _LONE_TOE_RIVAL = 0.7, 0.35
_LEAST_PLATE = 4
"""In cells, on each side."""
_MOST_BEAD = 0.7
"""Of the part's breadth."""
_LEAST_LENGTH = 2.5
"""In widths of the weld."""
_WIDEST_GROOVE = 80
"""In pixels. In a crop, a narrower band may be a crack, a groove or the root of a wide weld."""

_NONE = "No weld stands out"


@dataclass(frozen=True, eq=False)
class Seam:
    weld: Weld | None = None
    outline: Floats | None = None
    """N x 2 points (x, y) around the bead, its toes and a margin. None if there is a doubt."""
    doubt: str = ""


def find_seam(overview: Overview, film: Mask, markers: Mask, whole_film: bool) -> Seam:
    """A `whole_film` has lettering or a surround, so it is no crop from within a weld."""
    stretches = Stretches.of(overview.tone, film, markers)
    followed = None if stretches is None else _follow(stretches)
    if stretches is None or followed is None:
        return Seam(doubt=_NONE)
    course, section = followed
    if doubt := _doubt(section, stretches.length, overview.cell.mean(), whole_film):
        return Seam(doubt=doubt)
    middle, toes, limits = len(stretches.slope), [], []
    for row, outward in ((section.first, -1), (section.last, 1)):
        swell = _swell(stretches, course, section, row, outward)
        toes.append(stretches.points(course + swell + _toe(section, row, outward) - middle))
        reach = outward * ((outward * swell).clip(0) + _margin(section, outward > 0))
        limits.append(stretches.points(course + reach + row - middle))
    weld = Weld(np.array(toes) * overview.cell)
    crowded = section.width > _MOST_BEAD * (section.width + sum(section.plates))
    if crowded or min(section.plates) < _LEAST_PLATE:
        return Seam(weld if section.humped else None, doubt="Little parent metal is in view")
    return Seam(weld, np.vstack([limits[0], limits[1][::-1]]) * overview.cell)


def _follow(stretches: Stretches) -> tuple[Floats, Section] | None:
    """Begins on the steepest line. Each section then sharpens the course, and each course it."""
    trust = (1 - _smoothed(np.nan_to_num(stretches.clutter), 2) / LETTERED).clip(0)
    trust *= inwardness(np.isfinite(stretches.clutter))
    course = best_course(_smoothed((np.abs(np.nan_to_num(stretches.slope)) * trust).T, 4).T)
    section = Section.along(stretches, course)
    for _ in range(2):
        if section is not None:
            profile = _part_of(section.slope, section.first, section.last)
            course = best_course(likeness(stretches.slope, profile))
            section = Section.along(stretches, course)
    return None if section is None else (course, section)


def _doubt(section: Section, length: int, cell: float, whole_film: bool) -> str:
    if section.contrast < _LEAST_CONTRAST:
        return _NONE
    if section.rival > _MOST_RIVAL or section.rival_contrast > _PLAIN_CONTRAST:
        return "More than one band could be the weld"
    if length < _LEAST_LENGTH * section.width:
        return "Too short a length of weld is in view"
    lone = section.rival > _LONE_TOE_RIVAL and not section.thick_side_lettered
    if not section.humped and (lone or not whole_film):
        return "Only one side of the weld stands out"
    if not whole_film and section.width * cell < _WIDEST_GROOVE:
        return "A narrow band could be a weld or a part of one"
    return ""


def _margin(section: Section, later: bool) -> float:
    """In cells. Where there is lettering there is no weld, so it need not reach that."""
    share = _STEP_MARGIN if not section.humped and later == section.rising else _MARGIN
    return max(min(share * section.width, section.room[later]), _LEAST_MARGIN)


def _toe(section: Section, row: int, outward: int) -> float:
    """Within the relief, which shows beyond it: where the flank has half its steepest slope."""
    flank = np.abs(section.slope[row - outward * np.arange(section.width // 2 + 1)])
    steep = int(np.argmax(flank >= flank.max() / 2)) + 1 / 2
    return row - outward * min(steep if section.humped else _BLUR, section.width / 4)


def _swell(
    stretches: Stretches, course: Floats, section: Section, row: int, outward: int
) -> Floats:
    """How far one toe lies from its usual `row` in each stretch."""
    width, middle = section.width, len(stretches.slope)
    profile = _part_of(section.slope, *sorted((row, row - outward * (width // 2))))
    gain = np.nan_to_num(straightened(likeness(stretches.slope, profile), course))
    reach = round(_MOST_SWELL * width)
    return best_course(gain[middle - reach : middle + reach + 1]) - reach


def _part_of(profile: Floats, first: int, last: int) -> Floats:
    rows = np.arange(len(profile))
    return np.asarray(profile * ((rows >= first - _BLUR) & (rows <= last + _BLUR)))


def _smoothed(rows: Floats, sigma: float) -> Floats:
    return np.vstack([blur(np.ascontiguousarray(row)[None], sigma) for row in rows])
