"""A film of a girth weld as it comes off a scanner, with all that is not the weld."""

from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.samples.drawing import Sketch, soft_step
from workbench.algorithms.samples.lettering import write

HEIGHT, WIDTH = 560, 2240
_LEFT, _RIGHT, _TOP, _BOTTOM = 90, 2160, 10, 548
_CLEAR = 253


@dataclass(frozen=True, eq=False)
class WholeFilm:
    values: Floats
    reference: Mask
    bead: Mask
    markers: Mask
    """The lettering, the gauge and the label."""
    film: Mask


def whole_film(
    seed: int = 0,
    clean: bool = False,
    *,
    crown: float = 0.62,
    step: float = 0.16,
    bend: float = 22,
    ripples: float = 0.012,
    quantum: float = 3,
) -> WholeFilm:
    """Thicknesses are logarithms of the grey level.

    `crown` is the bead's, which is negative for a dark one, and `step` is how much thicker the
    lower wall is. The weld sags by `bend` pixels. `quantum` is the coarseness of the JPEG blocks.
    """
    sketch = Sketch((HEIGHT, WIDTH), seed)
    x, y, wander = sketch.x, sketch.y, sketch.wander
    middle = 280 + bend * (0.5 - (2 * x / WIDTH - 1) ** 2) + 3 * wander(WIDTH, 380)
    across = (y - middle) / (72 + 3 * wander(WIDTH, 150))
    squared = np.minimum(across * across, 2)
    waves = np.sin(x / 4.5 + 1.8 * wander(WIDTH, 50) + 5 * squared) * (1 + 0.3 * wander(WIDTH, 40))
    cap = crown * (1 - 0.3 * squared + 0.06 * wander(WIDTH, 200)) + ripples * waves
    thickness = soft_step(4 * (1 - squared)) * cap + step * soft_step(across)
    thickness += 0.1 * np.sin(x / 700) + 0.01 * sketch.clouds(90, 2)
    thickness += 0.14 * soft_step((x - 1815 - y / 40) / 4)  # where two screens overlap
    for index in range(5):
        wire = 0.1 * 0.75**index * np.exp(-(((x[1230:1400] - 1250 - 30 * index) / 2.2) ** 2))
        thickness[105:440, 1230:1400] += wire
    if not clean:
        _flaws(sketch, middle)
    lead = _markers()
    values = 62 * np.exp(thickness - sketch.depth + lead)
    values[_TOP:62, 130:420] = _label()
    lead[_TOP:62, 130:420] = 1
    values += sketch.grain() * (0.5 + values / 90) + 0.25 * wander(HEIGHT, 2)[:, None]  # banding
    film = soft_step(np.minimum(x - _LEFT, _RIGHT - x) / 5)
    film = film * soft_step(np.minimum(y - _TOP, _BOTTOM - y) / 3)
    values = np.minimum(values, _CLEAR) * film + _CLEAR * (1 - film)
    bead = (squared < 1) & (film > 0.5)
    return WholeFilm(_in_blocks(values, quantum), sketch.reference, bead, lead > 0.15, film > 0.5)


def _flaws(sketch: Sketch, middle: Floats) -> None:
    pores = [(235, -18, 7), (398, 14, 6), (428, -12, 9), (462, 20, 5), (489, -25, 5), (512, 4, 7)]
    for x, off, radius in (*pores, (1118, 24, 6), (1990, -8, 8)):
        centre, stretch = (x, float(middle[x]) + off), sketch.random.uniform(0.9, 1.2)
        sketch.spot(centre, radius, 0.13 + 0.018 * radius, stretch)
    root = np.arange(640, 940, 20)
    sketch.line(np.column_stack([root, middle[root] + 0.5 * sketch.wander(len(root), 2)]), 8, 0.24)
    sketch.line(sketch.path((985, middle[985] - 32), (1050, middle[1050] - 28), 2, 6), 13, 0.22)
    sketch.line(sketch.path((1440, middle[1440] + 18), (1760, middle[1760] - 16), 5, 34), 5, 0.26)


def _markers() -> Floats:
    lead = np.zeros((HEIGHT, WIDTH), np.float32)
    write(lead, "G2-0417-W38", (520, 52), 56, 1.2)
    write(lead, "10 FE", (1240, 48), 36, 0.7)
    write(lead, "610X12-59", (1560, 56), 52, 1.1)
    for index, left in enumerate(range(200, 2000, 430)):
        write(lead, str(60 + 5 * index), (left, 452), 50, 1.0)
    for index in range(6):
        lead[440:515, 790 + 26 * index : 812 + 26 * index] = 0.9 - 0.1 * index
    return lead


def _label() -> Floats:
    ink = np.zeros((62 - _TOP, 290), np.float32)
    write(ink, "G2-0417-W38-6", (14, 16), 22, 150)
    return 225 - ink


def _in_blocks(values: Floats, quantum: float) -> Floats:
    """As JPEG leaves it: each block of eight pixels loses its faint, fine detail."""
    if not quantum:
        return values
    order = np.arange(8)
    basis = (np.cos(np.outer(order, order + 0.5) * np.pi / 8) / 2).astype(np.float32)
    basis[0] /= 2**0.5
    blocks = values.astype(np.float32).reshape(HEIGHT // 8, 8, WIDTH // 8, 8).swapaxes(1, 2)
    steps = (quantum * (1 + (order[:, None] + order) / 4)).astype(np.float32)
    blocks = basis.T @ (np.rint(basis @ blocks @ basis.T / steps) * steps) @ basis
    return np.asarray(blocks.swapaxes(1, 2).reshape(HEIGHT, WIDTH))
