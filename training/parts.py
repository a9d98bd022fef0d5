"""Sound parts, as the thickness that a ray passes through, in deviations of the grain."""

import numpy as np

from training.canvas import SIDE, Canvas, blur, hypot


def weld(canvas: Canvas) -> tuple[np.ndarray, list[np.ndarray]]:
    """The thickness, and the distance from each toe and from the weld's middle."""
    across = canvas.across + canvas.between(-70, 70) + canvas.wander(200) * canvas.size(0.5, 10)
    thickness = canvas.clouds(150) * canvas.size(0.5, 12)
    thickness += canvas.along * canvas.between(-0.08, 0.08)
    half_width, lines = canvas.size(14, 170), [across]
    if canvas.chance(0.25):
        step = np.tanh((across + canvas.between(-1, 1) * half_width) / canvas.size(2, 40))
        thickness += canvas.sign() * canvas.size(5, 60) * step
    for number in range(canvas.random.integers(1, 5) if canvas.chance(0.93) else 0):
        own = half_width * (canvas.between(0.2, 0.8) if number else 1)
        offset = across + (canvas.between(-1, 1) * (half_width - own / 2) if number else 0)
        offset = offset + canvas.wander(canvas.size(12, 90)) * canvas.size(0.2, 3.5)
        own = own * (1 + canvas.wander(canvas.size(15, 120)) * canvas.size(0.01, 0.1)).clip(0.4)
        thickness += _bead(canvas, offset, own) * (0.5 if number else 1)
        lines += [] if number else [offset - own, offset + own]
    for toe in lines[1:]:
        if canvas.chance(0.55):  # a sound toe is often a shallow valley
            width = canvas.size(4, 25)
            valley = np.exp(-((toe / width) ** 2)) * (1 + 0.4 * canvas.wander(canvas.size(20, 100)))
            thickness -= valley * canvas.size(0.25, 1.1) * width**0.8
    if canvas.chance(0.3):
        thickness += _puddles(canvas, across, half_width)
    rough = 1 + canvas.chance(0.3) * np.tanh(canvas.sign() * (np.abs(across) - half_width) / 9) / 2
    for scale in (canvas.size(3, 8), canvas.size(8, 20), canvas.size(20, 60)):
        thickness += canvas.clouds(scale) * rough * canvas.size(0.025, 0.2) * scale**0.8
    return thickness + _furniture(canvas), lines


def _bead(canvas: Canvas, offset: np.ndarray, half_width: np.ndarray) -> np.ndarray:
    """One pass of weld metal, with the ripples that the pool left as it froze."""
    share = offset / half_width
    crown = (1 - share * share).clip(0) ** canvas.between(0.5, 1.8)
    height = canvas.size(6, 130) * (
        1 + canvas.wander(canvas.size(30, 150)) * canvas.size(0.02, 0.2)
    )
    bead = blur(crown * height, canvas.size(0.8, 6))
    if canvas.chance(0.7):
        period = canvas.size(5, 70)
        phase = canvas.along + canvas.between(-1.3, 1.3) * offset * share.clip(-1.5, 1.5)
        phase = (phase + canvas.clouds(3 * period) * period * canvas.between(0.1, 0.5)) / period
        ripple = np.sin(2 * np.pi * phase) + canvas.between(0, 0.5) * np.sin(4 * np.pi * phase)
        strength = canvas.size(0.02, 0.14) * period * (1 + 0.5 * canvas.clouds(2 * period))
        bead += ripple * strength * np.minimum(3 * crown, 1)
    return bead


def _puddles(canvas: Canvas, across: np.ndarray, half_width: float) -> np.ndarray:
    """A cap or a root that was welded by hand is lumpy, with soft gaps between the lumps."""
    size = canvas.size(9, 45)
    lumps = canvas.clouds(size) + canvas.clouds(2.5 * size) + canvas.between(-0.5, 1.5)
    within = (1.2 - (across / (half_width * canvas.between(0.4, 1))) ** 2).clip(0, 1)
    lumps = blur(lumps.clip(0) * within, canvas.size(1.5, 4))
    return lumps * size * canvas.size(0.08, 0.45)


def _furniture(canvas: Canvas) -> np.ndarray:
    """Wires, spatter, lead letters, and the edges of screens and of the film."""
    added = canvas.blank()
    if canvas.chance(0.2):
        angle = canvas.angle + np.pi / 2 + canvas.between(-0.15, 0.15)
        _, across = canvas.turned(canvas.point(), angle)
        pitch, radius, height = canvas.size(14, 120), canvas.size(0.8, 4), canvas.size(2, 30)
        added += height * (1 - ((across % pitch - pitch / 2) / radius) ** 2).clip(0) ** 0.5
    for _ in canvas.times(0.5):
        along, across = canvas.turned(canvas.point(), 0)
        radius = canvas.size(1.5, 14)
        added += canvas.size(3, 35) * (1 - (along**2 + across**2) / radius**2).clip(0) ** 0.5
    if canvas.chance(0.1):
        letters = canvas.lettering(canvas.size(25, 110), int(canvas.size(3, 12)))
        added += blur(letters, canvas.size(0.8, 3)) * canvas.size(20, 250)
    for _ in canvas.times(0.25):
        angle = canvas.random.integers(4) * np.pi / 2 + canvas.random.normal(0, 0.03)
        _, across = canvas.turned(canvas.point(), angle)
        added += canvas.sign() * canvas.size(3, 200) * (1 + np.tanh(across / canvas.size(0.7, 9)))
    if canvas.chance(0.15):  # an image is often cut on the film's very edge
        _, across = canvas.turned(
            (canvas.between(0, 12), SIDE / 2), canvas.random.normal(1.57, 0.02)
        )
        edge = np.exp(-((across / canvas.size(1, 8)) ** 2)) if canvas.chance(0.3) else 0
        added += canvas.sign() * canvas.size(5, 150) * (np.tanh(across / canvas.size(1, 8)) + edge)
    return added


def casting(canvas: Canvas) -> np.ndarray:
    """Walls, ribs, bosses, pockets and bores, seen through one another."""
    thickness = canvas.clouds(160) * canvas.size(1, 30)
    for _ in range(canvas.random.integers(1, 8)):
        inside, size = _feature(canvas)
        edge = min(canvas.size(0.6, 25), size)
        if canvas.chance(0.5):
            profile = (inside / (3 * edge)).clip(0, 1)
            profile = np.sqrt(profile * (2 - profile)) if canvas.chance(0.5) else profile
        else:
            profile = (1 + np.tanh(inside / edge)) / 2
        # A small, faint pocket could not be told from a void.
        thickness += canvas.sign() * canvas.size(60 if size < 22 else 4, 220) * profile
    for _ in canvas.times(0.3):  # dense inclusions, and dirt on the screen
        along, across = canvas.turned(canvas.point(), 0)
        radius = canvas.size(1.5, 8)
        thickness += canvas.size(4, 40) * (1 - (along**2 + across**2) / radius**2).clip(0)
    if canvas.chance(0.08):
        along, across = canvas.turned(canvas.point(), canvas.between(0, np.pi))
        pitch, within = canvas.between(8, 24), _feature(canvas)[0] > 0
        wires = np.maximum(np.cos(2 * np.pi * along / pitch), np.cos(2 * np.pi * across / pitch))
        thickness += (wires.clip(0) ** 2 - 0.8) * within * canvas.size(10, 90)
    if canvas.chance(0.12):
        letters = canvas.lettering(canvas.size(14, 60), int(canvas.size(1.5, 5)))
        thickness += blur(letters, canvas.size(1, 2.5)) * canvas.size(2, 14)
    for scale in (canvas.size(3, 10), canvas.size(10, 50)):
        thickness += canvas.clouds(scale) * canvas.size(0.01, 0.07) * scale**0.8
    return blur(thickness, canvas.size(0.5, 2))


def _feature(canvas: Canvas) -> tuple[np.ndarray, float]:
    """How far each pixel lies inside one of the part's regular shapes, and how wide that is."""
    kind = canvas.random.integers(6)
    along, across = canvas.turned(canvas.point(20), canvas.between(0, np.pi))
    if kind == 0:  # a bore or a boss
        radius, squash = canvas.size(7, 110), canvas.between(0.55, 1)
        inside = radius - hypot(along * squash, across)
        if canvas.chance(0.5):
            return inside, radius
        collar = radius * canvas.between(0.3, 0.9)
        return np.minimum(inside + collar, np.maximum(inside, collar / 4)), radius
    if kind == 1:  # a pocket with round corners
        width, length, corner = canvas.size(8, 80), canvas.size(20, 160), canvas.between(0.2, 1)
        taper = 1 + along * canvas.between(-0.4, 0.4) / length
        corner *= min(width, length)
        beyond = np.abs(along) - length + corner, np.abs(across) - width * taper + corner
        outside = hypot(beyond[0].clip(0), beyond[1].clip(0)) + np.maximum(*beyond).clip(None, 0)
        return corner - outside, min(width, length)
    if kind == 2:  # the wedge between two spokes
        opening, corner = canvas.between(0.1, 1.2), canvas.size(2, 25)
        return (along * opening - hypot(across, corner)) / (1 + opening**2) ** 0.5, SIDE
    radius = canvas.size(70, 3000)
    arc = hypot(along, across + radius) - radius
    return (arc, SIDE) if kind == 3 else (canvas.size(1.5, 45) - np.abs(arc), SIDE)
