"""Tuning by example: finds the recipes that best give the masks or strokes that it is shown."""

from workbench.model.tuning.examples import Example, example_from_strokes
from workbench.model.tuning.search import Candidate, Tuning, tune

__all__ = ["Candidate", "Example", "Tuning", "example_from_strokes", "tune"]
