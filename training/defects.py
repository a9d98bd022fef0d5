"""Defects, as the thickness that they take away."""

from functools import partial

import numpy as np

from training.canvas import Canvas, blur, hypot


class Defects:
    def __init__(self, canvas: Canvas, unsharpness: float, grain: float, alone: float) -> None:
        """Depths are in the part's units, in which the `grain` has that deviation.

        A pore in a cluster has a radius x depth of 9 deviations or more, and one `alone` this.
        """
        self.canvas, self._unsharpness, self._grain = canvas, unsharpness, grain
        self._alone, self.depth = alone, canvas.blank()

    def _add(self, shape: np.ndarray, depth: float) -> None:
        shape = blur(shape, self._unsharpness)
        self.depth += shape * (depth / max(float(shape.max()), 0.2))

    def pores(self, centres: np.ndarray, largest: float, long: float = 0.3) -> None:
        """One pore, a cluster, or worm holes that all lean one way."""
        canvas, depth = self.canvas, self.canvas.blank()
        usual, per_pixel = canvas.size(1.6, largest), canvas.size(0.25, 9)
        drawn_out = canvas.chance(long)
        angle = canvas.angle + np.pi / 2 if canvas.chance(0.5) else canvas.between(0, np.pi)
        for x, y in centres.tolist():
            radius = max(usual * canvas.size(0.45, 1.5), 1.3)
            length = radius * (canvas.size(1.3, 5) if drawn_out else canvas.size(1, 1.4))
            box = tuple(
                slice(max(0, int(at - length - 2)), max(0, int(at + length + 3))) for at in (y, x)
            )
            turn = angle + canvas.between(-0.3, 0.3)
            dx, dy = canvas.x[box] - x, canvas.y[box] - y
            cosine, sine = float(np.cos(turn)), float(np.sin(turn))
            along, across = (dx * cosine + dy * sine) / length, (dy * cosine - dx * sine) / radius
            taper = 1 + along.clip(-1, 1) * canvas.between(-0.5, 0.5) * drawn_out
            shape = (1 - along**2 - (across / taper) ** 2).clip(0) ** canvas.between(0.4, 1.3)
            faintest = (
                1.6
                + (9 if len(centres) > 1 else self._alone) * self._grain / (radius * length) ** 0.5
            )
            depth[box] += shape * taper * max(per_pixel * radius * canvas.size(0.4, 1.5), faintest)
        self.depth += blur(depth, self._unsharpness)

    def cluster(
        self, most: int, spread: float, largest: float, long: float = 0.3, least: int = 3
    ) -> None:
        canvas = self.canvas
        scatter = canvas.random.normal(0, spread, (int(canvas.size(least, most)), 2))
        self.pores(canvas.point() + scatter, largest, long)

    def cavity(self, largest: float, longest: float, faintest_per_pixel: float) -> None:
        """Slag, shrinkage or a burn-through: ragged, and uneven within."""
        canvas, width = self.canvas, self.canvas.size(3, largest)
        angle = canvas.angle if canvas.chance(0.6) else canvas.between(0, np.pi)
        along, across = canvas.turned(canvas.point(), angle + canvas.between(-0.2, 0.2))
        inside = 1 - hypot(along / (width * canvas.size(1, longest)), across / width)
        inside += canvas.clouds(1.5 * width) * canvas.between(0.05, 0.25) * (inside > -1)
        inside += canvas.clouds(max(3, width / 2)) * canvas.between(0, 0.13)
        shape = (inside * canvas.size(1.2, 5)).clip(0, 1) ** 0.8
        shape *= (1 + canvas.clouds(max(4, width)) * canvas.between(0, 0.3)).clip(0.3)
        faintest = 2 + 8 / width + width * faintest_per_pixel
        self._add(shape, canvas.size(faintest, 50 + 4 * width))

    def hairline(self) -> None:
        """A long, tight crack that only its length tells from the grain."""
        canvas, steps = self.canvas, 70
        points = canvas.path(steps, canvas.angle + canvas.random.normal(0, 0.3))
        points += canvas.point(-30) - points[steps // 2]
        opening = np.exp(0.3 * canvas.drift(steps, 2) + np.linspace(0, canvas.between(0, 1), steps))
        shape = canvas.line(points, np.ones(steps), opening / opening.max())
        self._add(shape, canvas.size(1, 2.2) * self._grain * float(opening.max()))

    def crack(self, start: np.ndarray | None = None, heading: float | None = None) -> None:
        """It wanders, opens and closes, fades at its tips, and may branch."""
        canvas, branch = self.canvas, start is not None
        if heading is None:
            heading = canvas.angle + canvas.random.choice([0, 0, np.pi / 2, canvas.between(0, 3)])
        steps = int(canvas.size(5, 14) if branch else canvas.size(7, 110))
        points, drift = canvas.path(steps, heading), partial(canvas.drift, steps)
        points += start - points[0] if branch else canvas.point() - points[steps // 2]
        taper = np.sin(np.linspace(0.25, np.pi - 0.25, steps)) ** 0.6
        opening = taper * np.exp(drift(3) * canvas.between(0.1, 0.4))
        opening *= np.exp(np.linspace(0, canvas.between(-1.5, 1.5), steps))
        opening /= np.percentile(opening, 70)
        width = canvas.size(1, 3) if canvas.chance(0.7) or branch else canvas.size(3, 15)
        shape = canvas.line(points, width * opening, opening / opening.max())
        for _ in canvas.times(0.5 * (width > 2)):  # an open crack frays into strands
            beside = points + np.column_stack([drift(6), drift(6)]) * canvas.size(2, 5)
            strand = np.exp(drift(4) / 2)
            shape += canvas.line(beside, strand, strand / strand.max()) * canvas.size(0.1, 0.6)
        faintest = (1 + width / 2 + 12 / steps**0.7) * float(opening.max())
        deepest = 6 + 20 * width if canvas.chance(0.7) else 2 * faintest
        self._add(blur(shape, 0.4 + width / 5), canvas.size(faintest, max(deepest, faintest)))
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
    """`lines` are the distances from the weld's middle and from its toes."""
    canvas = defects.canvas
    for _ in canvas.times(1.1):
        defects.pores(canvas.point()[None], 16)
    for _ in canvas.times(0.35):
        defects.cluster(60, canvas.size(10, 60), 6)
    if canvas.chance(0.12):  # so many that little sound metal is left between them
        spread = canvas.size(12, 50)
        defects.cluster(int(2.5 * spread), spread, 7, 0.15, least=int(spread))
    for _ in canvas.times(0.35):
        defects.cavity(40, 5, 0.45)
    for _ in canvas.times(0.6):
        defects.crack()
    if canvas.chance(0.2):
        defects.hairline()
    for _ in canvas.times(0.35):
        line = lines[0] + canvas.random.normal(0, 12)
        defects.groove(line, 16 if canvas.chance(0.6) else 2, 1.8)
        if canvas.chance(0.3):  # gas rises from an unfused face
            near = np.exp(-(((line - canvas.between(-6, 6)) / 3) ** 2).clip(0, 30))
            defects.pores(np.array([canvas.point_on(near) for _ in range(9)]), 7, 0.7)
    for toe in lines[1:]:
        if canvas.chance(0.1):
            defects.groove(toe, 9, 8)


def in_casting(defects: Defects, thickness: np.ndarray) -> None:
    """Half of the voids lie by an edge, where they are hardest to see."""
    canvas = defects.canvas
    by_edges = blur(hypot(*np.gradient(thickness)), 3) + 1e-6
    for _ in canvas.times(5):
        centre = canvas.point_on(by_edges) if canvas.chance(0.5) else canvas.point()
        defects.pores(centre[None], 8 if canvas.chance(0.8) else 18, 0.08)
    for _ in canvas.times(0.25):
        defects.cluster(12, canvas.size(6, 30), 4, 0.2)
    for _ in canvas.times(0.5):
        defects.cavity(22, 3, 0.05)
    for _ in canvas.times(0.12):
        defects.crack()
