"""A defect that the recipe missed, as a hand edit: from a click on it, or a box around it."""

from dataclasses import replace

import numpy as np

from workbench.algorithms.arrays import Box, Mask
from workbench.algorithms.masks.components import find_runs
from workbench.algorithms.masks.region_growing import grow_from
from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.regions.shapes import Rectangle
from workbench.errors import WorkbenchError
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe


def grown_at(pipeline: Pipeline, recipe: Recipe, box: Box) -> Stroke:
    """Grown on the picture that is thresholded, from its strongest pixel in `box`."""
    given = pipeline.method_input(recipe)
    _check_inside(given.inside, box)
    found = grow_from(given.plane.values, box, given.dark)
    if found is None:
        raise WorkbenchError("Nothing stands out there. Draw a box around it, or use the brush.")
    return _stroke(*found)


def cut_within(pipeline: Pipeline, recipe: Recipe, box: Box) -> Stroke:
    """The recipe's own mask, with the box as its region.

    A detector that missed the defect misses it in the box too; then the strongest spot is grown.
    """
    given, (rows, columns) = pipeline.method_input(recipe), box
    _check_inside(given.inside, box)
    height, width = rows.stop - rows.start, columns.stop - columns.start
    region = Rectangle(x=columns.start, y=rows.start, width=width, height=height)
    marked = pipeline.run(recipe).mask[box]
    mask = pipeline.run(replace(recipe, regions=(region,))).mask[box]
    if (mask & ~marked).any():
        return _stroke(box, mask)
    if (found := grow_from(given.plane.values, box, given.dark)) is None:
        raise WorkbenchError("Nothing stands out in that box. Use the brush.")
    around, grown = found
    top, left = rows.start - around[0].start, columns.start - around[1].start
    return _stroke(box, grown[top : top + height, left : left + width])


def _check_inside(inside: Mask | None, box: Box) -> None:
    if inside is not None and not inside[box].any():
        raise WorkbenchError("That lies outside the region. Widen the region to mark it.")


def _stroke(box: Box, mask: Mask) -> Stroke:
    runs = find_runs(np.ascontiguousarray(mask))
    table = np.column_stack([runs.rows + box[0].start, runs.edges + box[1].start]).tolist()
    row, start, _ = table[0]
    return Stroke(((start + 0.5, row + 0.5),), 0, runs=tuple(map(tuple, table)))
