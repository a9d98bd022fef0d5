"""Finding the indication that the operator means, and recording what they say of it."""

from dataclasses import replace
from typing import Any

import numpy as np

from workbench.algorithms.measure.indications import Indications
from workbench.model.findings.findings import Findings
from workbench.model.inspection.inspection import Markup, Review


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


def reviewed(findings: Findings, markup: Markup, index: int, **changes: Any) -> tuple[Review, ...]:
    """The reviews of `markup`, which may be newer than the findings, with one of them changed."""
    own = [one for one in markup.reviews if findings.indications.index_at(*one.pixel) == index]
    latest = replace(findings, markup=markup, reviews={index: own[-1]} if own else {})
    return latest.reviewed([index], **changes)
