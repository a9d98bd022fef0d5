"""A DICOM file's first overlay plane, as a reference."""

import numpy as np

from workbench.algorithms.arrays import Mask
from workbench.formats.readers.dicom import read_header
from workbench.formats.readers.source import Refusal, Source
from workbench.formats.references.drawing import Drawing


def read_overlay(source: Source) -> Mask | None:
    """Placed on the file's picture; None if it has no overlay."""
    _, dataset, _ = read_header(source)
    group = next((one for one in range(0x6000, 0x6020, 2) if (one, 0x3000) in dataset), None)
    if group is None:
        return None
    said = {element.tag.element: element for element in dataset.group_dataset(group)}
    rows, columns, (top, left) = (said[number].value for number in (0x10, 0x11, 0x50))
    count, first = (int(said[one].value or 1) if one in said else 1 for one in (0x15, 0x51))
    plane = source.frame - first + 1 if 0x15 in said else 0  # or else it is for every frame
    if not 0 <= plane < count:
        raise Refusal(f"its overlay is not for frame {source.frame}")
    source.admit_size(dataset.Rows, dataset.Columns)
    data = np.frombuffer(said[0x3000].value, np.uint8)
    if said[0x3000].VR == "OW" and not dataset.original_encoding[1]:
        data = data.view(np.uint16).byteswap().view(np.uint8)
    bits = np.unpackbits(data, bitorder="little")[plane * rows * columns :][: rows * columns]
    drawing = Drawing((dataset.Rows, dataset.Columns), "")
    drawing.paste(bits.reshape(rows, columns).view(bool), left - 1, top - 1)
    return drawing.mask
