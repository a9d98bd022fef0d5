"""What is marked in a picture of a mask: grey, coloured, indexed, or painted on a clear layer."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels
from workbench.formats.readers.stored import Stored, upright
from workbench.formats.references.levels import is_void_ring, marked_levels

_VOID, _VOID_COLOUR = 255, (224, 224, 192)
_MOST_CLASSES = 127


def marked_in(stored: Stored, inverted: bool, warn: Callable[[str], object]) -> Mask:
    """`inverted` is for marks on white. `stored` is used up."""
    alpha, lossy = stored.alpha, stored.format == "JPEG"
    if stored.palette is not None:
        indices = upright(stored.pixels.reshape(stored.pixels.shape[:2]), stored.orientation)
        strength = _from_background(indices, stored.palette[:, :3], inverted)
        void = indices == _VOID if _has_classes(indices) else None
    else:
        pixels = replace(stored, white_is_zero=False).as_image(Path(), 0).pixels
        void = _void(pixels)
        if stored.white_is_zero:  # the numbers say one thing, and their display the other
            inverted = _is_most(marked_levels(_strength(pixels, False), lossy))
        strength = _strength(pixels, inverted)
    if void is not None and is_void_ring(void, ~void & (strength > strength[~void].min())):
        warn(f"the rings of {_VOID} around its objects are taken for background")
        strength = np.where(void, strength[~void].min(), strength)
    marked = marked_levels(strength, lossy)
    if alpha is None or alpha.min() > 0:
        return marked
    painted = marked_levels(alpha)
    shown = marked[painted]
    is_framed_mask = (
        shown.any() and not _is_most(shown) and _has_one_level(strength[marked & painted])
    )
    return marked & painted if is_framed_mask else painted


def _is_most(mask: Mask) -> bool:
    return bool(2 * np.count_nonzero(mask) > mask.size)


def _has_one_level(values: Pixels) -> bool:
    """Or nearly: soft edges aside."""
    return _is_most(values == values.max())


def _strength(pixels: Pixels, inverted: bool) -> Pixels:
    """Higher for marks. Any colour counts, on black or on white."""
    if not inverted:
        return pixels.max(axis=2) if pixels.ndim == 3 else pixels
    pixels = pixels.min(axis=2) if pixels.ndim == 3 else pixels
    white = np.nanmax(pixels)
    return np.asarray(white - pixels if white > 0 else np.ones_like(pixels))


def _from_background(indices: Pixels, palette: Pixels, inverted: bool) -> Pixels:
    """How far each pixel's colour is from the background's, and above 0 for every other index.

    By its number the background is the first entry, and by its colour the darkest. Where those
    differ, it is the one that covers more.
    """
    counts = np.bincount(indices.ravel())
    colours = palette.take(np.arange(len(counts)), axis=0, mode="clip").astype(np.int32)
    used, lightness = np.flatnonzero(counts), colours.sum(axis=1)
    if len(used) == 1:
        is_empty = lightness[used[0]] > 0 if inverted else not (used[0] and lightness[used[0]])
        return np.full(indices.shape, not is_empty, np.uint8)
    end = -1 if inverted else 0
    by_colour = used[np.argsort(lightness[used], kind="stable")[end]]
    background = max(used[end], by_colour, key=lambda index: counts[index])
    distances = np.abs(colours - colours[background]).max(axis=1).clip(1).astype(palette.dtype)
    distances[background] = 0
    return np.asarray(distances.take(indices))


def _has_classes(values: Pixels) -> bool:
    """Whether the void value stands beside small numbers."""
    if values.dtype.kind not in "ui" or values.max() != _VOID or values.min() == _VOID:
        return False
    return bool(0 < values.max(where=values != _VOID, initial=0) <= _MOST_CLASSES)


def _void(pixels: Pixels) -> Mask | None:
    if pixels.ndim == 2:
        return pixels == _VOID if _has_classes(pixels) else None
    void = np.asarray((pixels == _VOID_COLOUR).all(axis=2))
    return None if void.all() else void
