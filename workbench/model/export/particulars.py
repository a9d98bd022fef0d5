"""Fills a report's particulars from the image's file, and prepares the firm's logo."""

import base64
import io
from pathlib import Path

import numpy as np

from workbench.errors import WorkbenchError
from workbench.formats.image import Image
from workbench.formats.reading import explained, read_stored
from workbench.lazy import lazy_imports
from workbench.model.export.file_fields import stated_fields
from workbench.model.inspection.particulars import Particulars
from workbench.model.recipe.recipe import Recipe

with lazy_imports():
    from PIL import Image as Pictures

_LOGO_PIXELS = 480, 160
_FROM_FILE = {
    "firm": ("Inspecting Company Name",),
    "customer": ("Component Owner Name",),
    "object": ("Component Name",),
    "weld": ("Component ID Number",),
    "material": ("Material Name", "Material Grade"),
    "thickness": ("Material Thickness",),
    "procedure": ("Protocol Name",),
    "source": ("KVP", "X-Ray Tube Current", "Exposure Time"),
    "detector": ("Detector Description", "Detector ID", "Plate ID"),
}


def stated_particulars(image: Image, recipe: Recipe) -> Particulars:
    """What the file says, but the thickness that the rules were applied with comes first."""
    stated = stated_fields(image)
    found = {
        name: ", ".join(stated[one] for one in fields if one in stated)
        for name, fields in _FROM_FILE.items()
    }
    if recipe.limits.thickness:
        found["thickness"] = f"{recipe.limits.thickness:g} mm"
    return Particulars.model_validate(found)


def particulars_of(own: Particulars | None, image: Image, recipe: Recipe) -> Particulars:
    if own is not None and not own.general:
        return own
    return stated_particulars(image, recipe).over(own).model_copy(update={"general": False})


def remembered(typed: Particulars, stated: Particulars, usual: Particulars) -> Particulars:
    """What to offer for the next film: what was typed, and not what this film's file said."""
    own = {name: text for name, text in typed if not text or text != getattr(stated, name)}
    return usual.model_copy(update=own)


def load_logo(path: Path) -> str:
    """Any picture as `Particulars.logo`, on white."""
    stored = read_stored(path)
    with explained(path, stored.format):
        alpha, image = stored.alpha, stored.as_image(path, 0)
        if image.pixels.dtype.kind != "u":
            raise WorkbenchError(f"{path} is no ordinary picture, and cannot be a logo.")
        white = image.stated_range[1] if image.stated_range else np.iinfo(image.pixels.dtype).max
        ink = 1 - np.atleast_3d(image.pixels) / np.float32(white)
        if alpha is not None:
            ink *= np.atleast_3d(alpha) / np.float32(alpha.max())
        levels = np.rint(255 * (1 - ink)).astype(np.uint8)
        picture = Pictures.fromarray(levels if levels.shape[2] == 3 else levels[..., 0])
    picture.thumbnail(_LOGO_PIXELS)
    picture.save(file := io.BytesIO(), "PNG", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def logo_bytes(particulars: Particulars) -> bytes:
    try:
        data = base64.b64decode(particulars.logo, validate=True)
        if data:
            Pictures.open(io.BytesIO(data), formats=["PNG"]).verify()
    except (ValueError, OSError, SyntaxError):
        raise WorkbenchError("The firm's logo is damaged. Choose it again.") from None
    return data
