"""A frame as its file has it, and the steps that every format shares from there to an `Image`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels, Spacing
from workbench.algorithms.cancellation import checkpoint
from workbench.formats.image import Image
from workbench.formats.readers.source import Refusal

_STRIP_VALUES = 1 << 20
_TURNED_COLUMNS = 256
_LONGEST_FIELD = 4000


@dataclass(frozen=True, eq=False)
class Stored:
    pixels: Pixels
    """H x W, or H x W x samples: grey or RGB, perhaps with alpha last. `as_image` uses it up."""
    bits: int
    format: str
    frames: int = 1
    spacing_mm: Spacing | None = None
    orientation: int = 1
    """As in TIFF and Exif, 1 to 8."""
    white_is_zero: bool = False
    highest: int | None = None
    """The stored value of full scale, where `bits` does not settle it."""
    palette: Pixels | None = None
    """N x 3, or N x 4 with alpha, indexed by `pixels`."""
    rescale: tuple[float, float] = (1.0, 0.0)
    window: tuple[float, float] | None = None
    """In rescaled units."""
    fields: tuple[tuple[str, str], ...] = ()
    padding: Mask | None = None
    spacing_note: str = ""
    aspect: float = 1.0
    warnings: tuple[str, ...] = ()
    """Each worded to follow the file's name and a colon."""

    @property
    def alpha(self) -> Pixels | None:
        """Upright. Some writers leave an alpha that they do not use at zero throughout."""
        if self.palette is not None and self.palette.shape[1] == 4:
            alpha = self.palette[:, 3].take(self.pixels.reshape(self.pixels.shape[:2]), mode="clip")
        elif self.pixels.shape[2:] in ((2,), (4,)):
            alpha = self.pixels[..., -1]
        else:
            return None
        return upright(alpha, self.orientation) if alpha.any() else None

    def mapped(self, table: Pixels, first: int = 0) -> "Stored":
        """With the values that the file's own table gives to the stored `first`, `first + 1`..."""
        stored = self.pixels.reshape(self.pixels.shape[:2])
        pixels = np.empty(stored.shape, table.dtype)
        for rows in strips(stored):
            pixels[rows] = table.take(stored[rows].astype(np.int64) - first, mode="clip")
        whole = table.dtype.kind == "u"
        highest = int(table.max()) if whole else None
        bits = max(highest.bit_length(), 1) if highest is not None else pixels.itemsize * 8
        return replace(self, pixels=pixels, bits=bits, highest=highest)

    def as_image(self, path: Path, frame: int) -> Image:
        pixels = self.pixels.view(np.uint8) if self.pixels.dtype == bool else self.pixels
        if pixels.dtype.kind not in "uif":
            raise Refusal(f"its pixels are of the type {pixels.dtype}, not real numbers")
        blank = self._blank()
        if pixels.ndim == 3:
            pixels = _without_spare_samples(pixels)
        if self.palette is not None:
            pixels = _looked_up(pixels, self.palette[:, :3])
        if pixels.dtype == np.float16:
            pixels = pixels.astype(np.float32)
        pixels = np.require(upright(pixels, self.orientation), requirements=("C", "W"))
        low, high = self._stored_range(pixels.dtype)
        shallow = pixels.dtype.kind != "f" and high < np.iinfo(pixels.dtype).max

        slope, intercept = self.rescale
        window, to_stored = self.window, (1 / slope, -intercept / slope + 0.0)
        if self.white_is_zero:
            np.subtract(low + high, pixels, out=pixels)
            mirror = slope * (low + high) + 2 * intercept
            window = window and (mirror - window[1], mirror - window[0])
            to_stored = (-to_stored[0], low + high - to_stored[1])
        ends = sorted((slope * low + intercept, slope * high + intercept))
        spacing, turned = self.spacing_mm, 5 <= self.orientation <= 8
        return Image(
            pixels=_rescaled(pixels, slope, intercept),
            bits=self.bits,
            frames=self.frames,
            spacing_mm=spacing[::-1] if spacing and turned else spacing,
            frame=frame,
            path=path.absolute(),
            format=self.format,
            stated_range=(ends[0], ends[1]) if shallow else None,
            to_stored=to_stored,
            window=window,
            fields=tuple((name, _shortened(text)) for name, text in self.fields),
            blank=blank,
            spacing_note=self.spacing_note,
            aspect=1 / self.aspect if turned else self.aspect,
            warnings=tuple(f"{path}: {warning}." for warning in self.warnings),
        )

    def _blank(self) -> Mask | None:
        blank = None if self.padding is None else upright(self.padding, self.orientation)
        if (alpha := self.alpha) is not None:
            blank = alpha == 0 if blank is None else blank | (alpha == 0)
        return np.ascontiguousarray(blank) if blank is not None and blank.any() else None

    def _stored_range(self, dtype: np.dtype[np.generic]) -> tuple[int, int]:
        """Floats state none, and so are turned about 0, which loses no precision."""
        if dtype.kind == "f":
            return 0, 0
        container = dtype.itemsize * 8
        bits = container if self.palette is not None else min(self.bits, container)
        if dtype.kind == "i":
            return -(1 << bits - 1), (1 << bits - 1) - 1
        return 0, self.highest or (1 << bits) - 1


def strips(pixels: Pixels) -> Iterator[slice]:
    """Runs of rows small enough that a temporary copy of one costs nothing."""
    rows = max(1, _STRIP_VALUES // pixels[0].size)
    for top in range(0, len(pixels), rows):
        checkpoint()
        yield slice(top, top + rows)


def upright(pixels: Pixels, orientation: int) -> Pixels:
    """The picture as it is meant to be seen. It may be a view."""
    if orientation in (3, 4, 6, 7):
        pixels = pixels[::-1]
    if orientation in (2, 3, 7, 8):
        pixels = pixels[:, ::-1]
    if not 5 <= orientation <= 8:
        return pixels
    view = pixels.swapaxes(0, 1)
    turned = np.empty(view.shape, view.dtype)
    for left in range(0, view.shape[1], _TURNED_COLUMNS):  # narrow blocks stay in the cache
        checkpoint()
        turned[:, left : left + _TURNED_COLUMNS] = view[:, left : left + _TURNED_COLUMNS]
    return turned


def without_ink(cmyk: Pixels, white: int) -> Pixels:
    """RGB from CMYK in which `white` means no ink. No colour profile is applied."""
    rgb = np.empty((*cmyk.shape[:2], 3), cmyk.dtype)
    for rows in strips(cmyk):
        light = cmyk[rows, :, :3] * (cmyk[rows, :, 3:4] / white)
        rgb[rows] = light if cmyk.dtype.kind == "f" else np.rint(light)
    return rgb


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_FIELD else text[:_LONGEST_FIELD] + "…"


def _without_spare_samples(pixels: Pixels) -> Pixels:
    """Drop alpha, and the copies in grey that was stored as RGB."""
    grey = pixels.shape[2] < 3 or all(
        np.array_equal(pixels[rows, :, 0], pixels[rows, :, plane], pixels.dtype.kind == "f")
        for rows in strips(pixels)
        for plane in (1, 2)
    )
    return pixels[..., 0] if grey else pixels[..., :3]


def _looked_up(indices: Pixels, palette: Pixels) -> Pixels:
    """Only the colours in use decide whether the picture is grey."""
    coloured = (palette != palette[:, :1]).any(axis=1)
    if not coloured.any() or not any(
        coloured.take(indices[rows], mode="clip").any() for rows in strips(indices)
    ):
        palette = palette[:, 0]
    in_place = palette.ndim == 1 and palette.dtype == indices.dtype and indices.flags.writeable
    pixels = indices if in_place else np.empty(indices.shape + palette.shape[1:], palette.dtype)
    for rows in strips(indices):
        pixels[rows] = palette.take(indices[rows], axis=0, mode="clip")
    return pixels


def _rescaled(pixels: Pixels, slope: float, intercept: float) -> Pixels:
    """slope x pixels + intercept in the smallest type that keeps all levels apart."""
    if (slope, intercept) == (1, 0):
        return pixels
    candidates: tuple[type, ...] = ()
    dtype: np.dtype[np.generic] = np.dtype(np.float64)
    if pixels.dtype.kind != "f":
        ends = [slope * int(end) + intercept for end in (pixels.min(), pixels.max())]
        if float(slope).is_integer() and float(intercept).is_integer():
            candidates = (pixels.dtype.type, np.uint16, np.int16, np.int32)
        elif max(map(abs, ends)) < abs(slope) * 2**22:
            dtype = np.dtype(np.float32)
        for candidate in reversed(candidates):
            if np.iinfo(candidate).min <= min(ends) and max(ends) <= np.iinfo(candidate).max:
                dtype = np.dtype(candidate)
    same_size = dtype.itemsize == pixels.itemsize
    rescaled = pixels.view(dtype) if same_size else np.empty(pixels.shape, dtype)
    for rows in strips(pixels):
        rescaled[rows] = pixels[rows] * np.float64(slope) + intercept
    return rescaled
