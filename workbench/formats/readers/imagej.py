"""What ImageJ's description says of a TIFF's stored values."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count, takewhile
from typing import Any

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.formats.readers.stored import Stored

_STRAIGHT_LINE, _NONE = 0, 20
_CURVES: dict[int, Callable[..., Floats]] = {
    **dict.fromkeys((_STRAIGHT_LINE, 1, 2, 3), lambda x, *c: np.polyval(c[::-1], x)),
    4: lambda x, a, b: a * np.exp(b * x),
    5: lambda x, a, b: a * x**b,
    6: lambda x, a, b: a * np.log(b * np.maximum(x, 0.5)),
    7: lambda x, a, b, c, d: d + (a - d) / (1 + (x / c) ** b),
    9: lambda x, a, b, c: a + b * np.log(x - c),
    11: lambda x, a, b, c: a * np.exp(-b * x) + c,
    21: lambda x: np.log10(255 / np.maximum(x, 0.5)),  # uncalibrated optical density
}
"""By the number that the description gives as `cf`."""


def with_imagej_values(stored: Stored, imagej: Mapping[str, Any]) -> Stored:
    """Calibrated as ImageJ does it, with its display range. Its colour table is only for show."""
    ends = [imagej.get("min"), imagej.get("max")]
    shown = np.array(ends if all(isinstance(end, int | float) for end in ends) else [], float)
    function, dtype = imagej.get("cf", _NONE), stored.pixels.dtype
    if function != _NONE and dtype.kind == "u" and dtype.itemsize <= 2:
        given = takewhile(imagej.__contains__, (f"c{index}" for index in count()))
        try:
            terms = [float(str(imagej[name]).replace(",", ".")) for name in given]
            with np.errstate(all="ignore"):
                table = _CURVES[function](np.arange(256.0**dtype.itemsize), *terms)
                shown = _CURVES[function](shown, *terms)
                narrow = table.astype(np.float32)
            if not np.isfinite(narrow).any() or np.nanmin(narrow) == np.nanmax(narrow):
                raise ValueError("the curve is flat")
        except (KeyError, TypeError, ValueError):
            warning = f"its ImageJ calibration (cf={function}) is not applied"
            return replace(stored, warnings=(*stored.warnings, warning))
        if function == _STRAIGHT_LINE and len(terms) == 2:
            stored = replace(stored, rescale=(terms[1], terms[0]))
        else:
            stored = stored.mapped(narrow)
    if shown.size and np.isfinite(shown).all() and shown[0] != shown[1]:
        return replace(stored, window=(float(shown.min()), float(shown.max())))
    return stored
