"""Exports a mask with the record of how it was made."""

from collections.abc import Iterable
from pathlib import Path

from workbench import __version__
from workbench.formats.folders import content_hash
from workbench.formats.image import Image
from workbench.formats.masks import check_mask_path, write_mask
from workbench.model.recipe.pipeline import Result
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.tables import recipe_to_dict


def export_mask(
    path: Path | str,
    image: Image,
    recipe: Recipe,
    result: Result,
    *,
    edited: bool = False,
    foreground: int = 255,
    source_hash: str | None = None,
    inputs: Iterable[Path] = (),
) -> None:
    """Write `result.mask`. `source_hash` is the image's SHA-256, which is read if not given."""
    check_mask_path(path)
    source, spacing = image.path, recipe.spacing_for(image)
    if source_hash is None and source is not None and source.is_file():
        source_hash = content_hash(source)
    record = {
        "version": __version__,
        "source": source and source.name,
        "sha256": source_hash,
        "frame": image.frame,
        "thresholds": list(result.thresholds),
        "reason": result.reason,
        "region": result.region.kind,
        "warnings": list(result.warnings),
        "edited": edited,
        "spacing_mm": spacing,
        "recipe": recipe_to_dict(recipe.with_method(result.method)),
    }
    write_mask(
        path,
        result.mask,
        foreground=foreground,
        spacing_mm=spacing,
        record=record,
        inputs=[*inputs, source] if source else inputs,
    )
