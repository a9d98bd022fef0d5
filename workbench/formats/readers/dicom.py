"""DICOM and DICONDE. pydicom parses the fields; `dicom_pixels` decodes one frame."""

import struct
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO, cast

import numpy as np
from pydicom import Dataset
from pydicom.dataset import FileMetaDataset
from pydicom.filereader import read_dataset
from pydicom.pixels.processing import apply_color_lut
from pydicom.uid import UID, DeflatedExplicitVRLittleEndian, ExplicitVRBigEndian

from workbench.algorithms.arrays import Pixels
from workbench.formats.readers.dicom_fields import describe, is_diconde
from workbench.formats.readers.dicom_grey import with_grey_values
from workbench.formats.readers.dicom_pixels import PIXEL_TAGS, Layout, misfits, read_frame
from workbench.formats.readers.dicom_spacing import with_spacing
from workbench.formats.readers.dicom_values import numbers, scopes_of
from workbench.formats.readers.inflating import inflated
from workbench.formats.readers.source import Refusal, Source
from workbench.formats.readers.stored import Stored

_OVERLAY_GROUPS = range(0x6000, 0x6020, 2)


def read_header(source: Source) -> tuple[Source, Dataset, UID]:
    """The source, inflated if need be and standing at the pixels; the fields; the syntax."""
    source.file.seek(132 if source.head(132).endswith(b"DICM") else 0)
    meta = _read_fields(source, little_endian=True, meta=True)
    syntax = UID(str(meta.get("TransferSyntaxUID") or ""))
    if syntax == DeflatedExplicitVRLittleEndian:
        source = replace(source, file=inflated(source.file), size=None)
    dataset = _read_fields(source, _is_little_endian(source, syntax))
    dataset.file_meta = FileMetaDataset(meta)
    return source, dataset, syntax


def read(source: Source) -> Stored:
    source, dataset, syntax = read_header(source)
    layout = _read_layout(source, dataset, syntax)
    source.admit_size(layout.rows, layout.columns, layout.samples)
    source.admit_frames(layout.frames)
    pixels, bits = read_frame(source, layout)
    scopes = scopes_of(dataset, source.frame)
    stored = Stored(
        pixels,
        bits,
        "DICONDE" if is_diconde(dataset) else "DICOM",
        layout.frames,
        fields=describe(dataset, source.frame),
        warnings=misfits(layout),
    )
    stored = with_spacing(stored, scopes)
    if layout.photometric == "PALETTE COLOR":
        indices = pixels.view(f"u{pixels.itemsize}")
        return replace(stored, pixels=indices, palette=_palette(dataset, pixels))
    if layout.samples > 1:
        return stored
    # Files that have both say the same thing twice.
    inverse = (
        layout.photometric == "MONOCHROME1" or dataset.get("PresentationLUTShape") == "INVERSE"
    )
    return with_grey_values(replace(stored, white_is_zero=inverse), scopes, layout.order)


def _read_fields(source: Source, little_endian: bool, meta: bool = False) -> Dataset:
    """The file meta group, or all up to the pixels. pydicom sees whether types are explicit."""
    return read_dataset(
        cast(BinaryIO, source.file),
        is_implicit_VR=not _peek(source, 6)[4:].isalpha(),
        is_little_endian=little_endian,
        stop_when=lambda tag, *_: tag >> 16 != 2 if meta else tag in PIXEL_TAGS,
    )


def _peek(source: Source, count: int) -> bytes:
    data = source.file.read(count)
    source.file.seek(-len(data), 1)
    return data


def _is_little_endian(source: Source, syntax: UID) -> bool:
    if syntax:
        return syntax != ExplicitVRBigEndian
    return _peek(source, 2) != b"\0\x08"


def _read_layout(source: Source, dataset: Dataset, syntax: UID) -> Layout:
    """From the fields, and the head of the pixel element, at which the file stands."""
    start, head = source.file.tell(), source.file.read(12)
    implicit, little_endian = dataset.original_encoding
    order = "<" if little_endian else ">"
    if len(head) < 8:
        raise Refusal(_why_no_picture(dataset))
    group, element, length = struct.unpack_from(order + "HHI", head)
    if group << 16 | element not in PIXEL_TAGS:
        raise Refusal(_why_no_picture(dataset))
    explicit = not implicit and head[4:6] in (b"OB", b"OW", b"OF", b"OD", b"UN")
    if explicit:
        (length,) = struct.unpack_from(order + "I", head, 8)

    def number(keyword: str, default: int | None = None) -> int:
        values = numbers([dataset], keyword)
        if values:
            return int(values[0])
        if default is None:
            raise Refusal(f"the DICOM field {keyword} is missing")
        return default

    allocated, floating = number("BitsAllocated"), element != 0x10
    bits = allocated if floating else min(number("BitsStored", 0) or allocated, allocated)
    start += 12 if explicit else 8
    source.file.seek(start)
    opening = source.file.read(16)
    return Layout(
        rows=number("Rows"),
        columns=number("Columns"),
        samples=number("SamplesPerPixel", 1),
        frames=number("NumberOfFrames", 1) or 1,
        allocated=allocated,
        bits=bits,
        high_bit=number("HighBit", bits - 1),
        kind="f" if floating else "i" if number("PixelRepresentation", 0) else "u",
        photometric=str(dataset.get("PhotometricInterpretation") or "").strip().upper(),
        planar=number("PlanarConfiguration", 0) == 1,
        syntax=syntax,
        order=order,
        in_words=head[4:6] == b"OW",
        overlay_bit=_overlay_bit(dataset),
        opening=opening,
        start=start,
        length=None if length == 0xFFFFFFFF else length,
    )


def _why_no_picture(dataset: Dataset) -> str:
    kind = dataset.get("SOPClassUID") or dataset.file_meta.get("MediaStorageSOPClassUID")
    name = UID(str(kind or "")).name.removesuffix(" Storage")
    if not name.strip("0123456789.") or "Image" in name:
        return "the DICOM file has no pixel data; it may be cut off"
    return f"this DICOM file ({name}) holds no picture: it has no pixel data"


def _overlay_bit(dataset: Dataset) -> int | None:
    """The lowest of the pixels' high bits that holds an overlay, as older devices store them."""
    positions = []
    for group in _OVERLAY_GROUPS:
        allocated, position = (dataset.get((group, element)) for element in (0x100, 0x102))
        if allocated and position and (group, 0x3000) not in dataset:
            with suppress(TypeError):
                positions += [position.value] * (8 <= position.value < allocated.value)
    return min(positions, default=None)


def _palette(dataset: Dataset, pixels: Pixels) -> Pixels:
    """The colour of every value that the pixels can hold, in the order of their unsigned bits."""
    if pixels.itemsize > 2:
        raise Refusal("a DICOM palette with more than 16 bits of index is not supported")
    every = np.arange(256**pixels.itemsize, dtype=f"u{pixels.itemsize}").view(pixels.dtype)
    table = apply_color_lut(every.astype(np.int32), dataset)[:, :3]
    swapped = not dataset.original_encoding[1] and "RedPaletteColorLookupTableData" in dataset
    return table.byteswap() if swapped else table
