"""What all local methods share: the window, the answer for a flat image, and the comparison."""

from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask, Pixels, Shape
from workbench.algorithms.parameters import (
    GREY,
    PIXELS,
    Parameters,
    Window,
    parameter,
    window_sides,
)
from workbench.algorithms.subject import Cut, Subject
from workbench.algorithms.window_moments import extent
from workbench.algorithms.windows import shape_of, tiled

ONE_LEVEL = "There is only one grey level."


class Windowed(Parameters):
    window: Window = parameter(32, "The neighbourhood: one side, or height and width", unit=PIXELS)

    @property
    def sides(self) -> Shape:
        return window_sides(self.window)


class Offset(Windowed):
    offset: float = parameter(0.0, "How far past the local level a defect lies", low=0, unit=GREY)


def toward_defects(subject: Subject) -> int:
    """The sign of a step from the background toward the defects."""
    return -1 if subject.dark else 1


def region_extent(subject: Subject) -> tuple[float, float]:
    """The least and the greatest value that counts."""
    return subject.memo.get("extent", (), lambda: extent(subject.plane.values, subject.inside))


def is_flat(subject: Subject) -> bool:
    """Whether all pixels that count are equal. A glance settles it for nearly every image."""
    values, inside = subject.plane.values, subject.inside
    sparse = np.s_[:: len(values) // 61 + 1, :: values.shape[1] // 61 + 1]
    glance = values[sparse] if inside is None else values[sparse][inside[sparse]]
    if glance.size and glance.min() != glance.max():
        return False
    low, high = region_extent(subject)
    return low == high


def local_cut(
    subject: Subject,
    window: Shape,
    thresholds: Callable[[Box], Pixels],
    draw: Callable[[], Mask] | None = None,
    prepare: Callable[[], object] = lambda: None,
) -> Cut:
    """The cut that marks pixels beyond their threshold. `draw` is a quicker way to the same.

    `prepare` does any work on the whole image before the threads ask for `thresholds`.
    """
    if is_flat(subject):
        return Cut(reason=ONE_LEVEL)
    values, beyond = subject.plane.values, np.less if subject.dark else np.greater

    def compare() -> Mask:
        prepare()
        return tiled(lambda box: beyond(values[box], thresholds(box)), values.shape, bool, window)

    def surface(box: Box) -> Floats:
        shape = shape_of(box)
        return np.asarray(thresholds(box), np.float64) if min(shape) > 0 else np.empty(shape)

    return Cut(draw or compare, surface=surface)
