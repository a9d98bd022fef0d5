"""Local methods that cut midway between the window's least and greatest value."""

from collections.abc import Callable

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Shape
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.local_cut import Offset, Windowed, local_cut, toward_defects
from workbench.algorithms.parameters import GREY, parameter
from workbench.algorithms.registry import METHODS, Method
from workbench.algorithms.windows.extremes import window_extreme
from workbench.algorithms.windows.tiles import in_strips, surroundings


class Bernsen(Windowed):
    contrast: float | None = parameter(
        None,
        "A window with a smaller range is background; if not set, 15/255 of full scale",
        low=0,
        unit=GREY,
    )


def bernsen(given: MethodInput, settings: Bernsen) -> Cut:
    """Dark: v < (min + max) / 2. Bright: v > the same. Nothing where max - min < contrast.

    Bernsen 1986.
    """
    usual = given.plane.full_scale * 15 / 255
    least_range = usual if settings.contrast is None else settings.contrast

    def threshold(least: Floats, greatest: Floats) -> Floats:
        never_passed = least if given.dark else greatest
        return np.where(greatest - least < least_range, never_passed, (least + greatest) / 2)

    return _cut(given, settings.sides, threshold)


def midgrey(given: MethodInput, settings: Offset) -> Cut:
    """Dark: v < (min + max) / 2 - offset. Bright: v > (min + max) / 2 + offset.

    Fisher and others, Hypermedia Image Processing Reference.
    """
    offset = toward_defects(given) * settings.offset
    return _cut(given, settings.sides, lambda least, greatest: (least + greatest) / 2 + offset)


def contrast(given: MethodInput, settings: Windowed) -> Cut:
    """Dark: v is nearer to the window's min than to its max. Bright: the reverse.

    Soille, Morphological Image Analysis.
    """
    return midgrey(given, Offset(window=settings.window))


def _cut(given: MethodInput, window: Shape, threshold: Callable[[Floats, Floats], Floats]) -> Cut:
    def thresholds(box: Box) -> Floats:
        block = surroundings(given.plane.values, box, window)
        extremes = (window_extreme(block, window, choose) for choose in (np.minimum, np.maximum))
        return in_strips(threshold, *extremes)

    return local_cut(given, window, thresholds)


for _method in (
    Method(
        id="bernsen",
        name="Bernsen",
        advice="For sharp defects on a quiet background; set the contrast above the noise.",
        parameters=Bernsen,
        function=bernsen,
        family="Local",
        formula="Dark: v < (min + max) / 2 of the window. Bright: v > the same. Where max - min < "
        "contrast the pixel is background; Fiji gives it the class of its grey level instead.",
        source="Bernsen, Dynamic thresholding of grey-level images, 1986",
    ),
    Method(
        id="contrast",
        name="Local contrast",
        advice="Outlines a defect at half its depth, in a tight region; elsewhere it marks noise.",
        parameters=Windowed,
        function=contrast,
        family="Local",
        formula="Dark: v is nearer to the window's min than to its max. Bright: the reverse.",
        source="Soille, Morphological Image Analysis: the toggle contrast operator",
    ),
    Method(
        id="midgrey",
        name="Mid-grey",
        advice="Cuts at half a defect's depth; raise the offset until the noise is gone.",
        parameters=Offset,
        function=midgrey,
        family="Local",
        formula="Dark: v < (min + max) / 2 - offset. Bright: v > (min + max) / 2 + offset. min "
        "and max are the window's.",
        source="Fisher, Perkins, Walker and Wolfart, Hypermedia Image Processing Reference",
    ),
):
    METHODS.add(_method)
