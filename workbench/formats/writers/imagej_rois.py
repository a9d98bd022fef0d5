"""Indications as a set for ImageJ's ROI Manager."""

import zipfile
from collections.abc import Iterable
from typing import IO

import numpy as np

from workbench.algorithms.arrays import Integers
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.masks.outlines import outlines
from workbench.algorithms.measure.indications import Indications
from workbench.errors import WorkbenchError
from workbench.lazy import lazy_imports

with lazy_imports():
    from roifile import ROI_TYPE, ImagejRoi


_LARGEST_COORDINATE = 60535
_MOVE, _LINE, _CLOSE = 0, 1, 4
"""The segment types of a Java path."""


def write_rois(file: IO[bytes], indications: Indications, rows: Iterable[int], slice: int) -> None:
    """One ROI for each row, named by its number. `slice` counts from 1; 0 is for any."""
    if indications.boxes.max(initial=0) > _LARGEST_COORDINATE:
        raise WorkbenchError(
            f"ImageJ's ROI format ends at {_LARGEST_COORDINATE:,} pixels, and an indication lies "
            "beyond that. Export the label image instead."
        )
    digits = max(4, len(str(indications.numbers.max(initial=0))))
    with zipfile.ZipFile(file, "w") as archive:
        for row in rows:
            checkpoint()
            roi = _roi(outlines(indications.mask_of(row)), *indications.boxes[row].tolist())
            roi.name, roi.position = f"{indications.numbers[row]:0{digits}}", slice
            archive.writestr(zipfile.ZipInfo(f"{roi.name}.roi"), roi.tobytes())


def _roi(rings: list[Integers], top: int, left: int, bottom: int, right: int) -> "ImagejRoi":
    """A polygon, or a composite shape where there are holes."""
    roi = ImagejRoi(top=top, left=left, bottom=bottom, right=right)
    if len(rings) == 1 and rings[0].max() < 2**15 and len(rings[0]) < 2**15:
        roi.roitype, roi.n_coordinates = ROI_TYPE.POLYGON, len(rings[0])
        roi.integer_coordinates = rings[0].astype(np.int32)
        return roi
    path = []
    for ring in rings:
        segments = np.column_stack([np.full(len(ring), _LINE), ring + np.array([left, top])])
        segments[0, 0] = _MOVE
        path += [segments.ravel(), np.array([_CLOSE])]
    roi.multi_coordinates = np.concatenate(path).astype(np.float32)
    roi.roitype, roi.shape_roi_size = ROI_TYPE.RECT, len(roi.multi_coordinates)
    return roi
