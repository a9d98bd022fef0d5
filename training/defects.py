"""Defects, as the thickness that they take away, each with the outline that counts as its own."""

import cv2
import numpy as np

from training.canvas import SIDE, Canvas, blur, hypot

_RIM = 0.2
"""A defect ends where it has this share of its own depth nearby."""
_NEARBY = np.ones((11, 11), np.uint8)


class Defects:
    def __init__(self, canvas: Canvas, unsharpness: float, grain: float) -> None:
        """Depths are in the part's units, in which the `grain` has that deviation."""
        self.canvas, self._unsharpness, self._grain = canvas, unsharpness, grain
        self.depth, self.outline = canvas.blank(), np.zeros((SIDE, SIDE), bool)

    def _add(self, shape: np.ndarray, depth: float) -> None:
        shape = blur(shape, self._unsharpness)
        shape *= 1 / max(float(shape.max()), 0.2)
        self.depth += depth * shape
        self.outline |= shape > np.maximum(_RIM * cv2.dilate(shape, _NEARBY), 0.07)

    def pores(self, count: int, spread: float, largest: float, long: float = 0.3) -> None:
        """One pore, a cluster, or a row of worm holes."""
        canvas, depth, outline = self.canvas, self.canvas.blank(), self.canvas.blank()
        centre, usual, per_pixel = canvas.point(), canvas.size(1.6, largest), canvas.size(0.4, 9)
        drawn_out, angle = canvas.chance(long), canvas.between(0, np.pi)
        for _ in range(count):
            x, y = centre + canvas.random.normal(0, spread, 2)
            radius = max(usual * canvas.size(0.55, 1.5), 1.3)
            length = radius * (canvas.size(1.3, 5) if drawn_out else canvas.size(1, 1.4))
            box = tuple(
                slice(max(0, int(at - length - 2)), max(0, int(at + length + 3))) for at in (y, x)
            )
            turn = angle + canvas.between(-0.3, 0.3)
            dx, dy, cosine, sine = canvas.x[box] - x, canvas.y[box] - y, np.cos(turn), np.sin(turn)
            inside = (
                1
                - ((dx * cosine + dy * sine) / length) ** 2
                - ((dy * cosine - dx * sine) / radius) ** 2
            )
            shape = inside.clip(0) ** canvas.between(0.4, 1.1)
            faintest = 2.2 + 8 * self._grain / (radius * length) ** 0.5
            depth[box] += shape * max(per_pixel * radius * canvas.size(0.6, 1.5), faintest)
            outline[box] = np.maximum(outline[box], shape)
        self.depth += blur(depth, self._unsharpness)
        self.outline |= blur(outline, self._unsharpness) > _RIM

    def cavity(self, largest: float, longest: float) -> None:
        """Slag, shrinkage or a burn-through: ragged, and uneven within."""
        canvas, width = self.canvas, self.canvas.size(3, largest)
        angle = canvas.angle if canvas.chance(0.6) else canvas.between(0, np.pi)
        along, across = canvas.turned(canvas.point(), angle + canvas.between(-0.2, 0.2))
        inside = 1 - hypot(along / (width * canvas.size(1, longest)), across / width)
        inside += canvas.clouds(1.5 * width) * canvas.between(0.05, 0.25) * (inside > -1)
        inside += canvas.clouds(max(3, width / 2)) * canvas.between(0, 0.13)
        shape = (inside * canvas.size(1.2, 5)).clip(0, 1) ** 0.8
        shape *= (1 + canvas.clouds(max(4, width)) * canvas.between(0, 0.3)).clip(0.3)
        self._add(shape, canvas.size(4.5 + 8 / width + width / 4, 50 + 4 * width))

    def crack(self, start: np.ndarray | None = None, heading: float | None = None) -> None:
        """It wanders, opens and closes, fades at its tips, and may branch."""
        canvas, branch = self.canvas, start is not None
        if heading is None:
            heading = canvas.angle + canvas.random.choice([0, 0, np.pi / 2, canvas.between(0, 3)])
        steps = int(canvas.size(5, 14 if branch else 90))

        def drift(scale: float) -> np.ndarray:
            noise = canvas.random.standard_normal((1, steps), np.float32)
            return cv2.GaussianBlur(noise, (0, 0), scale)[0] * (3.5 * scale) ** 0.5

        turns = (
            heading + drift(5) * canvas.between(0.03, 0.35) + drift(0.6) * canvas.between(0.05, 0.4)
        )
        points = 4 * np.column_stack([np.cos(turns), np.sin(turns)]).cumsum(axis=0)
        points += start - points[0] if branch else canvas.point() - points[steps // 2]
        taper = np.sin(np.linspace(0.25, np.pi - 0.25, steps)) ** 0.6
        opening = taper * np.exp(drift(3) * canvas.between(0.1, 0.45))
        width = canvas.size(1, 3) if canvas.chance(0.75) or branch else canvas.size(3, 15)
        shape = canvas.line(points, width * opening, opening / opening.max())
        faintest = 1.4 + width / 2 + 14 / steps**0.7
        self._add(blur(shape, 0.4 + width / 5), canvas.size(faintest, 6 + 13 * width))
        for _ in canvas.times(0 if branch else 0.6):
            self.crack(points[canvas.random.integers(steps)], heading + canvas.between(-1, 1))

    def groove(self, distance: np.ndarray, widest: float, faintest: float) -> None:
        """Lack of penetration or of fusion, or undercut: it follows a line of the weld."""
        canvas, width = self.canvas, self.canvas.size(0.9, widest)
        widths = width * (1 + canvas.wander(canvas.size(8, 60)) * canvas.between(0.03, 0.35)).clip(
            0.2
        )
        share = (distance + canvas.wander(canvas.size(10, 80)) * canvas.size(0.1, 1.5)) / widths
        profile = (1 - share * share).clip(0) ** canvas.between(0.3, 1.2)
        if canvas.chance(0.3):
            profile *= (1 + canvas.sign() * share).clip(0) / 1.3
        present = canvas.wander(canvas.size(25, 200)) * 0.5 + canvas.between(0.1, 1.2)
        self._add(profile * present.clip(0, 1), canvas.size(faintest + width, 20 + 7 * width))


def in_weld(defects: Defects, lines: list[np.ndarray]) -> None:
    canvas = defects.canvas
    for _ in canvas.times(1.1):
        defects.pores(1, 0, 14)
    for _ in canvas.times(0.35):
        defects.pores(int(canvas.size(3, 45)), canvas.size(10, 60), 5)
    for _ in canvas.times(0.4):
        defects.cavity(32, 5)
    for _ in canvas.times(0.6):
        defects.crack()
    for _ in canvas.times(0.3):
        defects.groove(lines[0] + canvas.random.normal(0, 8), 16, 2.2)
    for toe in lines[1:]:
        if canvas.chance(0.07):
            defects.groove(toe, 7, 10)


def in_casting(defects: Defects) -> None:
    canvas = defects.canvas
    for _ in canvas.times(3.5):
        defects.pores(1, 0, 8, 0.08)
    for _ in canvas.times(0.25):
        defects.pores(int(canvas.size(3, 12)), canvas.size(6, 30), 4, 0.2)
    for _ in canvas.times(0.4):
        defects.cavity(13, 2.5)
