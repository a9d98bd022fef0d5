"""Lead letters for the generated films, as strokes."""

from itertools import pairwise

import numpy as np

from workbench.algorithms.arrays import Floats, Point

_STROKES = {
    # Each pair of digits is a point on a grid 4 wide and 8 high, and a space lifts the pen.
    "0": "103041473818070110",
    "1": "022028",
    "2": "01103041430848",
    "3": "0110304143341434454738180707",
    "4": "38300545",
    "5": "400003334447381807",
    "6": "30100107183847453404",
    "7": "004018",
    "8": "1030414334140301101405071838474534",
    "9": "1838474130100103144444",
    "-": "1434",
    "E": "40000848 0434",
    "F": "400008 0434",
    "G": "41301001071838474525",
    "W": "0018233840",
    "X": "0048 4008",
    " ": "",
}


def write(thickness: Floats, text: str, corner: Point, height: float, lead: float) -> None:
    """Lay letters `height` pixels high, each a little out of line, as they are by hand."""
    unit, margin = height / 8, round(height / 6) + 3
    for place, letter in enumerate(text):
        left = round(corner[0] + place * height * 0.85) - margin
        top = round(corner[1] + 0.06 * height * np.sin(place * 2.4)) - margin
        box = thickness[
            top : top + round(height) + 2 * margin, left : left + round(height) + margin
        ]
        y, x = np.indices(box.shape, np.float32) - margin
        distance = np.full(box.shape, np.inf, np.float32)
        for stroke in _STROKES[letter].split():
            points = np.array([*stroke], np.float32).reshape(-1, 2) * unit
            for (x0, y0), (x1, y1) in pairwise(points.tolist()):
                dx, dy = x1 - x0, y1 - y0
                share = (((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy + 1e-6)).clip(0, 1)
                distance = np.minimum(distance, np.hypot(x - x0 - share * dx, y - y0 - share * dy))
        box += lead * ((0.09 * height - distance) / 3 + 0.5).clip(0, 1)
