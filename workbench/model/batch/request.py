"""What a batch is asked to do, and the pieces that it hands to workers."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from workbench import __version__
from workbench.formats.raw import RawLayout
from workbench.formats.reading import MAX_MEGAPIXELS
from workbench.model.batch.sources import Source
from workbench.model.inspection.judged import Judged, JudgedFrames
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.tables import recipe_to_dict

EXTRA_KINDS = {"overlays": ".png", "reports": ".pdf", "dicom_copies": ".dcm"}


@dataclass(frozen=True)
class BatchRequest:
    inputs: tuple[Path, ...]
    folder: Path
    recipe: Recipe
    methods: tuple[str, ...] = ()
    """Empty for the recipe's own."""
    references: Path | None = None
    invert_reference: bool = False
    overlays: bool = False
    reports: bool = False
    dicom_copies: bool = False
    workbook: bool = False
    resume: bool = False
    overwrite_corrected: bool = False
    jobs: int | None = None
    """The cores to use; all by default."""
    scheduler: str | None = None
    frame: int | None = None
    """The one frame of each file to process; every frame by default."""
    raw: RawLayout | None = None
    max_megapixels: float = MAX_MEGAPIXELS
    foreground: int = 255
    rank_by: str = "dice"
    recipe_path: Path | None = None
    """Where the recipe was read from, so that it is not overwritten."""
    judged: JudgedFrames = field(default_factory=dict, repr=False, compare=False)
    """These are written as the operator left them, each by its own recipe."""
    version: str = field(default=__version__, repr=False)
    """A cluster's workers check it against their own."""
    planned_recipe: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    """The recipe as a stored plan spells it, which an earlier release did in its own way."""

    @property
    def extras(self) -> list[str]:
        """The kinds that are asked for, each the name of its folder."""
        return [kind for kind in EXTRA_KINDS if getattr(self, kind)]

    @cached_property
    def fingerprint(self) -> str:
        """Equal for requests that make the same outputs from the same input."""
        settings = [self.invert_reference, self.overlays, self.reports, self.foreground]
        raw = self.raw and self.raw.model_dump()
        return digest(
            self.version, self.planned_recipe or recipe_to_dict(self.recipe), raw, settings
        )


@dataclass(frozen=True)
class Task:
    """One frame of one file, by every method."""

    request: BatchRequest
    source: Source
    name: str
    frame: int = 0
    frames: int | None = None
    """None until the file has been opened, like `sha256`."""
    sha256: str | None = None
    threads: int = 1
    judged: dict[int, Judged] = field(default_factory=dict, compare=False)
    """The file's judged frames."""


def digest(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:32]
