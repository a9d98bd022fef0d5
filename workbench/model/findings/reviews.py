"""Which review belongs to which indication of the present mask, and whether its verdict holds.

A verdict holds while its indication is one piece and has no pixel that it lacked when the verdict
was given. Nothing is rewritten when it does not, so going back to the old setting brings it back.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from workbench.algorithms.arrays import Integers
from workbench.algorithms.measure.indications import Indications
from workbench.model.inspection.markup import VERDICT_WORDS, Footprint, Review, StoredMask


@dataclass(frozen=True, eq=False)
class Standing:
    """The reviews as they stand on one mask."""

    by_row: dict[int, Review]
    reopened: dict[int, str]
    """What happened to each row whose verdict no longer holds, such as "grown; was confirmed"."""
    lost: tuple[Review, ...]
    """Of real indications, which the mask no longer has."""
    numbers: Integers
    touched: tuple[dict[int, int], ...]
    """For each review, the rows that it overlaps, and by how many pixels."""


def standing_of(reviews: Sequence[Review], indications: Indications) -> Standing:
    """Every review must have its footprint; see `pinned`."""
    touched = tuple(_overlaps(review, indications) for review in reviews)
    owners: dict[int, list[int]] = {}
    for index, rows in enumerate(touched):
        for row in rows:
            owners.setdefault(row, []).append(index)
    by_row, reopened = {}, {}
    for row, indices in owners.items():
        said, newest = [reviews[index] for index in indices], touched[indices[-1]]
        if len(newest) == 1 and newest[row] == indications.components.areas[row]:
            by_row[row] = said[-1]
            continue
        kind, note = (_joined(getattr(one, name) for one in said) for name in ("kind", "note"))
        by_row[row] = replace(said[-1], verdict="open", kind=kind, note=note)
        if verdicts := _joined(VERDICT_WORDS[one.verdict] for one in said if one.verdict != "open"):
            change = "merged" if len(said) > 1 else "split" if len(newest) > 1 else "grown"
            reopened[row] = f"{change}; was {verdicts}"
    lost = (one for one, rows in zip(reviews, touched, strict=True) if not rows)
    real = tuple(one for one in lost if one.verdict != "rejected")
    numbers = _numbers(reviews, touched, by_row, len(indications))
    return Standing(by_row, reopened, real, numbers, touched)


def reviewed(
    reviews: Sequence[Review], indications: Indications, rows: Iterable[int], **changes: Any
) -> tuple[Review, ...]:
    """The reviews, with the `verdict`, `kind` or `note` of some rows changed."""
    chosen, standing = dict.fromkeys(map(int, rows)), standing_of(reviews, indications)
    # One that also lies on another piece still speaks for that.
    result = [
        review
        for review, touched in zip(reviews, standing.touched, strict=True)
        if not touched or touched.keys() - chosen.keys()
    ]
    for row in chosen:
        old, number = standing.by_row.get(row), int(standing.numbers[row])
        if old is None or old.verdict == "open" or "verdict" in changes:
            pixel = int(indications.anchors[row, 0]), int(indications.anchors[row, 1])
            old = replace(old or Review(pixel), pixel=pixel, footprint=_footprint(indications, row))
        new = replace(old, number=number, **changes)
        if new.verdict != "open" or new.kind or new.note:
            result.append(new)
    return tuple(result)


def pinned(reviews: Sequence[Review], indications: Indications) -> tuple[Review, ...]:
    """Give each review that names only a pixel the indication that holds it, and its number."""

    def pin(review: Review) -> Review:
        if (row := indications.index_at(*review.pixel)) is None:
            return replace(
                review, footprint=Footprint(*review.pixel, StoredMask.of(np.ones((1, 1), bool)))
            )
        number = int(indications.numbers[row])
        return replace(review, footprint=_footprint(indications, row), number=number)

    loose = [one for one in reviews if one.footprint is None]
    # Of several such reviews on one indication, the first rejection counted, or else the last.
    rejections = [one for one in reversed(loose) if one.verdict == "rejected"]
    ordered = [one for one in loose if one.verdict != "rejected"] + rejections
    return *map(pin, ordered), *(one for one in reviews if one.footprint is not None)


def nearest_indication(
    indications: Indications, pixel: tuple[int, int], reach: float
) -> int | None:
    """The indication at a pixel, or else the one whose box is nearest and within reach."""
    index = indications.index_at(*pixel)
    if index is not None or not len(indications):
        return index
    boxes = indications.boxes
    gaps = np.maximum(np.maximum(boxes[:, :2] - pixel, pixel - boxes[:, 2:] + 1), 0)
    near = np.flatnonzero(np.hypot(*gaps.T) <= reach)
    if not near.size:
        return None
    away = np.hypot(indications.y[near] - pixel[0], indications.x[near] - pixel[1])
    return int(near[away.argmin()])


def _footprint(indications: Indications, row: int) -> Footprint:
    top, left = indications.boxes[row, :2].tolist()
    return Footprint(top, left, StoredMask.of(indications.mask_of(row)))


def _overlaps(review: Review, indications: Indications) -> dict[int, int]:
    assert review.footprint is not None
    top, left, mask = review.footprint
    return indications.components.overlaps(mask.unpack(), top, left)


def _joined(texts: Iterable[str]) -> str:
    return " / ".join(dict.fromkeys(filter(None, texts)))


def _numbers(
    reviews: Sequence[Review],
    touched: Sequence[dict[int, int]],
    by_row: dict[int, Review],
    rows: int,
) -> Integers:
    """A review's number goes to the piece that has most of it, and never to a stranger.

    Where several have merged, the one that gave the most pixels names the whole.
    """
    numbers, given = np.zeros(rows, np.int64), set[int]()
    newest = {review.number: own for review, own in zip(reviews, touched, strict=True)}
    claims = [
        (n, number, row) for number, own in newest.items() if number for row, n in own.items()
    ]
    holding = {(one.number, row) for row, one in by_row.items() if one.verdict != "open"}
    for _, number, row in sorted(claims, key=lambda c: (c[1:] not in holding, -c[0], c[1:])):
        if not numbers[row] and number not in given:
            numbers[row] = number
            given.add(number)
    free = (number for number in count(1) if number not in newest)
    numbers[numbers == 0] = np.fromiter(free, np.int64, rows - len(given))
    return numbers
