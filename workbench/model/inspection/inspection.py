"""The state of the work on one or more images. It is frozen, so undo just keeps the old ones."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from workbench.algorithms.arrays import Spacing
from workbench.algorithms.regions.shapes import Region
from workbench.formats.raw import RawLayout
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.pipeline import mask_inputs
from workbench.model.recipe.recipe import Recipe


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
    parked: Comparison | None = None
    """The tiles that the other images use, while this one shows the recipe that it keeps."""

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
        markup = replace(self.entry.markup, **changes)
        pinned = all(review.footprint for review in markup.reviews)
        markups[self.entry.frame] = replace(markup, basis=None) if pinned else markup
        kept = sorted((frame, markup) for frame, markup in markups.items() if markup != Markup())
        return self.with_entry(markups=tuple(kept))

    @property
    def paths(self) -> list[Path]:
        """The image files, which no export may overwrite."""
        return [entry.path for entry in self.entries if entry.path is not None]

    @property
    def findings_inputs(self) -> Hashable:
        """All that the shown frame's mask and table depend on."""
        return _measured(self.recipe), self.entry.markup.strokes, self.entry.markup.reviews

    def showing(self, index: int, frame: int | None = None) -> "Inspection":
        """Go to another image or frame. One that was judged shows the recipe that it was judged by.

        Any other gets the working recipe, with its own regions if it was worked on.
        """
        frame = self.entries[index].frame if frame is None else frame
        if (index, frame) == (self.current, self.entry.frame):
            return self
        left = self.shelved()
        if index != self.current:
            own = Placement(self.recipe.regions, self.recipe.spacing_mm)
            left = left.with_entry(
                placement=own if own != Placement() or self.entry.markups else None
            )
            carried = replace(own, regions=tuple(one for one in own.regions if not one.only_on))
            placement = self.entries[index].placement or carried
            recipe = replace(
                left.recipe, regions=placement.regions, spacing_mm=placement.spacing_mm
            )
            left = replace(left, current=index).with_recipe(recipe).with_entry(placement=None)
        return left.with_entry(frame=frame).unshelved()

    def shelved(self) -> "Inspection":
        """As between two images: every judged frame holds its recipe, and nothing is parked."""
        if not self.entries:
            return self
        kept = self.recipe if self.entry.markup.judged else None
        return replace(self.with_markup(recipe=kept), comparison=self.working, parked=None)

    def unshelved(self) -> "Inspection":
        """With the current frame's own recipe, if it keeps one, on the active tile."""
        if (kept := self.entry.markup.recipe) is None:
            return self
        shown = self.with_markup(recipe=None).with_recipe(_located(self.recipe, kept))
        if _measured(shown.recipe) == _measured(kept):
            return shown
        return replace(shown, comparison=shown.comparison.adopting(kept), parked=shown.comparison)

    @property
    def working(self) -> Comparison:
        """The tiles that the other images use, with this one's regions and calibration."""
        if self.parked is None:
            return self.comparison
        return self.parked.with_recipe(_located(self.parked.active.recipe, self.recipe))

    def updated(self) -> "Inspection":
        """With the working recipe in place of the kept one. The image is then open again."""
        return replace(self, comparison=self.working, parked=None).with_markup(result="open")


def _located(recipe: Recipe, like: Recipe) -> Recipe:
    return replace(recipe, regions=like.regions, spacing_mm=like.spacing_mm)


def _measured(recipe: Recipe) -> Hashable:
    return mask_inputs(recipe), recipe.spacing_mm, recipe.limits
