"""What a DICOM file's stored grey values mean: padding, the modality's mapping, the window."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from pydicom import Dataset

from workbench.algorithms.arrays import Mask, Pixels
from workbench.formats.readers.dicom_values import Scopes, number, numbers
from workbench.formats.readers.source import Refusal
from workbench.formats.readers.stored import Stored

_VISIBLE = 0.005
"""A display table counts as black, or as white, within this share of its ends."""


def with_grey_values(stored: Stored, scopes: Scopes, order: str) -> Stored:
    """`order` is the file's byte order, as numpy writes it."""
    stored = replace(stored, padding=_padding(stored, scopes))
    signed = stored.pixels.dtype.kind == "i"
    if (item := _first_item(scopes, "ModalityLUTSequence")) is not None:
        stored, signed = stored.mapped(*_table(item, order, signed)), False
    else:
        rescale = number(scopes, "RescaleSlope") or 1.0, number(scopes, "RescaleIntercept")
        stored, signed = replace(stored, rescale=rescale), signed or min(rescale) < 0
    return replace(stored, window=_window(stored, scopes) or _table_window(scopes, order, signed))


def _padding(stored: Stored, scopes: Scopes) -> Mask | None:
    pixels = stored.pixels
    kind = {"float32": "Float", "float64": "DoubleFloat"}.get(pixels.dtype.name, "")
    ends = [
        *numbers(scopes, f"{kind}PixelPaddingValue")[:1],
        *numbers(scopes, f"{kind}PixelPaddingRangeLimit")[:1],
    ]
    if not numbers(scopes, f"{kind}PixelPaddingValue"):
        return None
    if not kind and pixels.itemsize <= 2:  # writers mistake the field's sign
        ends = [_word(end, pixels.dtype.kind == "i") for end in ends]
    padding = (pixels >= min(ends)) & (pixels <= max(ends))
    return padding.reshape(pixels.shape[:2])


def _word(value: float, signed: bool) -> int:
    """The same 16 bits, read with or without a sign."""
    return (int(value) + 32768 * signed) % 65536 - 32768 * signed


def _first_item(scopes: Scopes, keyword: str) -> Dataset | None:
    return next((items[0] for scope in scopes if (items := scope.get(keyword))), None)


def _table(item: Dataset, order: str, signed: bool) -> tuple[Pixels, int]:
    """The entries, and the value that the first is for."""
    if "LUTDescriptor" not in item or not item.get("LUTData"):
        raise Refusal("its look-up table is incomplete")
    count, first, bits = item.LUTDescriptor
    count, data = _word(count, False) or 65536, item.LUTData
    if not isinstance(data, bytes):
        data = np.array(data).astype(f"{order}u2").tobytes()
    packed = bits <= 8 and len(data) < 2 * count
    entries = np.frombuffer(data, np.uint8 if packed else f"{order}u2")
    if len(entries) < count:
        raise Refusal(f"its look-up table has {len(entries):,} of its {count:,} entries")
    return entries[:count].astype(np.uint16), _word(first, signed)


def _window(stored: Stored, scopes: Scopes) -> tuple[float, float] | None:
    centres, width = numbers(scopes, "WindowCenter"), number(scopes, "WindowWidth")
    if not centres or width <= 0:
        return None
    low, high = centres[0] - width / 2, centres[0] + width / 2
    # The standard's window ends one level short of that, which suits whole levels only.
    whole = stored.pixels.dtype.kind != "f" and abs(stored.rescale[0]) >= 1 and width > 1
    return low, high - 1 if whole else high


def _table_window(scopes: Scopes, order: str, signed: bool) -> tuple[float, float] | None:
    """The values between which a VOI table goes from black to white. It changes no pixel."""
    with suppress(Refusal, ValueError, TypeError, AttributeError):  # it is only for display
        if (item := _first_item(scopes, "VOILUTSequence")) is not None:
            entries, first = _table(item, order, signed)
            levels, slack = entries.astype(float), _VISIBLE * float(np.ptp(entries))
            start = np.flatnonzero(abs(levels - levels[0]) > slack).min() - 1
            stop = np.flatnonzero(abs(levels - levels[-1]) > slack).max() + 1
            return (float(first + start), float(first + stop)) if start < stop else None
    return None
