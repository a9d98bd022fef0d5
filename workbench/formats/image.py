"""An image as it was read."""

from dataclasses import dataclass, replace
from pathlib import Path

from workbench.algorithms.arrays import Box, Mask, Pixels, Spacing


@dataclass(frozen=True, eq=False)
class Image:
    """One frame, upright, at full depth, with higher meaning brighter."""

    pixels: Pixels
    """H x W, or H x W x 3 if truly coloured."""
    bits: int
    frames: int = 1
    spacing_mm: Spacing | None = None
    frame: int = 0
    path: Path | None = None
    format: str = "array"
    stated_range: tuple[float, float] | None = None
    """Black and white in the units of `pixels`, where the file states less than its container."""
    to_stored: tuple[float, float] = (1.0, 0.0)
    """The slope and offset that turn a pixel back into the value in the file."""
    window: tuple[float, float] | None = None
    """The display range that the file asks for, in the units of `pixels`."""
    fields: tuple[tuple[str, str], ...] = ()
    """What the file says of itself, as (name, text)."""
    blank: Mask | None = None
    """True where the file says that there is no picture: padding, or full transparency."""
    spacing_note: str = ""
    """Where `spacing_mm` holds, if the file says: at the object, or at the detector."""
    aspect: float = 1.0
    """A pixel's height over its width, where the file gives that but no spacing."""
    warnings: tuple[str, ...] = ()
    """Sentences on what may have been misread."""

    @classmethod
    def from_array(cls, pixels: Pixels) -> "Image":
        return cls(pixels, 1 if pixels.dtype == bool else pixels.dtype.itemsize * 8)

    def cropped(self, box: Box) -> "Image":
        blank = None if self.blank is None else self.blank[box].copy()
        return replace(self, pixels=self.pixels[box].copy(), blank=blank)

    @property
    def shape(self) -> tuple[int, int]:
        return self.pixels.shape[0], self.pixels.shape[1]
