"""Pictures of an image with its mask on top, and where on them each number goes."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels, Point, Shape
from workbench.algorithms.bands import map_bands
from workbench.algorithms.image.plane import Plane
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


Colour: TypeAlias = tuple[int, int, int]
_TINT = 0.25
BLANK_COLOURS = (38, 32, 54), (78, 68, 106)
"""Of the ground and the stripes, where an image has no picture."""


def display_window(plane: Plane, inside: Mask | None = None) -> tuple[float, float]:
    """The levels to draw as black and white: all but the extremes of the region."""
    stride = max(1, int((plane.values.size / 1e6) ** 0.5))
    sample = plane.values[::stride, ::stride]
    if inside is not None and inside[::stride, ::stride].any():
        sample = sample[inside[::stride, ::stride]]
    low, high = np.percentile(sample.astype(float), [0.1, 99.9])
    return (float(low), float(high)) if high > low else (plane.black, plane.white)


def render(
    values: Pixels,
    window: tuple[float, float],
    size: Shape | None = None,
    finite: Mask | None = None,
) -> Pixels:
    """Grey or colour values as 8-bit RGB, resampled to `size`. What is not `finite` is hatched."""
    low, high = window
    gain = 255 / ((high - low) or 1)
    if size is not None:
        values = _resampled(values, size)
    picture = np.empty((*values.shape[:2], 3), np.uint8)

    def fill(top: int, bottom: int) -> None:
        levels = ((values[top:bottom] - float(low)) * gain + 0.5).clip(0, 255).astype(np.uint8)
        picture[top:bottom] = np.atleast_3d(levels)

    map_bands(fill, picture.shape)
    if finite is not None:
        shape = picture.shape[0], picture.shape[1]
        blank, pitch = ~_fitted(finite, shape), max(12, max(shape) // 150)
        picture[blank] = np.array(BLANK_COLOURS, np.uint8)[hatching(shape, pitch)[blank]]
    return picture


def hatching(shape: Shape, pitch: int) -> Pixels:
    """1 on diagonal stripes and 0 between them, which no film looks like. It is read-only."""
    line = (np.arange(sum(shape)) % pitch < pitch // 4).view(np.uint8)
    return np.lib.stride_tricks.sliding_window_view(line, shape[1])[: shape[0]]


def draw_mask(picture: Pixels, mask: Mask, colour: Colour, tint: float = _TINT) -> None:
    """Tint and outline the mask. On a smaller picture a single marked pixel still shows."""
    marks = _fitted(mask, (picture.shape[0], picture.shape[1]))

    def fill(top: int, bottom: int) -> None:
        start = max(top - 1, 0)
        core = cv2.erode(marks[start : bottom + 1].view(np.uint8), None)  # type: ignore[call-overload]
        core, band = core[top - start : bottom - start].view(bool), picture[top:bottom]
        band[marks[top:bottom] & ~core] = colour
        if tint:
            band[core] = band[core] * np.float32(1 - tint) + np.multiply(colour, tint)

    map_bands(fill, picture.shape)


def place_labels(
    boxes: Floats, sizes: Iterable[Point], shape: Shape
) -> Iterator[tuple[int, Point, Point]]:
    """For each box that has room nearby: its index, its label's top left, and the box's nearest
    point to that label. Boxes are (top, left, bottom, right), and earlier ones choose first."""
    taken = np.zeros(shape, bool)
    for top, left, bottom, right in boxes.clip(0).astype(int).tolist():
        if min(bottom - top, right - left) < min(shape) / 4:
            taken[top : bottom + 1, left : right + 1] = True
    for index, (box, (width, height)) in enumerate(zip(boxes.tolist(), sizes, strict=True)):
        if width > shape[1] or height > shape[0]:
            continue
        top, left, bottom, right = box
        for x, y in _places(box, width, height):
            x, y = min(max(x, 0), shape[1] - width), min(max(y, 0), shape[0] - height)
            room = taken[int(y) : int(y + height) + 1, int(x) : int(x + width) + 1]
            if not room.any():
                room[:] = True
                nearest = (
                    min(max(x + width / 2, left), right),
                    min(max(y + height / 2, top), bottom),
                )
                yield index, (x, y), nearest
                break


def _places(box: list[float], width: float, height: float) -> Iterator[Point]:
    top, left, bottom, right = box
    x, y = (left + right - width) / 2, (top + bottom - height) / 2
    for ring in range(5):
        gap = height * (0.4 + 1.15 * ring)
        for shift in (0, -0.7 * width, 0.7 * width):
            yield x + shift, top - gap - height
            yield x + shift, bottom + gap
        yield right + gap, y
        yield left - gap - width, y


def _resampled(values: Pixels, size: Shape) -> Pixels:
    way = cv2.INTER_AREA if size[0] * size[1] < values.shape[0] * values.shape[1] else None
    return cv2.resize(values, size[::-1], interpolation=way or cv2.INTER_NEAREST_EXACT)


def _fitted(mask: Mask, size: Shape) -> Mask:
    for axis, wanted in enumerate(size):
        own = mask.shape[axis]
        if wanted < own:
            mask = np.logical_or.reduceat(mask, np.arange(wanted) * own // wanted, axis)
        elif wanted > own:
            mask = mask.take((2 * np.arange(wanted) + 1) * own // (2 * wanted), axis)
    return np.ascontiguousarray(mask)
