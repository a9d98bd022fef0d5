"""Runs a shipped network, which `training` made from generated radiographs, on the CPU."""

import pkgutil
import threading
from functools import cache
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from workbench.algorithms.arrays import Floats
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.detector.resampling import enlarge_within
from workbench.algorithms.learned.inputs import STRIDE, network_inputs
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2

Part: TypeAlias = Literal["weld", "casting"]
_TILE, _MARGIN = 48 * STRIDE, 4 * STRIDE
_ONE_AT_A_TIME = threading.Lock()


def log_odds(values: Floats, noise: Floats, model: int, part: Part) -> Floats:
    """Of a defect at each pixel, where defects are dark and the grain is about a pixel.

    `noise` is a coarse grid. Tiles overlap, and lie on the network's grid, so they show no seams.
    """
    (height, width), odds = values.shape, np.empty(values.shape, np.float32)
    for top in range(0, height, _TILE):
        for left in range(0, width, _TILE):
            checkpoint()
            y, x = max(0, top - _MARGIN), max(0, left - _MARGIN)
            around = np.s_[
                y : min(top + _TILE + _MARGIN, height), x : min(left + _TILE + _MARGIN, width)
            ]
            seen = _look(values[around], enlarge_within(noise, values.shape, around), model, part)
            own = odds[top : top + _TILE, left : left + _TILE]
            own[:] = seen[top - y :, left - x :][: own.shape[0], : own.shape[1]]
    return odds


def _look(values: Floats, noise: Floats, model: int, part: Part) -> Floats:
    extra = [(0, -side % STRIDE) for side in values.shape]
    inputs = network_inputs(np.pad(values, extra, "edge"), np.pad(noise, extra, "edge"))
    with _ONE_AT_A_TIME:
        network = _load(model)
        network.setInput(inputs[None])
        outputs = network.forward()[0]
    _, height, width = outputs.shape
    quarters = outputs.reshape(-1, 2, 2, height, width)[get_args(Part).index(part)]
    return np.asarray(quarters.transpose(2, 0, 3, 1).reshape(2 * height, 2 * width))


@cache
def _load(model: int) -> Any:
    """The weights are part of this package. A released version's are never changed."""
    data = pkgutil.get_data(__name__, f"defects-{model}.onnx")
    assert data is not None
    return cv2.dnn.readNetFromONNX(np.frombuffer(data, np.uint8))
