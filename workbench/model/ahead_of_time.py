"""Compiles the kernels that most work needs, so that the first image does not wait for them.

python -m workbench.model.ahead_of_time
"""

import numpy as np

from workbench.algorithms.registry import METHODS
from workbench.algorithms.samples.catalogue import FIRST_SAMPLE, make_sample
from workbench.model.findings.findings import find
from workbench.model.findings.scores import score
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.file import load_recipe
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe


def compile_ahead() -> None:
    """Each is compiled for the depth of its image, so both usual ones are run."""
    sample, weld = make_sample(FIRST_SAMPLE), load_recipe("weld")
    for pixels in (sample.pixels, sample.pixels * np.uint16(200)):
        pipeline = Pipeline(pixels)
        for recipe in (weld, Recipe("noise-hysteresis")):
            mask = find(pipeline, recipe, Markup()).result.mask
            score(pipeline.method_input(recipe), mask, sample.reference)
        corner = Pipeline(pixels[200:400, 300:800])
        for entry in METHODS:
            for recipe in (weld, Recipe()) if entry.is_automatic else ():
                corner.run(recipe.with_method(entry.id))


if __name__ == "__main__":
    compile_ahead()
