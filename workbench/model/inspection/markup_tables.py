"""The operator's work on one frame, as the plain tables of an inspection file."""

import base64
import zlib
from dataclasses import asdict
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, PositiveInt

from workbench.algorithms.arrays import Point
from workbench.algorithms.masks.retouching import Stroke
from workbench.model.inspection.marks import Mark, MarkKind
from workbench.model.inspection.markup import (
    Basis,
    Decision,
    Footprint,
    Markup,
    Review,
    Signature,
    StoredMask,
    Verdict,
)
from workbench.model.inspection.particulars import Particulars
from workbench.model.inspection.quality import QualityChecks
from workbench.model.recipe.tables import recipe_from_dict, recipe_to_dict

_BLOCK_BYTES = 1 << 22
_Coordinate = Annotated[float, Field(gt=-1e9, lt=1e9)]


class Table(BaseModel):
    """A checked part of an inspection file."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


class _Stroke(Table):
    points: Annotated[tuple[Point, ...], Field(min_length=1)]
    radius: Annotated[float, Field(ge=0)]
    marks: bool = True
    runs: tuple[tuple[NonNegativeInt, NonNegativeInt, NonNegativeInt], ...] = ()


class _Mark(Table):
    kind: MarkKind
    start: tuple[_Coordinate, _Coordinate]
    end: tuple[_Coordinate, _Coordinate]
    text: Annotated[str, Field(max_length=1000)] = ""


class _Mask(Table):
    height: PositiveInt
    width: PositiveInt
    bits: str

    def stored(self) -> StoredMask:
        data, inflater = base64.b64decode(self.bits, validate=True), zlib.decompressobj()
        rest, missing = data, -(-self.height * self.width // 8)
        while missing >= 0 and (block := inflater.decompress(rest, _BLOCK_BYTES)):
            rest, missing = inflater.unconsumed_tail, missing - len(block)
        if missing or not inflater.eof:
            raise ValueError("a mask is not of its stated size")
        return StoredMask((self.height, self.width), data)


class _Footprint(_Mask):
    top: NonNegativeInt
    left: NonNegativeInt


class _Review(Table):
    pixel: tuple[NonNegativeInt, NonNegativeInt]
    verdict: Verdict = "open"
    kind: str = ""
    note: str = ""
    footprint: _Footprint | None = None
    number: Annotated[int, Field(gt=0, lt=2**31)] | None = None

    def review(self) -> Review:
        own = self.footprint
        footprint = None if own is None else Footprint(own.top, own.left, own.stored())
        return Review(self.pixel, self.verdict, self.kind, self.note, footprint, self.number)


class _Signature(Table):
    name: str
    date: str


class _Basis(Table):
    recipe: dict[str, Any]
    strokes: tuple[_Stroke, ...] = ()


class MarkupTable(Table):
    frame: NonNegativeInt
    strokes: tuple[_Stroke, ...] = ()
    reviews: tuple[_Review, ...] = ()
    examples: tuple[_Stroke, ...] = ()
    reference: _Mask | None = None
    note: str = ""
    marks: tuple[_Mark, ...] = ()
    quality: QualityChecks | None = None
    particulars: Particulars | None = None
    result: Decision = "open"
    signature: _Signature | None = None
    recipe: dict[str, Any] | None = None
    basis: _Basis | None = None

    def markup(self) -> Markup:
        signed, basis = self.signature, self.basis
        return Markup(
            strokes=_strokes(self.strokes),
            reviews=tuple(review.review() for review in self.reviews),
            examples=_strokes(self.examples),
            reference=self.reference.stored() if self.reference else None,
            note=self.note,
            marks=tuple(Mark(**dict(mark)) for mark in self.marks),
            quality=self.quality,
            particulars=self.particulars,
            result=self.result,
            signature=Signature(signed.name, signed.date) if signed else None,
            recipe=None if self.recipe is None else recipe_from_dict(self.recipe),
            basis=Basis(recipe_from_dict(basis.recipe), _strokes(basis.strokes)) if basis else None,
        )


def markup_to_dict(frame: int, markup: Markup) -> dict[str, Any]:
    table = {
        "strokes": [_stroke_to_dict(stroke) for stroke in markup.strokes],
        "reviews": [_review_to_dict(review) for review in markup.reviews],
        "examples": [_stroke_to_dict(stroke) for stroke in markup.examples],
        "reference": markup.reference and _mask_to_dict(markup.reference),
        "note": markup.note,
        "marks": [asdict(mark) for mark in markup.marks],
        "quality": markup.quality and markup.quality.model_dump(exclude_none=True),
        "particulars": markup.particulars and markup.particulars.model_dump(),
        "result": markup.finished and markup.result,
        "signature": markup.signature and markup.signature._asdict(),
        "recipe": markup.recipe and recipe_to_dict(markup.recipe),
        "basis": markup.basis and _basis_to_dict(markup.basis),
    }
    return {"frame": frame} | {key: value for key, value in table.items() if value}


def _strokes(tables: tuple[_Stroke, ...]) -> tuple[Stroke, ...]:
    return tuple(Stroke(**dict(stroke)) for stroke in tables)


def _stroke_to_dict(stroke: Stroke) -> dict[str, Any]:
    table = {"marks": stroke.marks, "radius": stroke.radius, "points": stroke.points}
    return table | ({"runs": stroke.runs} if stroke.runs else {})


def _review_to_dict(review: Review) -> dict[str, Any]:
    table = {key: getattr(review, key) for key in _Review.model_fields}
    if own := review.footprint:
        table["footprint"] = {"top": own.top, "left": own.left, **_mask_to_dict(own.mask)}
    return {key: value for key, value in table.items() if value is not None}


def _basis_to_dict(basis: Basis) -> dict[str, Any]:
    strokes = [_stroke_to_dict(stroke) for stroke in basis.strokes]
    return {"recipe": recipe_to_dict(basis.recipe), "strokes": strokes}


def _mask_to_dict(mask: StoredMask) -> dict[str, Any]:
    height, width = mask.shape
    return {"height": height, "width": width, "bits": base64.b64encode(mask.data).decode()}
