"""ImageJ's ROIs: one alone, or a set in a ZIP."""

import re
import zipfile

from roifile import ROI_TYPE, ImagejRoi

from workbench.formats.readers.source import Refusal, Source
from workbench.formats.references.drawing import Drawing

_LARGEST = 1 << 28
_OUTLINED = (ROI_TYPE.POLYGON, ROI_TYPE.FREEHAND, ROI_TYPE.TRACED)
_OPEN = (ROI_TYPE.LINE, ROI_TYPE.POLYLINE, ROI_TYPE.FREELINE, ROI_TYPE.ANGLE)


def draw(source: Source, drawing: Drawing) -> None:
    if source.head(2) != b"PK":
        _draw_one(ImagejRoi.frombytes(source.head(_LARGEST)), drawing)
        return
    with zipfile.ZipFile(source.file) as archive:
        members = [one for one in archive.infolist() if re.search(r"\.roi$", one.filename, re.I)]
        if sum(one.file_size for one in members) > _LARGEST:
            raise Refusal("the ROI set is too large")
        for member in members:
            if not member.filename.startswith("__MACOSX"):
                _draw_one(ImagejRoi.frombytes(archive.read(member)), drawing)


def _draw_one(roi: ImagejRoi, drawing: Drawing) -> None:
    if roi.position not in (0, drawing.frame + 1):
        return
    if roi.composite:
        whole, part = (Drawing(drawing.shape, drawing.image_name) for _ in range(2))
        for ring in roi.coordinates(multi=True):
            part.mask[:] = False
            part.polygon(ring)
            whole.mask ^= part.mask  # a ring within a ring is a hole
        drawing.mask |= whole.mask
    elif roi.roitype == ROI_TYPE.RECT:
        drawing.rectangle([roi.left, roi.top, roi.right, roi.bottom])
    elif roi.roitype == ROI_TYPE.OVAL:
        drawing.ellipse(roi.left, roi.top, roi.right - roi.left, roi.bottom - roi.top)
    elif roi.roitype in _OUTLINED:
        drawing.polygon(roi.coordinates())
    elif roi.roitype in _OPEN:
        drawing.line(roi.coordinates())
    else:
        for point in roi.coordinates():
            drawing.line(point)
