"""The typical cross-section along a course, and the rows of it that are the weld."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.detector.filters import blur
from workbench.algorithms.regions.course import straightened
from workbench.algorithms.regions.stretches import Stretches, known_median

LETTERED = 0.3
"""A row of which markers take this share is lettering."""
_LEAST_SEEN = 0.4
"""Of the length: a row that lies on less of the part says nothing."""
_BAR = 0.45
"""The weld's relief passes this far from the plate's to the greatest, on a logarithmic scale."""
_LEAST_BEAD = 0.4
"""Of the section's range of tone: a hump that stands this high on both sides is a bead."""
_FLANK = 0.25
"""Of a bead's height: what is higher belongs to it, however smooth."""
_RIM = 16
"""In cells: films darken or clear toward their edges, and welds are not laid there."""
_NEAR, _GLARE = 5, 8
"""In cells: how far the relief of the weld, and of a row of lettering, shows beyond them."""


@dataclass(frozen=True, eq=False)
class Section:
    """Rows are those of `straightened`. The weld's relief spans `first` to `last`."""

    slope: Floats
    first: int
    last: int
    plates: tuple[int, int]
    """How many rows of the part lie before it, and after it."""
    room: tuple[int, int]
    """How many of those come before any lettering and its glare."""
    rising: bool
    """Whether the later rows are the thicker."""
    humped: bool
    """Whether the weld stands above, or below, the metal on both sides. If not, it is a step."""
    contrast: float
    """Its relief over the plate's."""
    rival: float
    """The greatest relief beside it and clear of the glare of lettering, over its own."""
    rival_contrast: float
    """The greatest relief beside it, glare or not, over the plate's."""

    @property
    def width(self) -> int:
        return self.last - self.first + 1

    @property
    def thick_side_lettered(self) -> bool:
        """Lettering lies on parent metal, so a step up to it is not one toe of a wider bead."""
        return self.room[self.rising] < self.plates[self.rising]

    @classmethod
    def along(cls, stretches: Stretches, course: Floats) -> "Section | None":
        clutter = straightened(stretches.clutter, course)
        count = np.isfinite(clutter).sum(axis=1)
        seen = count >= _LEAST_SEEN * count.max()
        trust = (1 - np.nansum(clutter, axis=1) / np.maximum(count, 1) / LETTERED).clip(0) * seen
        relief = np.nan_to_num(known_median(straightened(stretches.relief, course)))
        slope = np.nan_to_num(known_median(straightened(stretches.slope, course))) * seen
        free = (trust > 1 / 3) & (relief > 0)
        if np.count_nonzero(free) < _RIM:
            return None
        weighed = blur((relief * trust * inwardness(seen))[None], 3)[0]
        top, plate = int(weighed.argmax()), np.percentile(relief[free], 10)
        bar = plate * (weighed[top] / plate) ** _BAR
        merit = np.log(np.maximum(relief, 1e-9) / bar).clip(-1, 1) - (1 - trust)
        hump = _hump(straightened(stretches.tone, course), free)
        merit = np.where(free, np.where(hump, merit.clip(0.1), merit), -1)
        first = top - int(np.cumsum(merit[top::-1]).argmax())
        last = top + int(np.cumsum(merit[top:]).argmax())
        beside = free & (inwardness(seen) > 1 / 2)
        beside[max(first - _NEAR, 0) : last + _NEAR + 1] = False
        outer = np.flatnonzero(seen)[[0, -1]]
        bare = trust > 2 / 3
        glare, near = (
            np.convolve(seen & ~bare, np.ones(2 * reach + 1), "same") > 0
            for reach in (_GLARE, _NEAR)
        )
        clear = seen & ~near
        return cls(
            slope,
            first,
            last,
            plates=(first - int(outer[0]), int(outer[1]) - last),
            humped=bool(hump[first : last + 1].any()),
            room=(_leading(clear[:first][::-1]), _leading(clear[last + 1 :])),
            rising=bool(slope[first : last + 1].sum() > 0),
            contrast=float(weighed[top] / plate),
            rival=float(weighed[beside & ~glare].max(initial=0) / weighed[top]),
            rival_contrast=float(weighed[beside].max(initial=0) / plate),
        )


def inwardness(seen: Mask) -> Floats:
    """From 0 at the first and last rows that are seen, to 1 well within them."""
    before, after = np.cumsum(seen, axis=0), np.cumsum(seen[::-1], axis=0)[::-1]
    return np.asarray((np.minimum(before, after) / _RIM).clip(0, 1))


def _hump(tones: Floats, free: Mask) -> Mask:
    """The rows of a bead, which may be as smooth on top as the plate."""
    rises = np.nan_to_num(np.diff(tones, axis=0, prepend=np.nan))
    known = np.maximum(np.isfinite(tones).sum(axis=1), 1)
    profile = np.cumsum(rises.sum(axis=1) / known * free)

    def standing(tone: Floats) -> Floats:
        lowest = np.minimum.accumulate
        return np.asarray(tone - np.maximum(lowest(tone), lowest(tone[::-1])[::-1]))

    bright, dark = standing(profile), standing(-profile) / 2  # most beads are bright
    height = max(bright, dark, key=np.max)
    if height.max() <= _LEAST_BEAD * np.ptp(profile):
        return np.zeros_like(free)
    low = height < _FLANK * height.max()
    runs = np.cumsum(low)
    return np.asarray((runs == runs[height.argmax()]) & ~low)


def _leading(flags: Mask) -> int:
    """How many are true before the first that is not."""
    return int(np.append(flags, False).argmin())
