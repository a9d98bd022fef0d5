"""The state of the work on one or more images. It is frozen, so undo just keeps the old ones."""

import zlib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Mask, Shape, Spacing
from workbench.algorithms.masks.retouching import Edits, Stroke
from workbench.algorithms.regions.shapes import Region
from workbench.formats.raw import RawLayout
from workbench.model.inspection.comparison import Comparison
from workbench.model.recipe.recipe import Recipe

Verdict: TypeAlias = Literal["open", "confirmed", "rejected"]


@dataclass(frozen=True)
class Review:
    """What the operator said of the indication that holds a pixel (row, column)."""

    pixel: tuple[int, int]
    verdict: Verdict = "open"
    kind: str = ""
    note: str = ""


@dataclass(frozen=True)
class StoredMask:
    """A mask as compressed bits: small enough to keep in every undo step, and hashable."""

    shape: Shape
    data: bytes = field(repr=False)

    @classmethod
    def of(cls, mask: Mask) -> "StoredMask":
        return cls((mask.shape[0], mask.shape[1]), zlib.compress(np.packbits(mask).tobytes(), 1))

    def unpack(self) -> Mask:
        bits = np.frombuffer(zlib.decompress(self.data), np.uint8)
        count = self.shape[0] * self.shape[1]
        return np.unpackbits(bits, count=count).reshape(self.shape).view(bool)


@dataclass(frozen=True)
class Markup:
    """What the operator added to one frame."""

    strokes: tuple[Stroke, ...] = ()
    reviews: tuple[Review, ...] = ()
    examples: tuple[Stroke, ...] = ()
    """Strokes to tune by: one that `marks` lies on a defect, the others on sound metal."""
    reference: StoredMask | None = None
    note: str = ""

    @property
    def edits(self) -> Edits:
        rejected = (review.pixel for review in self.reviews if review.verdict == "rejected")
        return Edits(self.strokes, tuple(rejected))


@dataclass(frozen=True)
class Placement:
    """The parts of a recipe that belong to one image."""

    regions: tuple[Region, ...] = ()
    spacing_mm: Spacing | None = None


@dataclass(frozen=True)
class Entry:
    """One image of an inspection: a file, or a generated sample."""

    path: Path | None = None
    """Absolute."""
    sample: str | None = None
    sha256: str | None = None
    """Of the file when the work on it was done; None until it is first opened."""
    raw: RawLayout | None = None
    frame: int = 0
    markups: tuple[tuple[int, Markup], ...] = ()
    """By frame, sorted."""
    placement: Placement | None = None
    """As the operator left it on going to another image. The current image's is in the recipe."""

    @property
    def source(self) -> Path | str | None:
        return self.path or self.sample

    @property
    def name(self) -> str:
        return self.path.name if self.path else f"{self.sample} (synthetic sample)"

    @property
    def markup(self) -> Markup:
        return dict(self.markups).get(self.frame, Markup())


@dataclass(frozen=True)
class Inspection:
    comparison: Comparison = field(default_factory=lambda: Comparison.of(Recipe()))
    entries: tuple[Entry, ...] = ()
    current: int = 0
    inspector: str = ""

    @property
    def entry(self) -> Entry:
        return self.entries[self.current]

    @property
    def recipe(self) -> Recipe:
        """The active variant's."""
        return self.comparison.active.recipe

    def with_recipe(self, recipe: Recipe, variant: int | None = None) -> "Inspection":
        return replace(self, comparison=self.comparison.with_recipe(recipe, variant))

    def with_entry(self, **changes: Any) -> "Inspection":
        """A copy with fields of the current image changed."""
        entries = list(self.entries)
        entries[self.current] = replace(self.entry, **changes)
        return replace(self, entries=tuple(entries))

    def with_markup(self, **changes: Any) -> "Inspection":
        """A copy with the markup of the current frame changed."""
        markups = dict(self.entry.markups)
        markups[self.entry.frame] = replace(self.entry.markup, **changes)
        kept = sorted((frame, markup) for frame, markup in markups.items() if markup != Markup())
        return self.with_entry(markups=tuple(kept))

    @property
    def paths(self) -> list[Path]:
        """The image files, which no export may overwrite."""
        return [entry.path for entry in self.entries if entry.path is not None]

    def showing(self, index: int) -> "Inspection":
        """Go to another image. It keeps the recipe, but its own regions if it was worked on."""
        if index == self.current:
            return self
        own = Placement(self.recipe.regions, self.recipe.spacing_mm)
        left = self.with_entry(placement=own if own != Placement() or self.entry.markups else None)
        placement = self.entries[index].placement or own
        recipe = replace(self.recipe, regions=placement.regions, spacing_mm=placement.spacing_mm)
        return replace(left, current=index).with_recipe(recipe).with_entry(placement=None)
