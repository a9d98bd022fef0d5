"""The text files of labelling tools: LabelMe, COCO, YOLO and Pascal VOC."""

import base64
import json
import math
import re
from io import BytesIO
from pathlib import PurePath
from typing import Any, Literal, TypeAlias
from xml.etree import ElementTree

import numpy as np

from workbench.algorithms.arrays import Mask, Shape
from workbench.formats.readers.source import Refusal, Source
from workbench.formats.references.drawing import Drawing, file_name
from workbench.formats.references.pictures import marked_in
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.formats.readers import png

Kind: TypeAlias = Literal["LabelMe", "COCO", "YOLO", "Pascal VOC"]


def annotation_kind(text: str) -> Kind | None:
    """By its look alone. An empty text is YOLO's way to say that there is no object."""
    if re.match(r"\s*\{", text):
        return "LabelMe" if '"shapes"' in text else "COCO" if '"annotations"' in text else None
    if re.match(r"\s*<", text):
        return "Pascal VOC" if re.search(r"<annotation[\s>]", text) else None
    return "YOLO" if re.match(r"\s*(\Z|\d+(\.0*)?([ \t]+[-+.,\deE]+){4})", text) else None


def draw(kind: Kind, text: str, drawing: Drawing) -> None:
    if kind == "LabelMe":
        _labelme(json.loads(text), drawing)
    elif kind == "COCO":
        _coco(json.loads(text), drawing)
    elif kind == "YOLO":
        _yolo(text, drawing)
    else:
        _voc(text, drawing)


def coco_names(text: str) -> list[str]:
    """The images that a COCO file describes, with any folders that it gives."""
    return [str(image["file_name"]).replace("\\", "/") for image in json.loads(text)["images"]]


def _labelme(document: dict[str, Any], drawing: Drawing) -> None:
    drawing.require_size(document.get("imageWidth"), document.get("imageHeight"))
    for shape in document["shapes"]:
        kind, points = shape.get("shape_type") or "polygon", shape["points"]
        if shape.get("label") in ("_background_", "__ignore__"):  # its names for no object
            cut = Drawing(drawing.shape, drawing.image_name)
            _labelme({"shapes": [shape | {"label": ""}]}, cut)
            drawing.mask &= ~cut.mask
        elif kind in ("polygon", "rotation", "oriented_rectangle"):
            drawing.polygon(points)
        elif kind == "rectangle":
            drawing.rectangle(points)
        elif kind == "circle":
            (x, y), radius = points[0], math.dist(*points[:2])
            drawing.ellipse(x - radius, y - radius, 2 * radius, 2 * radius)
        elif kind in ("line", "linestrip"):
            drawing.line(points)
        elif kind in ("point", "points"):
            for point in points:
                drawing.line(point)
        elif kind == "mask":
            data = base64.b64decode(shape["mask"])
            patch = png.read(Source(BytesIO(data), len(data), 0, 4 * drawing.mask.size / 1e6))
            drawing.paste(marked_in(patch, False, lambda _: None), *map(int, points[0]))
        else:
            raise Refusal(f"LabelMe shapes of the type '{kind}' are not supported")


def _coco(document: dict[str, Any], drawing: Drawing) -> None:
    image = _coco_image(document["images"], drawing.image_name)
    drawing.require_size(image.get("width"), image.get("height"))
    for one in document["annotations"]:
        if str(one["image_id"]) != str(image["id"]):
            continue
        outlines = one.get("segmentation")
        if isinstance(outlines, dict):
            drawing.require_size(*outlines["size"][::-1])
            drawing.mask |= _from_runs(outlines["counts"], drawing.shape)
        elif outlines and any(outlines):
            for outline in outlines if isinstance(outlines[0], list) else [outlines]:
                drawing.polygon(outline)
        else:
            drawing.bounding_box(*one["bbox"])


def _coco_image(images: list[dict[str, Any]], path: str) -> dict[str, Any]:
    """The one whose stated path ends most like the image's; or else the only one."""
    own = PurePath(path.casefold())

    def likeness(image: dict[str, Any]) -> tuple[int, bool]:
        stated = PurePath(str(image.get("file_name")).replace("\\", "/").casefold())
        if stated.stem != own.stem:
            return 0, False
        pairs = zip(stated.parent.parts[::-1], own.parent.parts[::-1], strict=False)
        return 1 + sum(one == other for one, other in pairs), stated.name == own.name

    best = max(map(likeness, images), default=None)
    found = [image for image in images if likeness(image) == best]
    if len(found) != 1:
        many = "several images" if best and best[0] else "no image"
        raise Refusal(f"it describes {many} named {file_name(path)}")
    return found[0]


def _from_runs(counts: str | list[int], shape: Shape) -> Mask:
    """Unmarked and marked lengths by turns, down the columns."""
    lengths = _expanded(counts) if isinstance(counts, str) else counts
    if min(lengths) < 0 or sum(lengths) != shape[0] * shape[1]:
        raise Refusal("a run-length annotation is damaged")
    return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths).reshape(shape[::-1]).T


def _expanded(text: str) -> list[int]:
    """From COCO's text form: five bits to a character, the lowest first, and a sixth for "more"."""
    lengths: list[int] = []
    value = shift = 0
    for code in (ord(character) - 48 for character in text):
        value, shift = value | (code & 31) << shift, shift + 5
        if not code & 32:
            value -= (code & 16) << shift - 4  # the sign
            lengths.append(value + (lengths[-2] if len(lengths) > 2 else 0))
            value = shift = 0
    return lengths


def _yolo(text: str, drawing: Drawing) -> None:
    for number, line in enumerate(text.splitlines(), 1):
        shares = [float(word.replace(",", ".")) for word in line.split()[1:]]
        if not line.strip():
            continue
        if len(shares) < 4 or not all(-0.5 <= share <= 1.5 for share in shares):
            raise Refusal(f"line {number} is not a class and shares of the width and height")
        # An odd one at the end is a prediction's confidence.
        points = np.reshape(shares[: len(shares) // 2 * 2], (-1, 2)) * drawing.shape[::-1]
        if len(points) == 2:
            drawing.bounding_box(*(points[0] - points[1] / 2), *points[1])
        else:
            drawing.polygon(points)


def _voc(text: str, drawing: Drawing) -> None:
    if "<!ENTITY" in text:
        raise Refusal("XML that defines entities is not supported")
    root = ElementTree.fromstring(text.encode(errors="replace").decode().strip())
    drawing.require_size(root.findtext("size/width"), root.findtext("size/height"))
    for one in root.iterfind("object"):
        if (outline := one.find("polygon")) is not None:
            corners = (part for part in outline.iter() if re.fullmatch(r"[xy]\d*", part.tag))
            drawing.polygon([_number(part.text) for part in corners])
        else:  # pixels count from 1, and both ends are included
            left, top, right, bottom = (
                _number(one.findtext(f"bndbox/{name}")) for name in ("xmin", "ymin", "xmax", "ymax")
            )
            drawing.bounding_box(left - 1, top - 1, right - left + 1, bottom - top + 1)


def _number(text: str | None) -> float:
    return float((text or "").replace(",", "."))
