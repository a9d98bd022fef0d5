"""A derived DICOM copy of an image, with a mask as an overlay and indications as DICONDE has them.

The same arguments give the same bytes: new identifiers are hashes of what they identify.
"""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from pydicom import Dataset, dcmread, dcmwrite, uid
from pydicom.dataset import FileMetaDataset

from workbench.algorithms.arrays import Mask, Spacing
from workbench.errors import WorkbenchError
from workbench.formats.image import Image
from workbench.formats.reading import explained

_OVERLAYS = range(0x6000, 0x6020, 2)
_UNITS = {"mm": "millimeter", "mm2": "square millimeter", "{pixels}": "pixels"}


class Indication(NamedTuple):
    number: int
    label: str
    description: str
    box: Sequence[int]
    """Top, left, bottom and right."""
    sizes: Sequence[tuple[str, float, str]]
    """Each a name, a value and a UCUM unit."""


def write_copy(
    file: BinaryIO,
    image: Image,
    mask: Mask,
    indications: Sequence[Indication],
    *,
    spacing_mm: Spacing | None,
    evaluator: str,
    derivation: str,
) -> None:
    """An image that was not DICOM becomes a secondary capture."""
    from_dicom = image.path is not None and image.format in ("DICOM", "DICONDE")
    with explained(image.path or "the image", "DICOM"):
        dataset = (
            _derived(image.path) if image.path and from_dicom else _captured(image, spacing_mm)
        )
        said = repr((dataset.SOPInstanceUID, image.frame, indications, evaluator, derivation))
        packed = np.packbits(mask, bitorder="little").tobytes()
        dataset.SOPInstanceUID = _identifier(said.encode(), packed)
        dataset.SeriesInstanceUID = _identifier(b"series", dataset.SOPInstanceUID.encode())
        dataset.DerivationDescription = _fitted(derivation, 1024)
        _add_overlay(
            dataset, packed, mask.shape, image.frame if from_dicom and image.frames > 1 else None
        )
        _add_evaluation(dataset, evaluator, indications)
        syntax = dataset.file_meta.TransferSyntaxUID
        dataset.preamble, dataset.file_meta = bytes(128), FileMetaDataset()
        dataset.file_meta.TransferSyntaxUID = syntax
        dcmwrite(file, dataset, enforce_file_format=True)


def _derived(path: Path) -> Dataset:
    """The pixel data is never decoded, so it stays as it is to the byte."""
    dataset = dcmread(path, force=True)
    if not dataset.file_meta.get("TransferSyntaxUID"):
        implicit, little = dataset.original_encoding
        explicit = uid.ExplicitVRLittleEndian if little else uid.ExplicitVRBigEndian
        dataset.file_meta.TransferSyntaxUID = uid.ImplicitVRLittleEndian if implicit else explicit
    if dataset.file_meta.TransferSyntaxUID == uid.DeflatedExplicitVRLittleEndian:
        dataset.file_meta.TransferSyntaxUID = uid.ExplicitVRLittleEndian  # few archives read it
    dataset.decode()
    dataset.SpecificCharacterSet = "ISO_IR 192"
    if not dataset.get("SOPClassUID"):
        dataset.SOPClassUID = uid.SecondaryCaptureImageStorage
    if dataset.get("SOPInstanceUID"):
        source = _item(
            ReferencedSOPClassUID=dataset.SOPClassUID,
            ReferencedSOPInstanceUID=dataset.SOPInstanceUID,
        )
        dataset.SourceImageSequence = [source]
    else:
        dataset.SOPInstanceUID = _identifier(path.read_bytes())
    if "Enhanced" in dataset.SOPClassUID.name or "SharedFunctionalGroupsSequence" in dataset:
        return dataset  # its type must agree with each frame's, and with the fields that it has
    kinds = dataset.get("ImageType")
    if kinds is not None and not isinstance(kinds, str) and len(kinds) > 1:
        dataset.ImageType = ["DERIVED", *kinds[1:]]
    else:
        dataset.ImageType = ["DERIVED", "SECONDARY"]
    return dataset


def _captured(image: Image, spacing_mm: Spacing | None) -> Dataset:
    pixels, name = image.pixels, image.path.stem if image.path else "Sample"
    if pixels.itemsize > 2:
        with np.errstate(invalid="ignore"):
            pixels = pixels.astype(np.uint16 if pixels.min() >= 0 else np.int16)
    if max(image.shape) > 65535 or not np.array_equal(pixels, image.pixels):
        raise WorkbenchError(
            f"{name} cannot be copied to DICOM unchanged: a secondary capture holds whole numbers "
            "of 16 bits, and 65,535 pixels to a side."
        )
    data, depth = pixels.astype(pixels.dtype.newbyteorder("<")).tobytes(), 8 * pixels.itemsize
    dataset = _item(
        SpecificCharacterSet="ISO_IR 192",
        ImageType=["DERIVED", "SECONDARY"],
        SOPClassUID=uid.SecondaryCaptureImageStorage,
        SOPInstanceUID=_identifier(name.encode(errors="replace"), data),
        StudyInstanceUID=_identifier(b"study", name.encode(errors="replace"), data),
        Modality="OT",
        ConversionType="WSD",
        PatientName=_fitted(name.replace("^", " ").replace("=", " "), 64),
        PatientID=_fitted(name, 64),
        Rows=image.shape[0],
        Columns=image.shape[1],
        SamplesPerPixel=3 if pixels.ndim == 3 else 1,
        PhotometricInterpretation="RGB" if pixels.ndim == 3 else "MONOCHROME2",
        BitsAllocated=depth,
        BitsStored=depth,
        HighBit=depth - 1,
        PixelRepresentation=int(pixels.dtype.kind == "i"),
    )
    for unknown in (
        *("PatientBirthDate", "PatientSex", "StudyDate", "StudyTime", "StudyID", "AccessionNumber"),
        *("ReferringPhysicianName", "SeriesNumber", "InstanceNumber", "PatientOrientation"),
        "Laterality",
    ):
        setattr(dataset, unknown, None)
    if pixels.ndim == 3:
        dataset.PlanarConfiguration = 0
    if spacing_mm is not None:
        dataset.PixelSpacing = [f"{side:.9g}" for side in spacing_mm]
    dataset.add_new("PixelData", "OB" if depth == 8 else "OW", _even(data))
    dataset.file_meta = FileMetaDataset(_item(TransferSyntaxUID=uid.ExplicitVRLittleEndian))
    return dataset


def _add_overlay(dataset: Dataset, bits: bytes, shape: Sequence[int], frame: int | None) -> None:
    """As the first plane. One that was there moves to the next free place."""
    group = _OVERLAYS[0]
    if earlier := list(dataset.group_dataset(group)):
        free = next((one for one in _OVERLAYS if not dataset.group_dataset(one)), None)
        if free is None:
            raise WorkbenchError("The image has all the 16 overlays that DICOM allows.")
        for element in earlier:
            del dataset[element.tag]
            dataset.add_new((free, element.tag.element), element.VR, element.value)
    fields = {0x10: ("US", shape[0]), 0x11: ("US", shape[1]), 0x40: ("CS", "R")}
    fields |= {0x50: ("SS", [1, 1]), 0x100: ("US", 1), 0x102: ("US", 0)}
    fields |= {0x1500: ("LO", "Indications"), 0x3000: ("OB", _even(bits))}
    if dataset.file_meta.TransferSyntaxUID == uid.ImplicitVRLittleEndian:
        fields[0x3000] = "OW", _even(bits)
    if frame is not None:
        fields |= {0x15: ("IS", 1), 0x51: ("US", frame + 1)}
    for number, (kind, value) in fields.items():
        dataset.add_new((group, number), kind, value)


def _add_evaluation(dataset: Dataset, name: str, indications: Sequence[Indication]) -> None:
    earlier = list(dataset.get("EvaluatorSequence") or [])
    own = _item(
        EvaluatorNumber=len(earlier) + 1,
        EvaluatorName=_fitted(name, 64),
        EvaluationAttempt=1,
        IndicationSequence=list(map(_indication, indications)),
    )
    dataset.EvaluatorSequence = [*earlier, own]


def _indication(one: Indication) -> Dataset:
    top, left, bottom, right = map(float, one.box)
    outline = [left, top, right, top, right, bottom, left, bottom, left, top]
    sizes = [
        _item(
            PropertyLabel=name,
            NumericValue=f"{value:.6g}",
            MeasurementUnitsCodeSequence=[
                _item(CodeValue=unit, CodingSchemeDesignator="UCUM", CodeMeaning=_UNITS[unit])
            ],
        )
        for name, value, unit in one.sizes
    ]
    return _item(
        IndicationNumber=one.number,
        IndicationLabel=_fitted(one.label, 16),
        IndicationDescription=_fitted(one.description, 1024),
        IndicationROISequence=[
            _item(GraphicType="POLYLINE", NumberOfGraphicPoints=5, GraphicData=outline)
        ],
        IndicationPhysicalPropertySequence=sizes,
    )


def _item(**fields: Any) -> Dataset:
    dataset = Dataset()
    for keyword, value in fields.items():
        setattr(dataset, keyword, value)
    return dataset


def _identifier(*parts: bytes) -> str:
    return f"2.25.{int.from_bytes(hashlib.sha256(b''.join(parts)).digest()[:16])}"


def _fitted(text: str, length: int) -> str:
    """On one line and within so many bytes. A backslash would start another value."""
    plain = "".join(char if char.isprintable() else " " for char in text.replace("\\", "/"))
    return plain.encode()[:length].decode(errors="ignore")


def _even(data: bytes) -> bytes:
    return data + bytes(len(data) % 2)
