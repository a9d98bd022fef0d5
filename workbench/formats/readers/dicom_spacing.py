"""The size of a pixel at the object, after PS3.3 section 10.7 of the DICOM standard."""

from dataclasses import replace

from workbench.algorithms.arrays import Spacing
from workbench.formats.readers.dicom_values import Scopes, number, numbers
from workbench.formats.readers.resolution import spacing_of
from workbench.formats.readers.stored import Stored

_AT_THE_DETECTOR = ("ImagerPixelSpacing", "NominalScannedPixelSpacing", "ImagePlanePixelSpacing")


def with_spacing(stored: Stored, scopes: Scopes) -> Stored:
    spacing, note = _spacing(scopes)
    if spacing is not None:
        return replace(stored, spacing_mm=spacing, spacing_note=note)
    match numbers(scopes, "PixelAspectRatio"):
        case [down, across] if 0 < down != across > 0:
            warning = (
                f"its pixels are {down:g} high to {across:g} wide, and of no stated size, so "
                "shapes are distorted until it is calibrated with a pixel's width"
            )
            return replace(stored, aspect=down / across, warnings=(*stored.warnings, warning))
    return stored


def _spacing(scopes: Scopes) -> tuple[Spacing | None, str]:
    general = _pair(scopes, "PixelSpacing")
    detector = next(filter(None, (_pair(scopes, name) for name in _AT_THE_DETECTOR)), None)
    # A Pixel Spacing that only repeats the detector's has not been corrected.
    stated = any(scope.get("PixelSpacingCalibrationType") for scope in scopes)
    if general and (stated or detector not in (None, general)):
        return general, "calibrated at the object"
    if central := _pair(scopes, "ObjectPixelSpacingInCenterOfBeam"):
        shortest = (float(f"{side:.7g}") for side in central)  # it is stored in 32 bits
        return spacing_of(*shortest), "at the object, in the centre of the beam"
    if detector is None:
        return general, ""
    if (factor := _magnification(scopes)) > 1:
        note = f"at the object: the detector's, over a magnification of {factor:.4g}"
        return spacing_of(detector[0] / factor, detector[1] / factor), note
    return detector, "at the detector"


def _pair(scopes: Scopes, keyword: str) -> Spacing | None:
    match numbers(scopes, keyword), numbers(scopes, "PixelAspectRatio"):
        case [width], [down, across] if across:
            return spacing_of(width * down / across, width)
        case [side], _:
            return spacing_of(side, side)
        case [row, column, *_], _:
            return spacing_of(row, column)
    return None


def _magnification(scopes: Scopes) -> float:
    """0 if the file does not say."""
    if factor := number(scopes, "EstimatedRadiographicMagnificationFactor"):
        return factor
    to_object = number(scopes, "DistanceSourceToPatient")
    return number(scopes, "DistanceSourceToDetector") / to_object if to_object > 0 else 0
