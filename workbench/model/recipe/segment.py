"""Thresholding without a recipe file, for programs."""

from collections.abc import Iterable

from workbench.algorithms.arrays import Pixels
from workbench.algorithms.registry import HISTOGRAM_FAMILIES, METHODS
from workbench.formats.image import Image
from workbench.model.recipe.pipeline import Pipeline, Result, thresholds_of
from workbench.model.recipe.recipe import Recipe, rectangle_from


def segment(
    image: Image | Pixels,
    method: str = "otsu",
    *,
    polarity: str = "dark",
    roi: tuple[int, int, int, int] | None = None,
    **parameters: object,
) -> Result:
    """Threshold an image or an array by one method, with nothing enhanced or cleaned up.

    `roi` is (x, y, width, height). `parameters` are the method's, `ignore_saturated` or `plane`.
    """
    recipe = Recipe(METHODS[method].id, regions=() if roi is None else (rectangle_from(roi),))
    if parameters or polarity != recipe.options.polarity:
        recipe = recipe.with_values({"polarity": polarity, **parameters})
    return Pipeline(image).run(recipe)


def find_thresholds(
    image: Image | Pixels, methods: Iterable[str] | None = None, *, polarity: str = "dark"
) -> dict[str, tuple[float, ...]]:
    """The thresholds of several methods, by default every histogram method, from one histogram."""
    if methods is None:
        methods = [entry.id for entry in METHODS if entry.family in HISTOGRAM_FAMILIES]
    pipeline, base = Pipeline(image), Recipe().with_values({"polarity": polarity})
    recipes = [base.with_method(method) for method in methods]
    return {recipe.method: thresholds_of(pipeline.cuts(recipe)) for recipe in recipes}
