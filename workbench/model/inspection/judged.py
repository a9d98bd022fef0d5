"""The judged frames of an inspection, for the routes that do not show it: `mask` and batches."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeAlias

from workbench.errors import WorkbenchError
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.recipe import Recipe


class Judged(NamedTuple):
    recipe: Recipe
    markup: Markup
    sha256: str | None
    """Of the file that was judged."""

    def check(self, path: Path, sha256: str) -> None:
        if self.sha256 not in (None, sha256):
            raise WorkbenchError(
                f"{path} has changed since it was judged. Open the inspection, and accept the "
                "change or locate the original."
            )


JudgedFrames: TypeAlias = dict[Path, dict[int, Judged]]
"""By the file's real path, and by frame."""


def judged_frames(inspection: Inspection) -> JudgedFrames:
    found: JudgedFrames = {}
    for entry in inspection.shelved().entries:
        for frame, markup in entry.markups:
            if entry.path is not None and markup.recipe is not None:
                own = replace(markup, examples=(), reference=None)
                found.setdefault(entry.path.resolve(), {})[frame] = Judged(
                    markup.recipe, own, entry.sha256
                )
    return found
