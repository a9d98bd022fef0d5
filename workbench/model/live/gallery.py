"""Every method tried on one picture, put in an order in which the masks can be judged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Mask
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.registry import METHODS
from workbench.lazy import lazy_imports
from workbench.model.live.mask_view import MaskView, summarise
from workbench.model.live.open_image import OpenImage
from workbench.model.live.preview import Preview
from workbench.model.live.pyramid import MaskPyramid, Patch
from workbench.model.recipe.pipeline import mask_inputs
from workbench.model.recipe.recipe import Recipe

with lazy_imports():
    import cv2

_FLOOD = 0.25
"""Defects are sparse. A mask of more than this share is a flood, unless the reference agrees."""
_AGREES = 0.5
_ALIKE = 0.95
"""The Dice from which two masks look the same."""
_COMPARED_PIXELS = 1_000_000


@dataclass(frozen=True, eq=False)
class Trial:
    method: str
    view: MaskView
    sample: Mask
    """The mask at evenly spread pixels, for comparing it with the others."""
    dice: float | None
    """Against the reference, if there is one."""


@dataclass(frozen=True, eq=False)
class Group:
    """Masks that look the same, shown by the best of them."""

    best: Trial
    score: float
    alike: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Gallery:
    groups: tuple[Group, ...]
    """The best first: by Dice against the reference, or else against the groups' majority."""
    floods: tuple[Trial, ...]
    empties: tuple[Trial, ...]
    by_reference: bool


def try_method(opened: OpenImage, recipe: Recipe, reference: Mask | None) -> Trial:
    result, stride = opened.pipeline.run(recipe), _stride(opened)
    dice = None if reference is None else overlap(result.mask, reference, result.region.inside).dice
    return Trial(
        recipe.method, summarise(recipe, result), result.mask[::stride, ::stride].copy(), dice
    )


def try_roughly(opened: OpenImage, recipe: Recipe, reference: Mask | None) -> Trial:
    """On evenly spread pixels. One cut has its exact threshold, but is not cleaned up."""
    stride, entry = _stride(opened), METHODS[recipe.method]
    spread = np.s_[::stride, ::stride]
    height, width = opened.image.pixels[spread].shape[:2]
    (given, cut), *others = opened.pipeline.cuts(recipe) if entry.is_global else [(None, None)]
    inside = opened.pipeline.region(recipe).inside
    if given and cut and len(cut.thresholds) <= 1 and not others:
        values, reason = given.plane.values[spread], cut.reason
        mask = np.zeros(values.shape, bool)
        if cut.draw and cut.thresholds:
            mask = (values > np.float64(cut.thresholds[0])) != given.dark
    else:
        result, size = Preview.of(opened).result(recipe), (width, height)
        shades = cv2.resize(result.mask.view(np.uint8), size, interpolation=cv2.INTER_NEAREST)
        mask, reason = shades > 0, result.reason
    inside = np.ones_like(mask) if inside is None else inside[spread]
    mask &= inside
    share = int(mask.sum()) / max(int(inside.sum()), 1)
    drawn = Patch(MaskPyramid(mask), 0, 0, stride, (height, width))
    view = MaskView(mask_inputs(recipe), drawn, share=share, reason=reason, preview=True)
    dice = None if reference is None else _dice(mask, reference[spread] & inside)
    return Trial(recipe.method, view, mask, dice)


def _stride(opened: OpenImage) -> int:
    return math.ceil(math.sqrt(math.prod(opened.image.shape) / _COMPARED_PIXELS))


def arrange(trials: Sequence[Trial]) -> Gallery:
    empties = [one for one in trials if not one.view.share]
    floods = [one for one in trials if (one.view.share or 0) > _FLOOD and (one.dice or 0) < _AGREES]
    usable = [one for one in trials if one not in empties and one not in floods]
    by_reference = any(one.dice is not None for one in trials)
    if by_reference or not usable:
        scores = {one: one.dice or 0.0 for one in usable}
    else:
        # Each look votes once, so that a family of near copies does not outvote the rest.
        voters = [group[0].sample for group in _grouped(usable)]
        majority = np.asarray(2 * np.sum(voters, axis=0, dtype=np.uint16) >= len(voters))
        scores = {one: _dice(one.sample, majority) for one in usable}
    groups = (
        Group(best, scores[best], tuple(one.method for one in others))
        for best, *others in _grouped(sorted(usable, key=lambda one: -scores[one]))
    )
    return Gallery(tuple(groups), tuple(floods), tuple(empties), by_reference)


def _grouped(trials: Sequence[Trial]) -> list[list[Trial]]:
    groups: list[list[Trial]] = []
    for trial in trials:
        same = (group for group in groups if _dice(group[0].sample, trial.sample) >= _ALIKE)
        if group := next(same, None):
            group.append(trial)
        else:
            groups.append([trial])
    return groups


def _dice(one: Mask, other: Mask) -> float:
    marked = int(np.count_nonzero(one) + np.count_nonzero(other))
    return float(2 * np.count_nonzero(one & other) / max(marked, 1))
