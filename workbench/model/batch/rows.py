"""What a batch made of one frame by one method."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from workbench.model.findings.scores import Scores

Status: TypeAlias = Literal["ok", "no threshold", "failed", "not done"]


@dataclass(frozen=True, kw_only=True)
class Measured:
    """The part of a row that a worker finds out."""

    status: Status = "not done"
    reason: str = ""
    frames: int = 1
    thresholds: tuple[float, ...] = ()
    share: float | None = None
    """From 0 to 1."""
    count: int | None = None
    largest: float | None = None
    """The length of the longest indication, in `unit`."""
    unit: str = ""
    limited: bool = False
    """Whether it was held against any limit."""
    undecided: bool = False
    """Whether all that `exceeded` holds is rules that could not be applied."""
    exceeded: tuple[str, ...] = ()
    """A sentence for each limit."""
    scores: Scores | None = None
    corrected: bool = False
    result: str = ""
    """The operator's, if the image is finished."""
    warnings: tuple[str, ...] = ()
    """Sentences on what may have been misread, of the image or its reference, and on the region."""
    region: str = ""
    """What was searched: the "weld", the "part", a "drawn" region or the "whole image"."""


@dataclass(frozen=True, kw_only=True)
class Row(Measured):
    source: Path
    file: str
    """The source's name, with its subfolders."""
    name: str
    """What the source's outputs are named after."""
    frame: int
    method: str
    mask: Path | None
    reference: Path | None
    stale: tuple[str, ...] = ()
    """Overlays and reports of earlier runs that show something else, from the output folder."""

    @property
    def assessment(self) -> str:
        if self.undecided:
            return "not assessed"
        return "over limits" if self.exceeded else "within limits" if self.limited else ""

    @property
    def label(self) -> str:
        return self.file if self.frames == 1 and not self.frame else f"{self.file} [{self.frame}]"


def worst_first(rows: Iterable[Row]) -> list[Row]:
    """Failures, then exceeded limits, then the lowest Dice, then the most marked."""

    def badness(row: Row) -> tuple[float, ...]:
        dice = 1 if row.scores is None or row.scores.dice is None else row.scores.dice
        done = row.status != "not done"
        return row.status == "failed", done, len(row.exceeded), -dice, row.share or 0

    return sorted(rows, key=badness, reverse=True)
