"""What all local methods share: the window, the answer for a flat image, and the comparison."""

from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask, Pixels, Shape
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.parameters import (
    GREY,
    PIXELS,
    Shiftable,
    Window,
    parameter,
    window_sides,
)
from workbench.algorithms.windows.moments import extent
from workbench.algorithms.windows.tiles import shape_of, tiled

ONE_LEVEL = "There is only one grey level."


class Windowed(Shiftable):
    window: Window = parameter(32, "The neighbourhood: one side, or height and width", unit=PIXELS)

    @property
    def sides(self) -> Shape:
        return window_sides(self.window)


class Offset(Windowed):
    offset: float = parameter(0.0, "How far past the local level a defect lies", low=0, unit=GREY)


def toward_defects(given: MethodInput) -> int:
    """The sign of a step from the background toward the defects."""
    return -1 if given.dark else 1


def region_extent(given: MethodInput) -> tuple[float, float]:
    """The least and the greatest value that counts."""
    return given.memo.get("extent", (), lambda: extent(given.plane.values, given.inside))


def is_flat(given: MethodInput) -> bool:
    """Whether all pixels that count are equal. A glance settles it for nearly every image."""
    values, inside = given.plane.values, given.inside
    sparse = np.s_[:: len(values) // 61 + 1, :: values.shape[1] // 61 + 1]
    glance = values[sparse] if inside is None else values[sparse][inside[sparse]]
    if glance.size and glance.min() != glance.max():
        return False
    low, high = region_extent(given)
    return low == high


def local_cut(
    given: MethodInput,
    window: Shape,
    thresholds: Callable[[Box], Pixels],
    draw: Callable[[], Mask] | None = None,
    prepare: Callable[[], object] = lambda: None,
) -> Cut:
    """The cut that marks pixels beyond their threshold. `draw` is a quicker way to the same.

    `prepare` does any work on the whole image before the threads ask for `thresholds`.
    """
    if is_flat(given):
        return Cut(reason=ONE_LEVEL)
    values, beyond = given.plane.values, np.less if given.dark else np.greater

    def compare() -> Mask:
        prepare()
        return tiled(lambda box: beyond(values[box], thresholds(box)), values.shape, bool, window)

    def surface(box: Box) -> Floats:
        shape = shape_of(box)
        return np.asarray(thresholds(box), np.float64) if min(shape) > 0 else np.empty(shape)

    return Cut(draw or compare, surface=surface)


def shifted(given: MethodInput, cut: Cut, settings: Windowed) -> Cut:
    """The cut with every pixel's threshold moved by the operator's shift."""
    shift, surface = settings.shift_of(0), cut.surface
    if not shift or surface is None:
        return cut
    corner = np.s_[0:1, 0:1]
    return local_cut(
        given, settings.sides, lambda box: surface(box) + shift, prepare=lambda: surface(corner)
    )
