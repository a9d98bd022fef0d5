"""The fields of a DICOM file as names and text, in DICONDE's words where it is one."""

from collections.abc import Iterator
from itertools import islice

from pydicom import Dataset
from pydicom.dataelem import DataElement
from pydicom.multival import MultiValue
from pydicom.uid import UID

_DICONDE_NAMES = {
    "PatientName": "Component Name",
    "PatientID": "Component ID Number",
    "OtherPatientIDs": "Other Component IDs",
    "OtherPatientNames": "Other Component Names",
    "PatientBirthDate": "Component Manufacturing Date",
    "PatientComments": "Component Notes",
    "EthnicGroup": "Material Name",
    "ReferringPhysicianName": "Component Owner Name",
    "PhysiciansOfRecord": "Inspecting Company Name",
    "PerformingPhysicianName": "Inspector Name",
    "NameOfPhysiciansReadingStudy": "Certifying Inspector Name",
    "StudyComments": "Examination Notes",
}
_NONDESTRUCTIVE_TESTING_GROUP = 0x0014
_MOST_FIELDS = 1000
_MOST_VALUES = 16


def is_diconde(dataset: Dataset) -> bool:
    """ASTM E2339 marks its files in Software Versions; some have only its own group of fields."""
    if "DICONDE" in str(dataset.get("SoftwareVersions", "")).upper():
        return True
    return bool(dataset.group_dataset(_NONDESTRUCTIVE_TESTING_GROUP))


def describe(dataset: Dataset, frame: int) -> tuple[tuple[str, str], ...]:
    """Every public field that has a value which can be shown, nested ones as `Outer / Inner`."""
    syntax = dataset.file_meta.get("TransferSyntaxUID")
    fields = tuple(islice(_fields(dataset, frame, is_diconde(dataset), ""), _MOST_FIELDS))
    return (*fields, ("Transfer Syntax", _text(syntax))) if syntax else fields


def _fields(dataset: Dataset, frame: int, diconde: bool, outer: str) -> Iterator[tuple[str, str]]:
    for tag in sorted(dataset.keys()):
        if tag.is_private or tag.element == 0:
            continue
        try:
            element = dataset[tag]
        except Exception:  # one damaged field does not spoil the picture
            continue
        if element.is_empty or isinstance(element.value, bytes):
            continue
        name = outer + _name(element, diconde)
        if element.VR != "SQ":
            yield name, _text(element.value)
            continue
        items = list(element.value)
        if element.keyword == "PerFrameFunctionalGroupsSequence":
            items = items[frame : frame + 1]
        for number, item in enumerate(items, 1):
            label = name.removesuffix(" Sequence") + (f" {number}" if len(items) > 1 else "")
            yield from _fields(item, frame, diconde, f"{label} / ")


def _name(element: DataElement, diconde: bool) -> str:
    name = element.name or str(element.tag)
    if not diconde:
        return name
    reworded = name.replace("Patient's", "Component").replace("Patient", "Component")
    return _DICONDE_NAMES.get(element.keyword, reworded)


def _text(value: object) -> str:
    if isinstance(value, MultiValue | list):
        shown = ", ".join(_text(part) for part in value[:_MOST_VALUES])
        return shown + (", …" if len(value) > _MOST_VALUES else "")
    return value.name if isinstance(value, UID) else str(value)
