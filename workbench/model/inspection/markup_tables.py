"""The operator's work on one frame, as the plain tables of an inspection file."""

import base64
import zlib
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, PositiveInt

from workbench.algorithms.arrays import Point
from workbench.algorithms.masks.retouching import Stroke
from workbench.model.inspection.inspection import Markup, Review, StoredMask, Verdict

_BLOCK_BYTES = 1 << 22


class Table(BaseModel):
    """A checked part of an inspection file."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


class _Stroke(Table):
    points: Annotated[tuple[Point, ...], Field(min_length=1)]
    radius: Annotated[float, Field(ge=0)]
    marks: bool = True


class _Review(Table):
    pixel: tuple[NonNegativeInt, NonNegativeInt]
    verdict: Verdict = "open"
    kind: str = ""
    note: str = ""


class _Reference(Table):
    height: PositiveInt
    width: PositiveInt
    bits: str

    def stored(self) -> StoredMask:
        data, inflater = base64.b64decode(self.bits, validate=True), zlib.decompressobj()
        rest, missing = data, -(-self.height * self.width // 8)
        while missing >= 0 and (block := inflater.decompress(rest, _BLOCK_BYTES)):
            rest, missing = inflater.unconsumed_tail, missing - len(block)
        if missing or not inflater.eof:
            raise ValueError("a reference mask is not of its stated size")
        return StoredMask((self.height, self.width), data)


class MarkupTable(Table):
    frame: NonNegativeInt
    strokes: tuple[_Stroke, ...] = ()
    reviews: tuple[_Review, ...] = ()
    examples: tuple[_Stroke, ...] = ()
    reference: _Reference | None = None
    note: str = ""

    def markup(self) -> Markup:
        return Markup(
            strokes=tuple(Stroke(**dict(stroke)) for stroke in self.strokes),
            reviews=tuple(Review(**dict(review)) for review in self.reviews),
            examples=tuple(Stroke(**dict(stroke)) for stroke in self.examples),
            reference=self.reference.stored() if self.reference else None,
            note=self.note,
        )


def markup_to_dict(frame: int, markup: Markup) -> dict[str, Any]:
    reference = markup.reference
    table = {
        "strokes": [_stroke_to_dict(stroke) for stroke in markup.strokes],
        "reviews": [_review_to_dict(review) for review in markup.reviews],
        "examples": [_stroke_to_dict(stroke) for stroke in markup.examples],
        "reference": reference and _reference_to_dict(reference),
        "note": markup.note,
    }
    return {"frame": frame} | {key: value for key, value in table.items() if value}


def _stroke_to_dict(stroke: Stroke) -> dict[str, Any]:
    return {"marks": stroke.marks, "radius": stroke.radius, "points": stroke.points}


def _review_to_dict(review: Review) -> dict[str, Any]:
    return {key: getattr(review, key) for key in _Review.model_fields}


def _reference_to_dict(reference: StoredMask) -> dict[str, Any]:
    height, width = reference.shape
    return {"height": height, "width": width, "bits": base64.b64encode(reference.data).decode()}
