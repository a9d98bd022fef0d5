"""Generated surfaces of unlike kinds, with true masks. Light and noise vary from part to part."""

import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from workbench.algorithms.samples.drawing import Sketch


def surface(kind, seed, shape=(600, 830)):
    """8-bit pixels and the true mask. Every fifth part is clean."""
    sketch = Sketch(shape, seed)
    values = KINDS[kind](sketch, flawed=seed % 5 != 4)
    light = sketch.random.uniform(0.75, 1.2) * (1 + 0.1 * sketch.clouds(500))
    noise = sketch.random.normal(0, sketch.random.uniform(2, 4), shape)
    return (values * light + noise).round().clip(0, 255).astype(np.uint8), sketch.reference


def _point(sketch):
    return tuple(sketch.random.uniform(0.08, 0.92, 2) * sketch.shape[::-1])


def _texture(sketch, sigma):
    texture = gaussian_filter(sketch.random.normal(size=sketch.shape), sigma)
    return texture / texture.std()


def _spots(sketch, count, radii, depths):
    for _ in range(count):
        radius, depth, stretch = (
            sketch.random.uniform(*span) for span in (radii, depths, (0.6, 1.8))
        )
        sketch.spot(_point(sketch), radius, depth, stretch)


def _lines(sketch, count, roughness, widths, depths):
    for _ in range(count):
        path = sketch.path(_point(sketch), _point(sketch), roughness, 40)
        sketch.line(path, sketch.random.uniform(*widths), sketch.random.uniform(*depths))


def pavement(sketch, flawed):
    """Dark cracks among stones that are just as dark."""
    _lines(sketch, 2 * flawed, 9, (4, 8), (35, 60))
    stones = 30 * (_texture(sketch, 2.5) > 2.3)
    return 130 + 13 * _texture(sketch, 1) + 5 * _texture(sketch, 8) - stones - sketch.depth


def ground_steel(sketch, flawed):
    """Dark pits on upright grinding marks."""
    _spots(sketch, 4 * flawed, (4, 14), (18, 40))
    marks = gaussian_filter1d(sketch.random.normal(size=sketch.shape[1]), 2.5) * 30
    return 120 + marks + 4 * _texture(sketch, (12, 1)) - sketch.depth


def fabric(sketch, flawed):
    """Wide faint stains on a strong weave."""
    _spots(sketch, 2 * flawed, (25, 70), (12, 24))
    weave = 22 * np.sin(sketch.x / 1.3) * np.sin(sketch.y / 1.1)
    return 150 + weave + 5 * _texture(sketch, 2) + 2 * _texture(sketch, 15) - sketch.depth


def polished(sketch, flawed):
    """Bright hairline scratches among bright dust."""
    _lines(sketch, 3 * flawed, 1, (2, 4), (14, 30))
    dust = gaussian_filter((sketch.random.random(sketch.shape) < 2e-4) * 500.0, 1.2)
    return 80 + 8 * sketch.clouds(120) + dust + sketch.depth


def leather(sketch, flawed):
    """Bright blemishes of many sizes on a coarse grain, under a strong vignette."""
    _spots(sketch, 3 * flawed, (6, 35), (25, 55))
    height, width = sketch.shape
    vignette = 1 - 1.3 * ((sketch.x / width - 0.5) ** 2 + (sketch.y / height - 0.5) ** 2)
    return (110 + 9 * _texture(sketch, 2.5) + sketch.depth) * vignette


KINDS = {make.__name__: make for make in (pavement, ground_steel, fabric, polished, leather)}
