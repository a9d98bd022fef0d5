"""Turns pixels of any type and depth into a `Plane`."""

import math

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels
from workbench.algorithms.bands import map_bands
from workbench.algorithms.image.colour import colour_plane
from workbench.algorithms.image.plane import Plane, PlaneName
from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports

with lazy_imports():
    from scipy.ndimage import distance_transform_edt


_DEPTHS = (8, 10, 12, 14, 16)
_HUGE, _SAFE_EXPONENT = 2.0**120, 100
"""Filters work in float32, which ends at 2**128."""


def make_plane(
    pixels: Pixels,
    stated_range: tuple[float, float] | None = None,
    name: PlaneName = "luminance",
    blank: Mask | None = None,
) -> Plane:
    """The grey plane of H x W or H x W x 3 pixels. `stated_range` is the file's black and white.

    `blank` pixels are treated as NaN is.
    """
    values, finite = _fill_gaps(_native(pixels), blank)
    unit = 1
    if stated_range is None and values.dtype == np.uint16:
        values, unit = _undo_widening(values)
    black, white = _scale(values, stated_range)
    if (peak := max(-black, white)) >= _HUGE:
        unit = 2 ** (math.frexp(peak)[1] - _SAFE_EXPONENT)  # a power of two changes no digit
        values, black, white = (
            np.divide(values, float(unit), dtype=float),
            black / unit,
            white / unit,
        )
    if values.ndim == 2:
        return Plane(values, black, white, unit, finite)
    return Plane(colour_plane(values, name, white), black, white, unit, finite, values)


def _native(pixels: Pixels) -> Pixels:
    """The same numbers in one of the few types that the kernels are compiled for."""
    if pixels.ndim not in (2, 3) or pixels.shape[2:] not in ((), (3,)) or pixels.size == 0:
        raise WorkbenchError(
            f"An image must be height x width, or height x width x 3, not {pixels.shape}."
        )
    kind, size = pixels.dtype.kind, pixels.dtype.itemsize
    wanted: type
    if kind == "b":
        return np.ascontiguousarray(pixels, np.uint8) * np.uint8(255)
    if kind == "f":
        wanted = np.float32 if size <= 4 else np.float64
    elif kind == "u" and size <= 2:
        wanted = np.uint8 if size == 1 else np.uint16
    elif kind in "iu":
        low, high = int(pixels.min()), int(pixels.max())
        if low >= 0 and high < 2**16:
            wanted = np.uint16
        else:
            wanted = np.int16 if low >= -(2**15) and high < 2**15 else np.float64
    else:
        raise WorkbenchError(f"An image must hold real numbers, not {pixels.dtype}.")
    return np.ascontiguousarray(pixels, wanted)


def _fill_gaps(values: Pixels, blank: Mask | None) -> tuple[Pixels, Mask | None]:
    """Give NaN, infinity and blanks their nearest neighbour's value, so filters see no edge."""
    finite = None if blank is None else ~blank
    if values.dtype.kind == "f" and not (numbers := np.isfinite(values)).all():
        numbers = np.asarray(numbers.all(axis=2)) if values.ndim == 3 else numbers
        finite = numbers if finite is None else finite & numbers
    if finite is None or finite.all():
        return values, None
    if not finite.any():
        return np.zeros_like(values), finite
    nearest = distance_transform_edt(~finite, return_distances=False, return_indices=True)
    return values[tuple(nearest)], finite


def _undo_widening(values: Pixels) -> tuple[Pixels, int]:
    """Divide out the 257 of widened 8-bit data, or the 16 of data in the high bits."""
    unit = 1
    while (divided := _divide_once(values)) is not None:
        values, unit = divided[0], unit * divided[1]
    return values, unit


def _divide_once(values: Pixels) -> tuple[Pixels, int] | None:
    glance = values.reshape(-1)[:: values.size // 997 + 1]  # settles nearly every real image
    for factor in (257, 16):
        if values.dtype != np.uint16 or (glance % factor).any():
            continue
        highest = int(values.max())
        if highest > 255 and (quotient := _quotient(values, factor, highest)) is not None:
            return quotient, factor
    return None


def _quotient(values: Pixels, factor: int, highest: int) -> Pixels | None:
    quotient = np.empty(values.shape, np.uint8 if highest // factor <= 255 else np.uint16)

    def divide(top: int, bottom: int) -> bool:
        whole = values[top:bottom] // factor
        quotient[top:bottom] = whole
        whole *= factor
        return np.array_equal(whole, values[top:bottom])

    return quotient if all(map_bands(divide, values.shape)) else None


def _scale(values: Pixels, stated: tuple[float, float] | None) -> tuple[float, float]:
    black = 0.0 if values.dtype.kind == "u" else min(0.0, float(values.min()))
    if stated is not None:
        return black, max(stated[1], black + 1)
    if values.dtype == np.uint8:
        return 0.0, 255.0
    # One pixel past 14 bits settles it, and saves a pass over most 16-bit images.
    if values.dtype == np.uint16 and values[:: len(values) // 16 + 1].max() >= 2**14:
        return 0.0, 65535.0
    span = float(values.max()) - black
    scales = [1] * (values.dtype.kind == "f") + [2**bits - 1 for bits in _DEPTHS]
    white = black + next((scale for scale in scales if span <= scale), span)
    return black, white if white > black else 0.0  # a scale is lost when added to a huge number
