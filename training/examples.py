"""The batches that the network learns from. Each follows from the seed and the step alone."""

from functools import lru_cache

import cv2
import numpy as np

from training.canvas import SIDE
from training.exposure import radiograph
from workbench.algorithms.detector.noise import scanned_noise
from workbench.algorithms.detector.resampling import resize
from workbench.algorithms.learned.inputs import Part, network_inputs

_BATCH: tuple[Part, ...] = ("weld",) * 6 + ("casting",) * 2
_USUAL_AREA = 250
_USES, _POOL = 3, 1000
"""Drawing costs as much as learning, so each square serves a few times among the latest ones."""


def batch(seed: int, step: int) -> tuple[np.ndarray, ...]:
    """The inputs, the true masks, and how much each pixel counts."""
    random, examples = np.random.default_rng([seed, step]), []
    for part in _BATCH:
        newest = step * _BATCH.count(part) // _USES + len(_BATCH)
        drawn = _square(seed, part, int(random.integers(max(0, newest - _POOL), newest)))
        turns, way = random.integers(4), random.choice([1, -1])
        image, noise, *truth = (np.ascontiguousarray(np.rot90(one, turns)[::way]) for one in drawn)
        misjudged = np.float32(np.exp(random.normal(0, 0.1)))
        examples.append((network_inputs(image, noise * misjudged, part), *truth))
    return tuple(map(np.stack, zip(*examples, strict=True)))


@lru_cache(4 * _POOL)
def _square(seed: int, part: Part, number: int) -> tuple[np.ndarray, ...]:
    image, mask = radiograph(np.random.default_rng([seed, number, _BATCH.index(part), 1]), part)
    return image, resize(scanned_noise(image, None), (SIDE // 2, SIDE // 2)), mask, _weights(mask)


def _weights(mask: np.ndarray) -> np.ndarray:
    """More in and around a small defect, which matters nearly as much as a large one."""
    _, labels, sizes, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    weights = np.sqrt(_USUAL_AREA / sizes[:, cv2.CC_STAT_AREA]).clip(0.5, 2.5).astype(np.float32)
    weights[0] = 0
    near = cv2.dilate(weights[labels], np.ones((5, 5), np.uint8))
    return np.where(near > 0, near, 1)
