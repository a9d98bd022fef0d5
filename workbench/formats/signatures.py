"""Tells an image's format from its first bytes."""

import re
import struct
from typing import Literal, TypeAlias

Format: TypeAlias = Literal[
    "DICOM", "TIFF", "PNG", "JPEG", "JPEG 2000", "BMP", "GIF", "WebP", "PNM", "NumPy", "HIS", "FITS"
]
HEAD_BYTES = 1024

_SIGNATURES: dict[Format, bytes] = {
    "DICOM": rb".{128}DICM",  # first, since a DICOM preamble may be a TIFF header
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "JPEG 2000": rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ",
    "BMP": rb"BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "GIF": rb"GIF8[79]a",
    "WebP": rb"RIFF.{4}WEBP",
    "PNM": rb"P[1-6](?:\s|#[^\r\n]*+)++(?:\d++[\s#]|\Z)",
    "NumPy": rb"\x93NUMPY|PK\x03\x04.{26}[^\0]{1,200}?\.npy",
    "HIS": rb"\0\x70[\x44\x64]\0",
    "FITS": rb"SIMPLE  = +[TF]",
}


def recognise(head: bytes) -> Format | None:
    """The format of a file that starts with these `HEAD_BYTES` bytes, if it is one we read."""
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    return "DICOM" if _is_bare_dicom(head, "<") or _is_bare_dicom(head, ">") else None


def _is_bare_dicom(head: bytes, order: str) -> bool:
    """Without a preamble, DICOM shows only as rising tags of its first groups, end to end."""
    position, previous = 0, (-1, -1)
    for count in range(3):
        if position + 12 > len(head):
            return False
        group, element, length = struct.unpack_from(order + "HHI", head, position)
        if group not in ((0, 2, 8) if count == 0 else range(0x30)) or (group, element) <= previous:
            return False
        kind = head[position + 4 : position + 6]
        if kind in (b"OB", b"SQ", b"UN"):
            length = 4 + struct.unpack_from(order + "I", head, position + 8)[0]
        elif kind.isalpha() and kind.isupper():
            (length,) = struct.unpack_from(order + "H", head, position + 6)
        if count and length >= 0xFFFFFFFF:  # a sequence of undefined length
            return True
        position, previous = position + 8 + length, (group, element)
    return True
