"""The variants that are side by side, one on each tile, and which edits they share."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self, TypeAlias

from workbench.algorithms.registry import METHODS
from workbench.model.recipe.differences import differences
from workbench.model.recipe.recipe import Recipe

Tie: TypeAlias = Literal["ticked", "passing", "separate"]
"""Ticked and passing variants are linked: one recipe, each with another method. A passing one
stays only while it is active. A separate one shares just the regions, calibration and limits."""


def usual_methods() -> tuple[str, ...]:
    return tuple(entry.id for entry in METHODS if entry.usual)


@dataclass(frozen=True)
class Variant:
    id: int = field(compare=False)
    """Tells it from the others while the window is open, whatever else changes."""
    recipe: Recipe
    tie: Tie = "ticked"
    name: str = ""

    @property
    def linked(self) -> bool:
        return self.tie != "separate"


@dataclass(frozen=True)
class Comparison:
    """There is always an active variant. Its mask is the one that is measured and exported."""

    variants: tuple[Variant, ...]
    place: int
    """Of the active variant."""
    origin: Recipe
    """The preset or file that the work started from, which a reset goes back to."""

    @classmethod
    def of(cls, recipe: Recipe, ticked: Iterable[str] | None = None) -> Self:
        methods = dict.fromkeys(usual_methods() if ticked is None else ticked)
        variants = [Variant(id, recipe.with_method(one)) for id, one in enumerate(methods)]
        if recipe.method not in methods:
            variants.append(Variant(len(variants), recipe, "passing"))
        return cls(tuple(variants), [one.recipe for one in variants].index(recipe), recipe)

    def __iter__(self) -> Iterator[Variant]:
        return iter(self.variants)

    def __len__(self) -> int:
        return len(self.variants)

    def __getitem__(self, id: int) -> Variant:
        return self.variants[self.ids.index(id)]

    @property
    def ids(self) -> tuple[int, ...]:
        return tuple(one.id for one in self)

    @property
    def active(self) -> Variant:
        return self.variants[self.place]

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(one.recipe.method for one in self if one.tie == "ticked")

    @property
    def shared(self) -> Recipe:
        """The linked variants' recipe, with the method of any of them."""
        return next((one for one in self if one.linked), self.active).recipe

    def linked_with(self, method: str) -> Variant | None:
        return next((one for one in self if one.linked and one.recipe.method == method), None)

    @cached_property
    def titles(self) -> dict[int, str]:
        """Each variant's name or method, and how it differs from the others. No two are equal."""
        titles, seen = {}, Counter[str]()
        for one in self:
            title = ", ".join([one.name or METHODS[one.recipe.method].name, *self._marks(one)])
            seen[title] += 1
            titles[one.id] = title if seen[title] == 1 else f"{title} ({seen[title]})"
        return titles

    def with_recipe(self, recipe: Recipe, id: int | None = None) -> Self:
        """Change a variant, by default the active one. The others follow as they are tied."""
        edited = self.active if id is None else self[id]
        if edited.linked and recipe.method != edited.recipe.method:
            return self.choosing(recipe.method).with_recipe(recipe)

        def followed(one: Variant) -> Recipe:
            if one.linked and edited.linked:
                return replace(recipe, method=one.recipe.method)
            return recipe if one is edited else one.recipe.placed_like(recipe)

        return replace(self, variants=tuple(replace(one, recipe=followed(one)) for one in self))

    def activating(self, id: int) -> Self:
        return self._arranged(self.variants, id)

    def choosing(self, method: str) -> Self:
        """Make the linked variant with that method active. If there is none, one passes by."""
        recipe = self.shared.with_method(method)
        if found := self.linked_with(recipe.method):
            return self.activating(found.id)
        return self._arranged([*self, Variant(self._new_id, recipe, "passing")], self._new_id)

    def ticking(self, methods: Iterable[str]) -> Self:
        """Give just these methods a linked tile. An unticked active one hands over to the first."""
        wanted = list(dict.fromkeys(methods))
        kept = [
            replace(one, tie="ticked") if one.linked and one.recipe.method in wanted else one
            for one in self
            if one.tie != "ticked" or one.recipe.method in wanted
        ]
        for id, method in enumerate(wanted, self._new_id):
            if self.linked_with(method) is None:
                kept.append(Variant(id, self.shared.with_method(method)))
        kept = kept or [replace(self.active, tie="passing")]
        stays = any(one.id == self.active.id for one in kept)
        return self._arranged(kept, self.active.id if stays else kept[0].id)

    def adopting(self, recipe: Recipe) -> Self:
        """Start the linked variants anew from a recipe, with its method ticked and active."""
        chosen = self.ticking([*self.ticked, recipe.method]).choosing(recipe.method)
        return replace(chosen.with_recipe(recipe), origin=recipe)

    def including(self, recipe: Recipe, name: str = "", *, active: bool = False) -> Self:
        """With one more separate variant, at the end."""
        added = Variant(self._new_id, recipe.placed_like(self.active.recipe), "separate", name)
        return self._arranged([*self._settled, added], added.id if active else self.active.id)

    def keeping(self, method: str) -> Self:
        """Give a tile to the active variant's recipe with another method."""
        if self.active.linked:
            return self.ticking([*self.ticked, method])
        return self.including(self.active.recipe.with_method(method))

    def duplicating(self, id: int) -> Self:
        """With a separate copy of a variant beside it, which is active."""
        variants, copy = self._settled, replace(self[id], id=self._new_id, tie="separate")
        variants.insert(self.ids.index(id) + 1, copy)
        return self._arranged(variants, copy.id)

    def renaming(self, id: int, name: str) -> Self:
        name = " ".join(name.split())
        variants = [replace(one, name=name) if one.id == id else one for one in self._settled]
        return self._arranged(variants, self.active.id)

    def closing(self, id: int) -> Self:
        """Without a variant, unless it is the only one. An active one hands over to a neighbour."""
        if not (kept := [one for one in self if one.id != id]):
            return self
        heir = kept[max(self.place - 1, 0)] if id == self.active.id else self.active
        return self._arranged(kept, heir.id)

    @property
    def _new_id(self) -> int:
        return max(self.ids) + 1

    @property
    def _settled(self) -> list[Variant]:
        """The variants with a passing one ticked, since the operator now builds on it."""
        return [replace(one, tie="ticked") if one.linked else one for one in self]

    def _arranged(self, variants: Iterable[Variant], active: int) -> Self:
        kept = tuple(one for one in variants if one.tie != "passing" or one.id == active)
        return replace(self, variants=kept, place=[one.id for one in kept].index(active))

    def _marks(self, variant: Variant) -> list[str]:
        """What sets it apart from the first linked variant, or else from the first of all."""
        recipe = variant.recipe
        base = next((one for one in self if one.linked), self.variants[0]).recipe
        usual = replace(base, method=recipe.method)
        marks = [METHODS[recipe.method].name] if variant.name else []
        marks += [one.brief for one in differences(usual, recipe)]
        for other in self:
            if other.recipe.method == recipe.method:  # both sides of a pair show their own value
                as_other = replace(recipe, tuned=other.recipe.tuned)
                marks += [one.brief for one in differences(as_other, recipe)]
        return [mark for mark in dict.fromkeys(marks) if not mark.startswith("shift")]
