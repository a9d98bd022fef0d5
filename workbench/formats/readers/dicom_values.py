"""Looks up the numbers among a DICOM frame's fields."""

import math
from contextlib import suppress
from typing import TypeAlias

from pydicom import Dataset
from pydicom.multival import MultiValue

Scopes: TypeAlias = list[Dataset]
"""Where a frame's fields may be, the most particular first."""

_FRAME_GROUPS = (
    "PixelMeasuresSequence",
    "FramePixelDataPropertiesSequence",
    "ProjectionPixelCalibrationSequence",
    "XRayGeometrySequence",
    "PixelValueTransformationSequence",
    "FrameVOILUTSequence",
)


def scopes_of(dataset: Dataset, frame: int) -> Scopes:
    own = (dataset.get("PerFrameFunctionalGroupsSequence") or [])[frame : frame + 1]
    groups = [*own, *(dataset.get("SharedFunctionalGroupsSequence") or [])]
    items = [item for group in groups for name in _FRAME_GROUPS for item in group.get(name) or []]
    return [*items, dataset]


def numbers(scopes: Scopes, keyword: str) -> list[float]:
    """The first usable value of a field. Some devices write a decimal comma."""
    for scope in scopes:
        with suppress(ValueError, TypeError):
            value = scope.get(keyword)
            parts = value if isinstance(value, MultiValue | list) else str(value).split("\\")
            found = [float(str(part).replace(",", ".")) for part in parts]
            if found and all(map(math.isfinite, found)):
                return found
    return []


def number(scopes: Scopes, keyword: str, default: float = 0) -> float:
    return next(iter(numbers(scopes, keyword)), default)
