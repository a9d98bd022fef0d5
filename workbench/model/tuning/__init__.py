"""Tuning by example: finds the recipes that best give the masks or strokes that it is shown."""

from workbench.model.tuning.labelled_images import LabelledImage, labelled_by_strokes
from workbench.model.tuning.search import Candidate, Tuning, tune

__all__ = ["Candidate", "LabelledImage", "Tuning", "labelled_by_strokes", "tune"]
