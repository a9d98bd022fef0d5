"""Writes masks, label images and pictures, and reads references and records.

The same arguments always give the same bytes.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels, Shape, Spacing
from workbench.errors import WorkbenchError
from workbench.formats.reading import MAX_MEGAPIXELS, UnknownFormat, explained, opened, read_stored
from workbench.formats.signatures import HEAD_BYTES, recognise
from workbench.formats.writers.atomic import atomic_write
from workbench.formats.writers.lossless import RECORD_KEYWORD, write_png, write_tiff
from workbench.lazy import lazy_imports

with lazy_imports():
    import imagecodecs

    from workbench.formats.readers.png import side_chunks, texts
    from workbench.formats.readers.tiff import open_tiff
    from workbench.formats.references.annotation_files import draw_file, is_empty_text
    from workbench.formats.references.dicom_overlay import read_overlay
    from workbench.formats.references.drawing import Drawing
    from workbench.formats.references.pictures import marked_in


_WRITERS = {".png": write_png, ".tif": write_tiff, ".tiff": write_tiff}
_JPEG_SUFFIXES = (".jpg", ".jpeg")


def write_mask(
    path: Path | str,
    mask: Mask,
    *,
    foreground: int = 255,
    spacing_mm: Spacing | None = None,
    record: Mapping[str, object] | None = None,
    inputs: Iterable[Path] = (),
) -> None:
    """An 8-bit PNG or TIFF, by the extension, of 0 and `foreground`."""
    if not 1 <= foreground <= 255:
        raise WorkbenchError(f"The foreground value must be from 1 to 255, not {foreground}.")
    check_mask_path(path)
    pixels = np.multiply(np.asarray(mask, bool), np.uint8(foreground), dtype=np.uint8)
    text = None if record is None else json.dumps(dict(record))
    _write(path, pixels, spacing_mm, text, inputs)


def write_labels(
    path: Path | str,
    labels: Pixels,
    *,
    spacing_mm: Spacing | None = None,
    inputs: Iterable[Path] = (),
) -> None:
    """Whole numbers from 0: 8 bits if they come so, else 16, or 32 in a TIFF that needs them."""
    check_mask_path(path)
    highest = int(labels.max())
    if highest > 65535 and Path(path).suffix.lower() == ".png":
        raise WorkbenchError(
            f"Cannot write {path}: PNG holds 65,535 labels, and there are {highest:,}. Use .tif."
        )
    dtype = np.uint8 if labels.itemsize == 1 else np.uint16 if highest <= 65535 else np.uint32
    _write(path, labels.astype(dtype, copy=False), spacing_mm, None, inputs)


def write_picture(path: Path | str, rgb: Pixels, *, inputs: Iterable[Path] = ()) -> None:
    """An 8-bit RGB picture to look at, as PNG, TIFF or JPEG."""
    suffix = Path(path).suffix.lower()
    if suffix in _WRITERS:
        _write(path, rgb, None, None, inputs)
        return
    if suffix not in _JPEG_SUFFIXES:
        raise WorkbenchError(f"Cannot write {path}: its name must end in .png, .tif or .jpg.")
    if max(rgb.shape) > 65500:
        raise WorkbenchError(f"Cannot write {path}: it is too large for JPEG. Use .png or .tif.")
    with atomic_write(path, inputs) as file:
        file.write(imagecodecs.jpeg8_encode(np.ascontiguousarray(rgb), 95, subsampling="444"))


def check_mask_path(path: Path | str) -> None:
    """Refuse a name that asks for anything but PNG or TIFF. It can be called before the work."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        lossy = "JPEG is lossy and would change the mask; " if suffix in _JPEG_SUFFIXES else ""
        raise WorkbenchError(f"Cannot write {path}: {lossy}its name must end in .png or .tif.")


def _write(
    path: Path | str,
    pixels: Pixels,
    spacing_mm: Spacing | None,
    record: str | None,
    inputs: Iterable[Path],
) -> None:
    with atomic_write(path, inputs) as file:
        _WRITERS[Path(path).suffix.lower()](file, np.ascontiguousarray(pixels), spacing_mm, record)


def read_mask(
    path: Path | str,
    shape: Shape | None = None,
    *,
    inverted: bool = False,
    frame: int = 0,
    image: Path | None = None,
    warn: Callable[[str], object] = lambda sentence: None,
) -> Mask:
    """A reference for the `image` of this `shape`. `inverted` is for marks on white."""

    def remark(words: str) -> None:
        warn(f"{path}: {words}.")

    if shape is not None and is_empty_text(Path(path)):
        return np.zeros(shape, bool)
    limit = max(MAX_MEGAPIXELS, shape[0] * shape[1] / 1e6 if shape else 0)
    try:
        stored = read_stored(path, frame, max_megapixels=limit)
    except UnknownFormat:
        if shape is None:
            raise
        drawing = Drawing(shape, image.as_posix() if image else "", frame)
        draw_file(Path(path), drawing)
        if drawing.boxes:
            remark("it holds boxes, not outlines, so the sound metal in them counts as defect")
        return drawing.mask
    with explained(path, stored.format):
        overlay = None
        if stored.format in ("DICOM", "DICONDE"):
            with opened(path, frame, limit) as source, explained(path, "overlay's"):
                overlay = read_overlay(source)
        mask = marked_in(stored, inverted, remark) if overlay is None else overlay
    if shape is not None and mask.shape != tuple(shape):
        raise WorkbenchError(
            f"The mask {path} is {mask.shape[1]} x {mask.shape[0]} pixels, "
            f"but the image is {shape[1]} x {shape[0]}."
        )
    if (share := np.count_nonzero(mask) / mask.size) > 0.5:
        advice = "is not inverted, drop" if inverted else "is inverted, black on white, use"
        remark(f"it marks {share:.0%} of the image. If it {advice} --invert-reference")
    return mask


def read_record(path: Path | str) -> dict[str, Any] | None:
    """How an exported mask was made; None for any other file. The pixels are not read."""
    with opened(path) as source:
        kind, text = recognise(source.head(HEAD_BYTES)), None
        if kind == "PNG":
            text = dict(texts(side_chunks(source))).get(RECORD_KEYWORD)
        elif kind == "TIFF":
            with explained(path, kind), open_tiff(source) as tiff:
                keyword, _, rest = tiff.pages.first.description.partition(" ")
            text = rest if keyword == RECORD_KEYWORD else None
        with explained(path, "record's"):
            return None if text is None else dict(json.loads(text))
