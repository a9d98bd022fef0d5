"""Clean-up steps that grow and shrink the mask. No edge of the image or region eats into it."""

from typing import Literal

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels
from workbench.algorithms.bands import map_bands
from workbench.algorithms.parameters import PIXELS, Parameters, parameter
from workbench.algorithms.registry import CLEANUPS, Cleanup
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


_LARGEST_DIRECT_DISC = 12
"""Beyond this radius a distance transform is quicker than visiting the disc's every pixel."""


class Element(Parameters):
    radius: int = parameter(1, "How far the step reaches", low=0, high=500, unit=PIXELS)
    shape: Literal["disc", "square"] = parameter(
        "disc", "The shape that is moved over the mask", advanced=True
    )


def dilate(mask: Mask, inside: Mask | None, element: Element) -> Mask:
    grown = _spread(mask, element, marks=True)
    if inside is not None:
        grown &= inside
    return grown


def erode(mask: Mask, inside: Mask | None, element: Element) -> Mask:
    if inside is None:
        return _spread(mask, element, marks=False)
    return _spread(mask | ~inside, element, marks=False) & inside


def open_mask(mask: Mask, inside: Mask | None, element: Element) -> Mask:
    return dilate(erode(mask, inside, element), inside, element)


def close_mask(mask: Mask, inside: Mask | None, element: Element) -> Mask:
    return erode(dilate(mask, inside, element), inside, element)


def _spread(mask: Mask, element: Element, *, marks: bool) -> Mask:
    """Spread the marked pixels, or the unmarked ones, over the element."""
    radius, rows = element.radius, np.ascontiguousarray(mask).view(np.uint8)
    y, x = np.ogrid[-radius : radius + 1, -radius : radius + 1]
    footprint = ((x * x + y * y <= radius**2) | (element.shape == "square")).view(np.uint8)
    spread = np.empty(mask.shape, bool)

    def work(top: int, bottom: int) -> None:
        start = max(top - radius, 0)
        band: Pixels = rows[start : bottom + radius]
        if element.shape == "square" or radius <= _LARGEST_DIRECT_DISC:
            band = (cv2.dilate if marks else cv2.erode)(band, footprint).view(bool)
        else:
            others = (band == 0).view(np.uint8) if marks else band
            distance = cv2.distanceTransform(others, cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
            band = (distance < (radius**2 + 0.5) ** 0.5) == marks
        spread[top:bottom] = band[top - start : bottom - start]

    map_bands(work, mask.shape, least_rows=2 * radius + 1)
    return spread


for _id, _function, _advice in (
    ("open", open_mask, "Removes specks and thin bridges; it also removes fine cracks."),
    ("close", close_mask, "Joins the parts of a broken crack and fills narrow gaps."),
    ("erode", erode, "Shrinks every indication."),
    ("dilate", dilate, "Grows every indication, for a mask that stops short of the edge."),
):
    CLEANUPS.add(
        Cleanup(id=_id, name=_id.title(), advice=_advice, parameters=Element, function=_function)
    )
