"""Runs a shipped network, which `training` made from generated radiographs, on the CPU."""

import pkgutil
import threading
from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Mask, Shape
from workbench.algorithms.bands import map_cores
from workbench.algorithms.compiling.memory import give_back
from workbench.algorithms.detector.resampling import trimmed, with_margin
from workbench.algorithms.learned.inputs import STRIDE, Part, network_inputs
from workbench.algorithms.windows.tiles import spans
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

NO_ODDS = -20.0
_TILE, _MARGIN = 24, 3 * STRIDE
"""In strides, and in pixels."""
_ONE_AT_A_TIME = threading.Lock()


def for_tiles(work: Callable[[Box, Box, Box], None], shape: Shape, wanted: Mask | None) -> None:
    """Call `work(box, box with its margin, box within that)` wherever a pixel is `wanted`.

    The tiles overlap, and lie on the network's grid, so they show no seams.
    """

    def parts(length: int) -> list[slice]:
        cells = spans(0, -(-length // STRIDE), _TILE)
        return [slice(one.start * STRIDE, min(one.stop * STRIDE, length)) for one in cells]

    boxes = trimmed(list(product(parts(shape[0]), parts(shape[1]))), wanted, STRIDE)
    give_back()
    try:
        map_cores(lambda box: work(box, *with_margin(box, shape, _MARGIN)), boxes)
    finally:
        _load.cache_clear()  # its layers hold about 100 MB, and loading it again takes little


def log_odds(values: Floats, noise: Floats, model: int, part: Part) -> Floats:
    """Of a defect at each pixel, where defects are dark and the grain is about a pixel."""
    height, width = values.shape
    extra = 0, -height % STRIDE, 0, -width % STRIDE
    values = np.asarray(cv2.copyMakeBorder(values, *extra, cv2.BORDER_REPLICATE))
    noise = np.asarray(cv2.copyMakeBorder(noise, *extra, cv2.BORDER_REPLICATE))
    with np.errstate(all="ignore"):  # floats beyond 32 bits give no odds
        inputs = network_inputs(values, noise[::2, ::2].copy(), part)
    return np.asarray(np.fmax(_look(inputs, model)[:height, :width], NO_ODDS))


def _look(inputs: Floats, model: int) -> Floats:
    with _ONE_AT_A_TIME:
        network = _load(model)
        network.setInput(inputs[None])
        _, height, width = (quarters := network.forward()[0]).shape
    return np.asarray(
        quarters.reshape(2, 2, height, width).transpose(2, 0, 3, 1).reshape(2 * height, 2 * width)
    )


@cache
def _load(model: int) -> Any:
    """The weights are part of this package. A released version's are never changed."""
    data = pkgutil.get_data(__name__, f"defects-{model}.onnx")
    assert data is not None
    return cv2.dnn.readNetFromONNX(np.frombuffer(data, np.uint8))
