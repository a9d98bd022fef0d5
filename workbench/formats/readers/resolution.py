"""Tells a real pixel spacing from the defaults that programs write."""

import math

from workbench.algorithms.arrays import Spacing

INCH_MM = 25.4
UNITS_MM = {
    **dict.fromkeys(("nm", "nanometer", "nanometre"), 1e-6),
    **dict.fromkeys(("um", "µm", "μm", "\\u00b5m", "micron", "micrometer", "micrometre"), 1e-3),
    **dict.fromkeys(("mm", "millimeter", "millimetre"), 1),
    **dict.fromkeys(("cm", "centimeter", "centimetre"), 10),
    **dict.fromkeys(("in", "inch"), INCH_MM),
    **dict.fromkeys(("m", "meter", "metre"), 1000),
}
_PLACEHOLDER_DPI = (1, 2.54, 72, 96)


def spacing_of(row_mm: float, column_mm: float) -> Spacing | None:
    """A stated spacing, unless it is zero or no number."""
    if not (0 < row_mm < math.inf and 0 < column_mm < math.inf):
        return None
    return float(f"{row_mm:.15g}"), float(f"{column_mm:.15g}")  # sheds the noise of unit changes


def spacing_from_density(across: float, down: float, unit_mm: float | None) -> Spacing | None:
    """The spacing of so many pixels to a unit, unless that is a placeholder."""
    if not (unit_mm and across > 0 and down > 0):
        return None
    if all(_is_placeholder(density, unit_mm) for density in (across, down)):
        return None
    return spacing_of(unit_mm / down, unit_mm / across)


def _is_placeholder(density: float, unit_mm: float) -> bool:
    exact = [dpi * unit_mm / INCH_MM for dpi in _PLACEHOLDER_DPI]
    if any(math.isclose(density, value, rel_tol=0.002) for value in exact):
        return True
    # 72 and 96 dpi that went through whole pixels to the centimetre
    return round(density * 10 / unit_mm, 2) in (28, 37, 38)
