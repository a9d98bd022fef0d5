"""DICOM files that are not pictures: a medium's directory, reports, presentation states."""

from pathlib import Path

from pydicom.multival import MultiValue
from pydicom.uid import UID, MediaStorageDirectoryStorage

from workbench.formats.readers.dicom import read_header
from workbench.formats.readers.source import Refusal, Source


def holds_no_picture(source: Source) -> bool:
    """Whether it is of a class that has none, and has none. An image without pixels is damaged."""
    _, dataset, _ = read_header(source)
    kind = UID(dataset.get("SOPClassUID") or dataset.file_meta.get("MediaStorageSOPClassUID") or "")
    return kind.name != kind and "Image Storage" not in kind.name and "Rows" not in dataset


def listed_images(source: Source, folder: Path) -> list[Path]:
    """What a DICOMDIR in `folder` lists, in its order. The files need not exist."""
    _, dataset, _ = read_header(source)
    if dataset.file_meta.get("MediaStorageSOPClassUID") != MediaStorageDirectoryStorage:
        raise Refusal("it is not a DICOM directory")
    paths = []
    for record in dataset.get("DirectoryRecordSequence") or []:
        name = record.get("ReferencedFileID")
        if (
            name
            and record.get("DirectoryRecordType") == "IMAGE"
            and record.get("RecordInUseFlag") != 0
        ):
            parts = "/".join(name) if isinstance(name, MultiValue) else str(name)
            paths.append(_on_disk(folder, parts.replace("\\", "/").split("/")))
    return list(dict.fromkeys(paths))


def _on_disk(folder: Path, parts: list[str]) -> Path:
    """A disc's names may have come in lower case, or with ISO 9660's version."""
    for part in map(str.strip, parts):
        if part == ".." or ":" in part:
            raise Refusal("it lists a file outside its folder")
        spellings = (name + end for name in (part, part.lower()) for end in ("", ";1", ".;1", "."))
        folder = next(filter(Path.exists, map(folder.joinpath, spellings)), folder / part)
    return folder
