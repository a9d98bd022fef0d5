"""Indications as COCO instance annotations. Run lengths, unlike polygons, keep holes."""

import json
from collections.abc import Mapping
from typing import IO

import numpy as np

from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.measure.indications import Indications


def write_coco(
    file: IO[bytes],
    image_name: str,
    indications: Indications,
    attributes: Mapping[int, Mapping[str, object]],
) -> None:
    """One annotation for each row in `attributes`. Its `type`, if it has one, is the category."""
    height, width = indications.components.runs.shape
    categories, annotations = {"indication": 1}, []
    for row, own in attributes.items():
        checkpoint()
        top, left, bottom, right = indications.boxes[row].tolist()
        kind = str(own.get("type") or "indication")
        counts = _compress(_run_lengths(indications, row))
        annotations.append(
            {
                "id": int(indications.numbers[row]),
                "image_id": 1,
                "category_id": categories.setdefault(kind, len(categories) + 1),
                "segmentation": {"size": [height, width], "counts": counts},
                "area": int(indications.components.areas[row]),
                "bbox": [left, top, right - left, bottom - top],
                "iscrowd": 0,
                "attributes": own,
            }
        )
    document = {
        "info": {"description": "Indications found with Threshold Workbench"},
        "licenses": [],
        "images": [{"id": 1, "file_name": image_name, "width": width, "height": height}],
        "categories": [{"id": id, "name": name} for name, id in categories.items()],
        "annotations": annotations,
    }
    file.write(json.dumps(document, allow_nan=False).encode())


def _run_lengths(indications: Indications, row: int) -> list[int]:
    """Unmarked and marked lengths by turns, down the columns of the whole image."""
    height, width = indications.components.runs.shape
    top, left = indications.boxes[row, :2].tolist()
    changes = np.diff(indications.mask_of(row).T, axis=1, prepend=False, append=False)
    columns, rows = np.nonzero(changes)
    places, times = np.unique((columns + left) * height + rows + top, return_counts=True)
    # A run that ends one column and one that starts the next are the same run.
    places = places[(times == 1) & (places < height * width)]
    lengths: list[int] = np.diff(places, prepend=0, append=height * width).tolist()
    return lengths


def _compress(lengths: list[int]) -> str:
    """COCO's text form: differences from the last length but one, five bits to a character."""
    characters = bytearray()
    for index, length in enumerate(lengths):
        rest, more = length - (lengths[index - 2] if index > 2 else 0), True
        while more:
            rest, bits = divmod(rest, 32)
            more = rest != -(bits >> 4)
            characters.append(48 + bits + 32 * more)
    return characters.decode()
