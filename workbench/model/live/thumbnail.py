"""A small picture of an image, for a list of files."""

import numpy as np

from workbench.algorithms.arrays import Pixels
from workbench.model.inspection.inspection import Entry
from workbench.model.live.open_image import read_entry, typical_range


def thumbnail(entry: Entry, max_megapixels: float, side: int) -> Pixels:
    """H x W x 3 bytes, between one and two times `side` along the longer edge."""
    image = read_entry(entry, max_megapixels)[0]
    stride = max(1, max(image.shape) // side)
    small = np.nan_to_num(image.pixels[::stride, ::stride].astype(float), posinf=0, neginf=0)
    low, high = typical_range(small) or (0, 2 * abs(small.max()) or 1)
    levels = ((small - low) / (high - low) * 255).clip(0, 255).astype(np.uint8)
    return levels if levels.ndim == 3 else np.dstack([levels] * 3)
