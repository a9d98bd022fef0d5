"""The variants, as the plain tables of an inspection file."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field, NonNegativeInt

from workbench.model.inspection.comparison import Comparison, Tie, Variant
from workbench.model.inspection.markup_tables import Table
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.tables import recipe_from_dict, recipe_to_dict


class _Variant(Table):
    tie: Tie = "ticked"
    name: str = ""
    method: str | None = None
    recipe: dict[str, Any] | None = None


class ComparisonTable(Table):
    recipe: dict[str, Any]
    variants: Annotated[tuple[_Variant, ...], Field(min_length=1)]
    active: NonNegativeInt = 0
    origin: dict[str, Any] | None = None

    def comparison(self) -> Comparison:
        shared = recipe_from_dict(self.recipe)

        def recipe_of(variant: _Variant) -> Recipe:
            if (variant.tie == "separate") != (variant.recipe is not None):
                raise ValueError("a variant has its own recipe if and only if it is separate")
            if variant.recipe is None:
                return shared.with_method(variant.method or shared.method)
            return recipe_from_dict(variant.recipe).placed_like(shared)

        if self.active >= len(self.variants):
            raise ValueError(f"there is no variant {self.active} to make active")
        variants = (
            Variant(id, recipe_of(one), one.tie, one.name) for id, one in enumerate(self.variants)
        )
        origin = recipe_from_dict(self.origin) if self.origin else shared
        return Comparison(tuple(variants), self.active, origin)


def comparison_to_dict(comparison: Comparison) -> dict[str, Any]:
    linked = [one.recipe.method for one in comparison if one.linked]
    return {
        "recipe": recipe_to_dict(comparison.shared, linked),
        "variants": [_variant_to_dict(one) for one in comparison],
        "active": comparison.place,
        "origin": recipe_to_dict(comparison.origin),
    }


def _variant_to_dict(variant: Variant) -> dict[str, Any]:
    table: dict[str, Any] = {"tie": variant.tie, **({"name": variant.name} if variant.name else {})}
    if variant.linked:
        return table | {"method": variant.recipe.method}
    return table | {"recipe": recipe_to_dict(replace(variant.recipe, regions=()))}
