"""Tells a labelling tool's file by its content, and draws it."""

import re
from contextlib import suppress
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.readers.source import Refusal
from workbench.formats.reading import explained, opened
from workbench.formats.references.annotations import annotation_kind, coco_names, draw
from workbench.formats.references.drawing import Drawing
from workbench.formats.signatures import HEAD_BYTES
from workbench.formats.text import decode_text
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.formats.references import imagej_rois

ANNOTATION_SUFFIXES = (".json", ".txt", ".xml", ".roi", ".zip")
_ROIS = re.compile(rb"Iout|PK\x03\x04.{26}[^\0]{1,200}?\.roi|PK\x05\x06", re.DOTALL)
_LONGEST_TEXT = 1 << 30


def annotated_images(path: Path) -> list[str] | None:
    """The images that a file of annotations names, if its format does. None for any other file."""
    if path.suffix.lower() not in ANNOTATION_SUFFIXES:
        return None
    if is_empty_text(path):
        return []
    with suppress(WorkbenchError), opened(path) as source:
        if _ROIS.match(source.head(HEAD_BYTES)):
            return []
        if path.suffix.lower() != ".zip":
            text = decode_text(source.head(_LONGEST_TEXT))
            if kind := annotation_kind(text):
                with suppress(ValueError, KeyError, TypeError):  # reading it will say what is wrong
                    return coco_names(text) if kind == "COCO" else []
                return []
    return None


def is_empty_text(path: Path) -> bool:
    """YOLO's file for an image with no object."""
    with suppress(OSError):
        return path.suffix.lower() == ".txt" and path.is_file() and not path.stat().st_size
    return False


def draw_file(path: Path, drawing: Drawing) -> None:
    with opened(path) as source:
        if _ROIS.match(source.head(HEAD_BYTES)):
            with explained(path, "ImageJ ROI"):
                imagej_rois.draw(source, drawing)
            return
        text = decode_text(source.head(_LONGEST_TEXT))
        kind = annotation_kind(text)
        if kind is None or not (text.strip() or path.suffix.lower() == ".txt"):
            raise Refusal(
                "it is not an image in a known format, "
                "nor an annotation of LabelMe, COCO, YOLO, Pascal VOC or ImageJ"
            )
        with explained(path, kind):
            draw(kind, text, drawing)
