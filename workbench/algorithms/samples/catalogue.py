"""Generated images with known defects, one for each kind of inspection that has a preset."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Pixels, Spacing
from workbench.algorithms.samples.drawing import Sketch, soft_step
from workbench.algorithms.samples.sparse_details import generate
from workbench.algorithms.samples.whole_film import whole_film
from workbench.errors import unknown_name

FIRST_SAMPLE = "whole-film"
"""The one that the window starts with."""


@dataclass(frozen=True, eq=False)
class Sample:
    pixels: Pixels
    reference: Mask
    """The true mask."""
    spacing_mm: Spacing
    preset: str


def make_sample(name: str, *, seed: int = 0, clean: bool = False) -> Sample:
    """The same pixels for the same arguments. A `clean` part has no defects."""
    if name not in _MAKERS:
        raise unknown_name("sample", name, SAMPLES)
    make, pitch = _MAKERS[name]
    values, reference = make(seed, clean)
    pixels = (values + 0.5).clip(0, 255).astype(np.uint8)
    return Sample(pixels, reference, (pitch, pitch), preset_of(name))


def preset_of(name: str) -> str:
    return "weld" if name == FIRST_SAMPLE else name


def _whole_film(seed: int, clean: bool) -> tuple[Floats, Mask]:
    film = whole_film(seed, clean)
    return film.values, film.reference


def _weld(seed: int, clean: bool) -> tuple[Floats, Mask]:
    """A radiograph of a butt weld, with pores, slag, a crack and lack of penetration."""
    sketch = Sketch((450, 1800), seed)
    x, wander = sketch.x, sketch.wander
    middle = 224 + 3 * wander(1800, 420)
    across = (sketch.y - middle) / (118 + 4 * wander(1800, 170))
    squared = across * across
    # Each ripple is the frozen rim of the weld pool, so it trails behind toward the toes.
    phase = x / 7.5 + 1.6 * wander(1800, 70) + 9 * np.minimum(squared, 1.5)
    ripples = np.sin(phase) * (1 + 0.3 * wander(1800, 45))
    bead = soft_step(3.4 * (1 - squared) + 0.1 * ripples)
    crown = 104 + 5 * wander(1800, 260) - 30 * squared + 0.8 * ripples
    values = 60 + 12 * np.sin(x / 620 + 0.2) + bead * crown + 1.2 * sketch.clouds(90, 2)
    if not clean:
        _weld_flaws(sketch, middle)
    return values - sketch.depth + sketch.grain() * (1.6 + values / 160), sketch.reference


def _weld_flaws(sketch: Sketch, middle: Floats) -> None:
    pores = [(128, 196, 8), (236, 246, 6), (268, 205, 11), (301, 238, 7), (322, 186, 5)]
    pores += [(344, 222, 9), (372, 259, 5), (391, 200, 6), (432, 232, 4), (1668, 243, 10)]
    for x, y, radius in pores:
        sketch.spot((x, y), radius, 17 + 2.6 * radius, sketch.random.uniform(0.9, 1.2))
    root = np.arange(540, 960, 20)
    sketch.line(np.column_stack([root, middle[root] + 0.5 * sketch.wander(len(root), 2)]), 10, 34)
    sketch.line(sketch.path((985, 168), (1062, 174), 2, 6), 15, 30)
    crack = sketch.path((1130, 252), (1560, 206), 6, 44)
    sketch.line(crack, 6, 36)
    sketch.line(np.vstack([crack[24], sketch.path(crack[24] + (14, 12), (1462, 272), 2, 9)]), 5, 26)


def _casting(seed: int, clean: bool) -> tuple[Floats, Mask]:
    """A radioscopic image of a flange. Voids let more through, so they are bright."""
    sketch = Sketch((800, 1000), seed)
    x, y = sketch.x - 500, sketch.y - 400
    radius = np.hypot(x, y)
    spokes = soft_step((np.abs(np.sin(3 * np.arctan2(y, x))) * radius / 3 - 34) / -7)
    thickness = 0.75 * soft_step((372 - radius) / 5) + 0.5 * soft_step((radius - 300) / 7) * (
        radius < 450
    )
    thickness -= 0.5 * soft_step((radius - 372) / 5) * (radius < 450)
    thickness += 0.3 * spokes * soft_step((300 - radius) / 7) + 0.6 * soft_step((140 - radius) / 7)
    thickness *= soft_step((radius - 62) / 4)
    if not clean:
        for centre in ((668, 286), (690, 312), (655, 318), (706, 278), (322, 520), (508, 733)):
            sketch.spot(centre, sketch.random.uniform(4, 9), 0.2, sketch.random.uniform(0.8, 1.3))
        sketch.line(sketch.path((468, 172), (530, 214), 5, 8), 11, 0.17)
        sketch.line(sketch.path((640, 492), (716, 528), 3, 10), 6, 0.16)
    values = 232 * np.exp(0.8 * (sketch.depth - thickness)) + sketch.clouds(120)
    return values + sketch.grain() * np.sqrt(values) / 7, sketch.reference


def _surface_scratch(seed: int, clean: bool) -> tuple[Floats, Mask]:
    """Ground metal under a low, uneven light, in which scratches shine."""
    sketch = Sketch((700, 1100), seed)
    light = 62 + 58 * np.exp(-(((sketch.x - 420) / 520) ** 2) - ((sketch.y - 300) / 460) ** 2)
    if not clean:
        sketch.line(sketch.path((130, 560), (620, 330), 1.5), 5, 0.34)
        sketch.line(sketch.path((560, 110), (990, 250), 2.5), 4, 0.3)
        sketch.line(sketch.path((800, 400), (870, 620), 1, 10), 6, 0.4)
        sketch.line(sketch.path((210, 130), (290, 190), 1, 6), 4, 0.36)
    finish = 0.028 * sketch.grain() + 0.006 * sketch.clouds(3) + 0.01 * sketch.clouds(80)
    return light * (1 + finish + sketch.depth), sketch.reference


def _contamination(seed: int, clean: bool) -> tuple[Floats, Mask]:
    """Specks, a stain and a fibre on a pale sheet that darkens toward the corners."""
    sketch = Sketch((750, 1000), seed)
    light = 214 - ((sketch.x - 520) ** 2 + (sketch.y - 360) ** 2) / 6500
    if not clean:
        for column in range(70, 1000, 78):
            centre = column + sketch.random.uniform(-20, 20), sketch.random.uniform(40, 480)
            sketch.spot(centre, sketch.random.uniform(2.5, 8), sketch.random.uniform(0.14, 0.4))
        sketch.spot((250, 610), 24, 0.12, 1.4)
        sketch.line(sketch.path((600, 650), (820, 570), 12, 30), 5, 0.25)
    return light * (1 - sketch.depth) + sketch.clouds(110) + 2.5 * sketch.grain(), sketch.reference


def _sparse_spots(seed: int, clean: bool) -> tuple[Floats, Mask]:
    """The model of the study of fine and sparse details: fifty bright spots in strong noise."""
    pixels, reference = generate(ratio=0 if clean else 0.015, seed=seed)
    return pixels.astype(np.float32), reference


_MAKERS: dict[str, tuple[Callable[[int, bool], tuple[Floats, Mask]], float]] = {
    FIRST_SAMPLE: (_whole_film, 0.125),
    "weld": (_weld, 0.05),
    "casting": (_casting, 0.2),
    "surface-scratch": (_surface_scratch, 0.02),
    "contamination": (_contamination, 0.05),
    "sparse-spots": (_sparse_spots, 0.01),
}
SAMPLES = tuple(_MAKERS)
