"""A square of generated radiograph, and the random shapes that are drawn on it."""

import cv2
import numpy as np

SIDE = 192


def blur(values: np.ndarray, sigma: float) -> np.ndarray:
    if sigma < 5:
        return cv2.GaussianBlur(values, (0, 0), max(sigma, 0.05))
    small = cv2.resize(values, None, None, 0.25, 0.25, cv2.INTER_AREA)
    smooth = cv2.GaussianBlur(small, (0, 0), sigma / 4)
    return cv2.resize(smooth, values.shape[::-1], interpolation=cv2.INTER_CUBIC)


def hypot(one, other) -> np.ndarray:
    """NumPy's own guards against overflow, at ten times the cost."""
    return np.sqrt(one * one + other * other)


class Canvas:
    """`along` and `across` are coordinates from its middle, turned to the part's own axis."""

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.y, self.x = np.mgrid[:SIDE, :SIDE].astype(np.float32)
        upright = random.integers(4) * np.pi / 2 + random.normal(0, 0.04)
        self.angle = float(upright if self.chance(0.6) else self.between(0, 2 * np.pi))
        self.along, self.across = self.turned((SIDE / 2, SIDE / 2), self.angle)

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

    def blank(self) -> np.ndarray:
        return np.zeros((SIDE, SIDE), np.float32)

    def turned(self, origin, angle: float) -> tuple[np.ndarray, np.ndarray]:
        x, y = self.x - float(origin[0]), self.y - float(origin[1])
        cosine, sine = float(np.cos(angle)), float(np.sin(angle))
        return x * cosine + y * sine, y * cosine - x * sine

    def clouds(self, scale: float) -> np.ndarray:
        """Smooth noise of deviation about 1, whose lumps are `scale` pixels apart."""
        cells = int(SIDE / scale) + 3
        coarse = self.random.standard_normal((cells, cells), np.float32)
        side = max(SIDE, round(cells * scale))
        return cv2.resize(coarse, (side, side), interpolation=cv2.INTER_CUBIC)[:SIDE, :SIDE]

    def wander(self, scale: float) -> np.ndarray:
        """The same, but changing only along the part's axis."""
        knots = self.random.standard_normal((1, int(2 * SIDE / scale) + 4), np.float32)
        curve = cv2.resize(knots, (2 * SIDE, 1), interpolation=cv2.INTER_CUBIC)
        return cv2.remap(curve, self.along + SIDE, self.blank(), cv2.INTER_LINEAR)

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
