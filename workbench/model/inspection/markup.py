"""What the operator added to one frame and said of it."""

import zlib
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Mask, Shape
from workbench.algorithms.masks.retouching import Stroke
from workbench.model.inspection.marks import Mark
from workbench.model.inspection.particulars import Particulars
from workbench.model.inspection.quality import QualityChecks
from workbench.model.recipe.recipe import Recipe

Verdict: TypeAlias = Literal["open", "confirmed", "rejected"]
VERDICT_WORDS: dict[Verdict, str] = {
    "open": "open",
    "confirmed": "confirmed",
    "rejected": "false call",
}
"""To an inspector, "rejected" would mean a bad weld."""
Decision: TypeAlias = Literal["open", "accepted", "repair", "reshoot"]


@dataclass(frozen=True)
class StoredMask:
    """A mask as compressed bits: small enough to keep in every undo step, and hashable."""

    shape: Shape
    data: bytes = field(repr=False)

    @classmethod
    def of(cls, mask: Mask) -> "StoredMask":
        return cls((mask.shape[0], mask.shape[1]), zlib.compress(np.packbits(mask).tobytes(), 1))

    def unpack(self) -> Mask:
        bits = np.frombuffer(zlib.decompress(self.data), np.uint8)
        count = self.shape[0] * self.shape[1]
        return np.unpackbits(bits, count=count).reshape(self.shape).view(bool)


class Footprint(NamedTuple):
    """The pixels of one indication, within its box."""

    top: int
    left: int
    mask: StoredMask


@dataclass(frozen=True)
class Review:
    """What the operator said of an indication."""

    pixel: tuple[int, int]
    """One of its pixels, as (row, column)."""
    verdict: Verdict = "open"
    kind: str = ""
    note: str = ""
    footprint: Footprint | None = None
    """What was on screen. The verdict covers no other pixel. See `Basis` for None."""
    number: int | None = None


class Basis(NamedTuple):
    """What made the mask for reviews of format version 1, which name only a pixel."""

    recipe: Recipe
    strokes: tuple[Stroke, ...]


class Signature(NamedTuple):
    name: str
    date: str


@dataclass(frozen=True)
class Markup:
    strokes: tuple[Stroke, ...] = ()
    reviews: tuple[Review, ...] = ()
    """The newest last."""
    examples: tuple[Stroke, ...] = ()
    """Strokes to tune by: one that `marks` lies on a defect, the others on sound metal."""
    reference: StoredMask | None = None
    note: str = ""
    marks: tuple[Mark, ...] = ()
    quality: QualityChecks | None = None
    particulars: Particulars | None = None
    """As its last report had them."""
    result: Decision = "open"
    signature: Signature | None = None
    """From the last report. Any change to what it reported takes it away."""
    recipe: Recipe | None = None
    """What made the mask that was judged. While the frame is shown, it is the active one."""
    basis: Basis | None = None

    @property
    def finished(self) -> bool:
        return self.result != "open"

    @property
    def judged(self) -> bool:
        return bool(self.strokes or self.reviews or self.finished or self.signature)

    @property
    def edited(self) -> bool:
        """Whether it may make the mask differ from the recipe's own."""
        return bool(self.strokes) or any(one.verdict == "rejected" for one in self.reviews)
