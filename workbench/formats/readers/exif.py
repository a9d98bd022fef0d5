"""The Exif block of a JPEG, PNG or WebP file."""

from dataclasses import dataclass

from workbench.algorithms.arrays import Spacing
from workbench.formats.readers.resolution import INCH_MM, spacing_from_density
from workbench.lazy import lazy_imports

with lazy_imports():
    from PIL import ExifTags, Image


_ORIENTATION, _ACROSS, _DOWN, _UNIT, _DETAILS, _EXPOSURE = 274, 282, 283, 296, 34665, 33434


@dataclass(frozen=True)
class Exif:
    orientation: int = 1
    spacing_mm: Spacing | None = None
    fields: tuple[tuple[str, str], ...] = ()


def read_exif(block: bytes | None) -> Exif:
    """What the block says. A damaged one says nothing, and does not spoil the picture."""
    if not block:
        return Exif()
    tags = Image.Exif()
    try:
        tags.load(block)
        values = dict(tags)
        # A camera's dots per inch are for printing, and say nothing of the size of the scene.
        from_camera = _EXPOSURE in tags.get_ifd(_DETAILS)
        unit_mm = None if from_camera else {2: INCH_MM, 3: 10}.get(values.get(_UNIT, 2))
        across, down = (float(values.get(tag, 0)) for tag in (_ACROSS, _DOWN))
        orientation = int(values.get(_ORIENTATION, 1))
    except Exception:
        return Exif()
    fields = tuple(
        (ExifTags.TAGS[tag], value.strip("\0 "))
        for tag, value in values.items()
        if tag in ExifTags.TAGS and isinstance(value, str) and value.strip("\0 ")
    )
    return Exif(orientation, spacing_from_density(across, down, unit_mm), fields)
