"""The planes of a colour image. All of them, hue and saturation too, run from 0 to white."""

from typing import Literal, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels
from workbench.algorithms.image.plane import PlaneName
from workbench.algorithms.windows.smoothing import real_type
from workbench.algorithms.windows.tiles import tiled

Space: TypeAlias = Literal["rgb", "hsl"]
Range: TypeAlias = tuple[float, float]

PLANES: dict[Space, tuple[PlaneName, PlaneName, PlaneName]] = {
    "rgb": ("red", "green", "blue"),
    "hsl": ("hue", "saturation", "lightness"),
}
_CLICK_REACH = 2
_LEAST_TOLERANCE = {"hue": 0.04, "saturation": 0.15}
"""As shares of white; other planes get `_USUAL_TOLERANCE`. Saturation is the noisiest."""
_USUAL_TOLERANCE = 0.08
_NEARLY_GREY = 0.04


def colour_plane(values: Pixels, name: PlaneName, white: float) -> Pixels:
    """One plane of H x W x 3 values, in their own type. Luminance has the weights of BT.601."""
    shape = values.shape[0], values.shape[1]
    return tiled(lambda box: plane_of(values[box], name, white), shape, values.dtype)


def space_planes(colour: Pixels, space: Space, white: float) -> tuple[Pixels, Pixels, Pixels]:
    """The three planes of a space. Those of a grey image, H x W, are of three equal channels."""
    first, second, third = (colour_plane(as_colour(colour), name, white) for name in PLANES[space])
    return first, second, third


def intervals_around(
    colour: Pixels, row: int, column: int, space: Space, white: float
) -> tuple[Range, Range, Range]:
    """Intervals that hold a pixel and those like it, widened by the noise around it.

    The hue's may wrap through red, with its low end above its high end.
    """
    top, left = max(row - _CLICK_REACH, 0), max(column - _CLICK_REACH, 0)
    patch = as_colour(colour)[top : row + _CLICK_REACH + 1, left : column + _CLICK_REACH + 1]
    clicked, whole = (row - top, column - left), patch.dtype.kind != "f"
    chroma = np.ptp(patch[clicked].astype(float))

    def interval(name: PlaneName) -> Range:
        plane = plane_of(patch, name, white).astype(float)
        centre = float(plane[clicked])
        distances = np.abs(plane - centre)
        if name == "hue":
            distances = np.minimum(distances, white - distances)
        # The lower quartile, so that the other side of an edge is not taken for noise.
        noise = float(np.quantile(distances, 0.25))
        reach = max(6 * noise, _LEAST_TOLERANCE.get(name, _USUAL_TOLERANCE) * white)
        reach = float(np.ceil(reach)) if whole else reach
        if name != "hue":
            return max(centre - reach, min(centre, 0.0)), min(centre + reach, max(centre, white))
        if chroma < _NEARLY_GREY * white or 2 * reach >= white:  # a grey's hue is only noise
            return 0.0, white
        return (centre - reach) % white, (centre + reach) % white

    first, second, third = map(interval, PLANES[space])
    return first, second, third


def within_interval(plane: Pixels, interval: Range) -> Mask:
    """Both ends are inside. A low end above the high end wraps around."""
    above, below = plane >= np.float64(interval[0]), plane <= np.float64(interval[1])
    return above & below if interval[0] <= interval[1] else above | below


def as_colour(values: Pixels) -> Pixels:
    """Colour values as they are, and grey ones as a view with three equal channels."""
    return values if values.ndim == 3 else np.broadcast_to(values[..., None], (*values.shape, 3))


def plane_of(colour: Pixels, name: PlaneName, white: float) -> Pixels:
    """As `colour_plane`, in one piece: for a tile."""
    if name in PLANES["rgb"]:
        return colour[..., PLANES["rgb"].index(name)]
    red, green, blue = (colour[..., index].astype(real_type(colour)) for index in range(3))
    if name == "luminance":
        plane = green + 0.299 * (red - green) + 0.114 * (blue - green)  # exact for a grey
    else:
        least = np.minimum(np.minimum(red, green), blue)
        most = np.maximum(np.maximum(red, green), blue)
        if name == "hue":
            plane = _hue(red, green, blue, most, most - least) * (white / 6)
        elif name == "saturation":
            room = np.minimum(most + least, 2 * white - most - least)
            plane = _ratio(most - least, np.maximum(room, most - least)) * white
        else:
            plane = (most + least) / 2
    if colour.dtype.kind != "f":
        plane = np.minimum(np.rint(plane), np.iinfo(colour.dtype).max)
    return np.asarray(plane, colour.dtype)


def _hue(red: Floats, green: Floats, blue: Floats, most: Floats, chroma: Floats) -> Floats:
    """In sixths of a turn from red. A grey has 0."""
    from_red = green - blue + (green < blue) * (6 * chroma)
    otherwise = np.where(most == green, blue - red + 2 * chroma, red - green + 4 * chroma)
    return _ratio(np.where(most == red, from_red, otherwise), chroma)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0))
