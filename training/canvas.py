"""A square of generated radiograph, and the random shapes that are drawn on it."""

import cv2
import numpy as np

SIDE = 192
_FINE = 4
"""Samples to a pixel, of a curve along the part."""


def blur(values: np.ndarray, sigma: float) -> np.ndarray:
    if sigma < 5:
        return cv2.GaussianBlur(values, (0, 0), max(sigma, 0.05))
    small = cv2.resize(values, None, None, 0.25, 0.25, cv2.INTER_AREA)
    smooth = cv2.GaussianBlur(small, (0, 0), sigma / 4)
    return cv2.resize(smooth, values.shape[::-1], interpolation=cv2.INTER_CUBIC)


def hypot(one, other) -> np.ndarray:
    """NumPy's own guards against overflow, at ten times the cost."""
    return np.sqrt(one * one + other * other)


def _cubic(length: int, pitch: float) -> np.ndarray:
    """Each sample's weights on knots that lie `pitch` apart."""
    places = np.arange(length, dtype=np.float32) / np.float32(pitch) + 1.5
    far = np.abs(places[:, None] - np.arange(int(places[-1]) + 3, dtype=np.float32))
    near = (1 - far).clip(0)
    far = (2 - far).clip(0)
    return (far * far * far - 4 * near * near * near) / 4.5


class Canvas:
    """`along` and `across` are coordinates from its middle, turned to the part's own axis."""

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.y, self.x = np.mgrid[:SIDE, :SIDE].astype(np.float32)
        upright = random.integers(4) * np.pi / 2 + random.normal(0, 0.04)
        self.angle = float(upright if self.chance(0.6) else self.between(0, 2 * np.pi))
        self.along, self.across = self.turned((SIDE / 2, SIDE / 2), self.angle)
        self._place = ((self.along + SIDE) * _FINE).astype(np.intp)

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def between(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def size(self, low: float, high: float) -> float:
        """Each doubling is as likely as any other."""
        return float(np.exp(self.between(np.log(low), np.log(high))))

    def sign(self) -> int:
        return 1 if self.chance(0.5) else -1

    def times(self, mean: float) -> range:
        return range(self.random.poisson(mean))

    def point(self, beyond: float = 0) -> np.ndarray:
        return self.random.uniform(-beyond, SIDE + beyond, 2)

    def point_on(self, weights: np.ndarray) -> np.ndarray:
        """A point that is the likelier, the greater its weight."""
        sums = weights[::2, ::2].cumsum(dtype=float)
        row, column = divmod(int(sums.searchsorted(self.between(0, sums[-1]))), SIDE // 2)
        return np.array([2 * column, 2 * row]) + self.random.random(2)

    def blank(self) -> np.ndarray:
        return np.zeros((SIDE, SIDE), np.float32)

    def turned(self, origin, angle: float) -> tuple[np.ndarray, np.ndarray]:
        x, y = self.x - float(origin[0]), self.y - float(origin[1])
        cosine, sine = float(np.cos(angle)), float(np.sin(angle))
        return x * cosine + y * sine, y * cosine - x * sine

    def clouds(self, scale: float) -> np.ndarray:
        """Smooth noise of deviation about 1, whose lumps are `scale` pixels apart."""
        spread = _cubic(SIDE, scale)
        return spread @ self.random.standard_normal((spread.shape[1],) * 2, np.float32) @ spread.T

    def wander(self, scale: float) -> np.ndarray:
        """The same, but changing only along the part's axis."""
        spread = _cubic(2 * SIDE * _FINE, scale * _FINE)
        return (spread @ self.random.standard_normal(spread.shape[1], np.float32)).take(self._place)

    def drift(self, steps: int, scale: float) -> np.ndarray:
        """A smooth random sequence of deviation about 1."""
        noise = self.random.standard_normal((1, steps), np.float32)
        return cv2.GaussianBlur(noise, (0, 0), scale)[0] * (3.5 * scale) ** 0.5

    def path(self, steps: int, heading: float) -> np.ndarray:
        """Points four pixels apart, which bend and zigzag about a heading."""
        turns = heading + self.drift(steps, 5) * self.between(0.03, 0.35)
        turns += self.drift(steps, 0.6) * self.between(0.05, 0.4)
        return 4 * np.column_stack([np.cos(turns), np.sin(turns)]).cumsum(axis=0)

    def line(self, points: np.ndarray, widths, depths) -> np.ndarray:
        drawn = np.zeros((SIDE, SIDE), np.uint8)
        places = np.rint(points * 8).astype(int).tolist()
        for start, end, width, depth in zip(places, places[1:], widths, depths, strict=False):
            cv2.line(drawn, start, end, int(255 * depth), max(1, round(width)), cv2.LINE_AA, 3)
        return drawn * np.float32(1 / 255)

    def lettering(self, height: float, weight: int) -> np.ndarray:
        drawn = np.zeros((SIDE, SIDE), np.uint8)
        text = "".join(self.random.choice(list("0123456789ABDEFJNOPQR-"), 6))
        corner = (self.point() - (SIDE / 3, 0)).astype(int).tolist()
        cv2.putText(drawn, text, corner, cv2.FONT_HERSHEY_SIMPLEX, height / 22, 255, weight)
        if weight > 2:
            drawn = cv2.dilate(
                drawn, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (weight, weight))
            )
        return np.rot90(drawn, self.random.integers(4)) * np.float32(1 / 255)
