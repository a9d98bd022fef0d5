"""From a part and its defects to the image that a scanner or a camera gives, and its true mask."""

import cv2
import numpy as np

from training import defects as flaws
from training import parts
from training.canvas import SIDE, Canvas, blur, hypot
from workbench.algorithms.detector.filling import filled

_VISIBLE = 0.5
"""In deviations. What clipping or a flat stretch of the film's curve hides is no defect."""
_PLAIN, _FAINT_SHARE, _DEEP_SHARE = 2.8, 0.5, 0.12
"""A defect ends at this many deviations, but within these shares of its own depth nearby."""
_NEARBY = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (11, 11))


def radiograph(random: np.random.Generator, part: str) -> tuple[np.ndarray, np.ndarray]:
    """Grey levels in which defects are dark, and where those are."""
    canvas = Canvas(random)
    grain = canvas.size(0.3, 1) if canvas.chance(0.45) else 1
    defects = flaws.Defects(canvas, canvas.size(0.6, 1.9), grain, 15 if part == "weld" else 10)
    flawed = canvas.chance(0.85)
    if part == "weld":
        thickness, lines = parts.weld(canvas)
        thickness = blur(thickness, 0.7)
        if flawed:
            flaws.in_weld(defects, lines)
    else:
        thickness = parts.casting(canvas)
        if flawed:
            flaws.in_casting(defects, thickness)
    sound, image, gain = _develop(canvas, thickness, defects.depth, part)
    mask = _outline((sound - image) / (grain * gain.clip(0.7)))
    image = image / grain + _grain(canvas) * gain + _blemishes(canvas)
    if part == "weld" and canvas.chance(0.15):  # what lies outside the region is filled in
        known = canvas.sign() * canvas.across < canvas.between(20, 90)
        image, mask = filled(image, known), mask & known
    return _scan(canvas, image, part), mask


def _outline(depth: np.ndarray) -> np.ndarray:
    depth = blur(depth, 0.6)
    peak = cv2.dilate(depth, _NEARBY)
    return depth > np.maximum(np.clip(_PLAIN, _DEEP_SHARE * peak, _FAINT_SHARE * peak), _VISIBLE)


def _blemishes(canvas: Canvas) -> np.ndarray:
    """Of the film or the screen. Dust and scratches are sharper than anything in the part."""
    marks = canvas.blank()
    for _ in canvas.times(1.5):
        x, y = canvas.point().astype(int)
        if canvas.chance(0.5):
            marks[y : y + 1, x : x + canvas.random.integers(1, 3)] -= canvas.size(4, 25)
        else:
            marks[y : y + 2, x : x + canvas.random.integers(1, 4)] += canvas.size(4, 80)
    if canvas.chance(0.06):
        ends = np.array([canvas.point(), canvas.point()])
        marks += canvas.line(ends, [1], [1]) * canvas.size(2, 25)
    clumps = canvas.blank()  # real grain has more of them than a normal distribution does
    for _ in canvas.times(canvas.size(0.5, 8)):
        clumps[tuple(canvas.point().astype(int))] += canvas.between(-70, 35)
    return blur(marks, canvas.size(0.4, 0.7)) + blur(clumps, canvas.size(1.4, 2.2))


def _develop(canvas: Canvas, thickness: np.ndarray, depth: np.ndarray, part: str):
    """The film's curve: it may bend, and may end in a clear or a black plateau."""
    low, middle, high = np.percentile(thickness[::6, ::6], [2, 50, 98]).tolist()
    bend = canvas.between(-1.2, 1.2) / max(high - low, 60)
    odds = 0.12 if part == "weld" else 0.4
    floor = canvas.between(low, middle) - 5 if canvas.chance(odds) else -1e4
    ceiling = canvas.between(middle, high) + 5 if canvas.chance(odds) else 1e4
    knee = canvas.size(0.5, 8)

    def curve(values: np.ndarray) -> np.ndarray:
        over, under = ceiling - values, values - floor
        values = values + (hypot(under, knee) - under) / 2 - (hypot(over, knee) - over) / 2
        return np.expm1(((values - middle) * bend).clip(-3, 3)) / bend

    sound = curve(thickness)
    gain = (curve(thickness + 1) - sound).clip(canvas.size(0.02, 0.8), 2) ** canvas.between(0.3, 1)
    return sound, curve(thickness - depth), gain


def _grain(canvas: Canvas) -> np.ndarray:
    """Of deviation 1 once it is lightly smoothed. Cameras smear it along their rows."""
    white = canvas.random.standard_normal((SIDE, SIDE), np.float32)
    size = canvas.size(0.35, 1.3)
    grain = cv2.GaussianBlur(white, (0, 0), size * canvas.size(0.75, 1.5), sigmaY=size)
    grain += canvas.clouds(canvas.size(2, 5)) * grain.std() * canvas.size(0.03, 0.4)
    return grain / blur(grain, 0.7).std()


def _scan(canvas: Canvas, image: np.ndarray, part: str) -> np.ndarray:
    for shape in ((SIDE, 1), (1, SIDE)):
        if canvas.chance(0.3):  # banding, and now and then a bad element of the scanner's line
            bands = canvas.random.standard_normal(shape, np.float32) * canvas.size(0.1, 0.7)
            bands.flat[canvas.random.integers(SIDE)] += canvas.between(-7, 7)
            image = image + blur(bands, canvas.size(0.4, 1.5))
    if part == "weld" and canvas.chance(0.2):  # a scanner's odd and even lines differ in the light
        light = (image - image.min()) / max(float(np.ptp(image)), 1)
        lines = np.cos(canvas.y * canvas.between(1.9, 3.14)) * (1 + canvas.clouds(12) / 3)
        image = image + lines * light ** canvas.size(0.5, 3) * canvas.size(0.5, 7)
    if part == "casting" and canvas.chance(0.25):  # the two fields of a moving video frame
        image[::2] = np.roll(image[::2], canvas.random.integers(1, 4), axis=1)
    image = (image - image.min()) * canvas.size(0.35, 3.5)
    if image.max() < 250 and canvas.chance(0.4):
        quality = [cv2.IMWRITE_JPEG_QUALITY, int(canvas.between(70, 96))]
        coded = cv2.imencode(".jpg", np.rint(image).astype(np.uint8), quality)[1]
        return cv2.imdecode(coded, cv2.IMREAD_GRAYSCALE).astype(np.float32)
    return np.rint(image).astype(np.float32)
