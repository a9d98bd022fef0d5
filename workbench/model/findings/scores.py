"""The table of measures that the window, `compare` and a batch all show."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.histogram.counts import Histogram, count_levels
from workbench.algorithms.measure.scores import match_indications, overlap, uniformity_and_shape
from workbench.algorithms.method_input import MethodInput
from workbench.errors import WorkbenchError, unknown_name


@dataclass(frozen=True, kw_only=True)
class Scores:
    """The measures of one mask. All but `nu` and `sm` are None without a reference."""

    me: float | None = None
    nu: float
    rae: float | None = None
    sm: float
    s: float | None = None
    dice: float | None = None
    iou: float | None = None
    precision: float | None = None
    recall: float | None = None
    missed_share: float | None = None
    false_share: float | None = None
    found: int | None = None
    missed: int | None = None
    false: int | None = None


class Column(NamedTuple):
    key: str
    heading: str
    help: str
    higher_is_better: bool


COLUMNS = (
    Column("me", "ME", "Misclassification error: the share of pixels in the wrong class", False),
    Column("nu", "NU", "Non-uniformity: the marked pixels' share of the image's variance", False),
    Column("rae", "RAE", "Relative area error of the mask against the reference", False),
    Column("sm", "SM", "Shape measure: how far the mask goes against the image's edges", False),
    Column("s", "S", "The mean of ME, NU, RAE and SM", False),
    Column("dice", "Dice", "Twice the overlap, over the sum of the two areas", True),
    Column("iou", "IoU", "The overlap, over the union", True),
    Column("precision", "Precision", "The share of marked pixels that are defect", True),
    Column("recall", "Recall", "The share of defect pixels that are marked", True),
    Column("missed_share", "Missed share", "The share of defect pixels not marked", False),
    Column("false_share", "False share", "The share of background pixels marked", False),
    Column("found", "Found", "Indications of the reference that the mask touches", True),
    Column("missed", "Missed", "Indications of the reference that the mask does not touch", False),
    Column("false", "False", "Indications of the mask that touch no defect", False),
)


def column(key: str) -> Column:
    """The column with a key, whatever the letter case; an unknown one is a `WorkbenchError`."""
    columns = {column.key: column for column in COLUMNS}
    found = columns.get(key.strip().lower().replace("-", "_"))
    if found is None:
        raise unknown_name("measure", key, columns)
    return found


def score(method_input: MethodInput, mask: Mask, reference: Mask | None = None) -> Scores:
    """The measures inside the region. NU and SM read the plane that was thresholded."""
    nu, sm = uniformity_and_shape(
        method_input.plane.values, mask, method_input.dark, method_input.inside
    )
    if reference is None:
        return Scores(nu=nu, sm=sm)
    _check_size(method_input, reference)
    pixels = overlap(mask, reference, method_input.inside)
    found, missed, false = match_indications(mask, reference, method_input.inside)
    return Scores(
        me=pixels.me,
        nu=nu,
        rae=pixels.rae,
        sm=sm,
        s=(pixels.me + nu + pixels.rae + sm) / 4,
        dice=pixels.dice,
        iou=pixels.iou,
        precision=pixels.precision,
        recall=pixels.recall,
        missed_share=pixels.missed_share,
        false_share=pixels.false_share,
        found=found,
        missed=missed,
        false=false,
    )


def ranks(scores: Sequence[Scores], by: str = "dice") -> list[int | None]:
    """Each one's place, from 1 for the best. Ties share a place; None where there is no measure."""
    return rank_values([getattr(one, column(by).key) for one in scores], by)


def rank_values(values: Sequence[float | None], by: str) -> list[int | None]:
    """`ranks` for bare values of one measure, such as its means over a set of images."""
    sign = -1 if column(by).higher_is_better else 1
    order = sorted(sign * value for value in values if value is not None)
    return [None if value is None else bisect_left(order, sign * value) + 1 for value in values]


@dataclass(frozen=True, eq=False)
class Split:
    """The region's histogram, taken apart by the reference. In the plane's units."""

    defect: Histogram
    background: Histogram
    best_threshold: float | None
    """The global threshold with the highest Dice; None if the region holds no defect."""
    best_dice: float
    """Exact, or for a large floating-point image to within one of the histogram's fine bins."""


def split_by_reference(method_input: MethodInput, reference: Mask) -> Split:
    _check_size(method_input, reference)
    defect, background = _histogram(method_input, reference), _histogram(method_input, ~reference)
    defects, backgrounds = defect.counts.sum(), background.counts.sum()
    if not defects:
        return Split(defect, background, None, 1.0)
    levels = np.union1d(defect.levels, background.levels)
    if not method_input.dark:
        levels = np.insert(levels, 0, levels[0] - 1)  # the cut that marks everything
    hits, false = _count_up_to(defect, levels), _count_up_to(background, levels)
    if not method_input.dark:
        hits, false = defects - hits, backgrounds - false
    dice = 2 * hits / (hits + false + defects)
    best = int(dice.argmax())
    return Split(defect, background, float(levels[best]), float(dice[best]))


def _histogram(method_input: MethodInput, part: Mask) -> Histogram:
    inside = part if method_input.inside is None else part & method_input.inside
    if not inside.any():
        return Histogram(np.empty(0), np.empty(0, np.int64))
    return count_levels(method_input.plane.values, inside)


def _count_up_to(histogram: Histogram, levels: Floats) -> Floats:
    running = np.concatenate([[0.0], np.cumsum(histogram.counts)])
    return running[np.searchsorted(histogram.levels, levels, side="right")]


def _check_size(method_input: MethodInput, reference: Mask) -> None:
    if reference.shape != method_input.plane.shape:
        sizes = [
            f"{shape[1]} x {shape[0]}" for shape in (reference.shape, method_input.plane.shape)
        ]
        raise WorkbenchError("The reference is {} pixels, but the image is {}.".format(*sizes))
