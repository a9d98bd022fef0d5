"""Of all that a file says of itself, the fields that identify the part and the exposure."""

import re
from collections.abc import Iterator

from workbench.formats.image import Image

_LONGEST = 120
_CHOSEN = {
    "Part": (
        *("Component Name", "Patient's Name", "Component ID Number", "Patient ID"),
        *("Other Component IDs", "Component Manufacturer", "Component Owner Name"),
        *("Material Name", "Material Grade", "Material Thickness", "Material Pipe Diameter"),
        *("Component Welder IDs", "Component Notes", "OBJECT", "DocumentName", "Title"),
    ),
    "Examination": (
        *("Accession Number", "Study ID", "Study Description", "Series Description"),
        *("Series Number", "Instance Number", "Image Comments", "Institution Name"),
        *("Inspecting Company Name", "Inspector Name", "Operators' Name", "Artist", "Author"),
        *("Description", "Comment", "ImageDescription"),
    ),
    "Exposure": (
        *("Acquisition Date", "Acquisition Time", "Acquisition DateTime", "Study Date", "KVP"),
        *("X-Ray Tube Current", "X-Ray Tube Current in uA", "Exposure Time", "Exposure"),
        *("Distance Source to Detector", "Distance Source to Component"),
        *("Distance Source to Patient", "Focal Spot(s)", "Filter Material", "Integration Time"),
        *("DateTime", "DATE-OBS", "EXPTIME"),
    ),
    "Equipment": (
        *("Modality", "Manufacturer", "Manufacturer's Model Name", "Device Serial Number"),
        *("Detector ID", "Plate ID", "Make", "Model", "INSTRUME"),
    ),
}
_UNITS = {
    "kV": "KVP",
    "mA": "X-Ray Tube Current",
    "ms": "Exposure Time",
    "mAs": "Exposure",
    "mm": r"Distance .*|Focal Spot.*|Material (Thickness|Pipe Diameter)",
}


def stated_fields(image: Image) -> dict[str, str]:
    """Ready to print, by their innermost names."""
    stated: dict[str, str] = {}
    for path, text in sorted(image.fields, key=lambda field: field[0].count(" / ")):
        if text and not re.match(r"\s*(ImageJ=|<\?xml|<OME|\{)", text):  # those are for programs
            name = path.rpartition(" / ")[2]
            stated.setdefault(name, _shown(name, text))
    return stated


def identifying_fields(image: Image) -> Iterator[tuple[str, str]]:
    """A heading and a text for each group of which the file states anything."""
    stated = stated_fields(image)
    for heading, names in _CHOSEN.items():
        if said := [f"{name}: {stated[name]}" for name in names if name in stated]:
            yield heading, "; ".join(said)


def _shown(name: str, text: str) -> str:
    if name.endswith("Date"):
        return re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    if name == "Acquisition Time":
        return re.sub(r"^(\d\d)(\d\d)(\d\d)(\.\d*)?$", r"\1:\2:\3", text)
    unit = next((unit for unit, names in _UNITS.items() if re.fullmatch(names, name)), "")
    return f"{text if len(text) <= _LONGEST else text[:_LONGEST] + '…'} {unit}".strip()
