"""The films on which inputs are tried: 128 x 96, with the defects A and B."""

from pathlib import Path

import numpy as np

from tests.films import load, save

Y, X = np.mgrid[:96, :128]


def box(left, right, top, bottom):
    return (left <= X) & (right >= X) & (top <= Y) & (bottom >= Y)


A, B, C = box(24, 55, 16, 39), box(72, 103, 48, 79), box(20, 50, 60, 80)
BORDER = ~box(16, 111, 8, 87)
TRIANGLE = (X >= 20) & (Y >= 10) & (X + Y + 1 < 110)
RIPPLE = (X + 2 * Y) % 5


def film(defects=A | B):
    return (np.where(defects, 60, 200) + RIPPLE).astype(np.uint8)


DEEP = (np.where(A | B, 2400, 3000) + RIPPLE).astype(np.uint16)


def put(name, data):
    """Bytes, text or pixels as a file in the test's folder."""
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(data, np.ndarray):
        return save(path, data)
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def scored(workbench, defects, reference, *flags):
    """The reference's Dice on a film with just these defects, and what was said of it."""
    given = put("film.png", film(defects)), "--methods", "otsu", "--reference", reference
    ended = workbench("compare", *given, "--json", *flags)
    return ended.json["methods"][0]["dice"], ended.err


def masked(workbench, path, *flags):
    """Otsu's mask, and what was said of it."""
    ended = workbench("mask", path, "-o", "mask.png", *flags)
    assert ended.status == 0, ended.err
    return load("mask.png") > 0, ended.err
