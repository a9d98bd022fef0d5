"""A mask that is drawn from a labelling tool's shapes. A pixel is in one if its centre is."""

from dataclasses import dataclass, field
from pathlib import PureWindowsPath

import numpy as np
from numpy.typing import ArrayLike

from workbench.algorithms.arrays import Floats, Mask, Shape
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.regions.shapes import Ellipse, Polygon
from workbench.formats.readers.source import Refusal


@dataclass
class Drawing:
    shape: Shape
    image_name: str
    """The file name of the image, for formats that describe many."""
    frame: int = 0
    mask: Mask = field(init=False)
    boxes: int = 0
    """How many objects had only a bounding box."""

    def __post_init__(self) -> None:
        self.mask = np.zeros(self.shape, bool)

    def require_size(self, width: object, height: object) -> None:
        """What the annotations were made on, if they say."""
        stated = tuple(float(str(side or 0)) for side in (height, width))
        if all(stated) and stated != tuple(self.shape):
            raise Refusal(
                f"it is for {stated[1]:g} x {stated[0]:g} pixels, "
                f"but the image is {self.shape[1]} x {self.shape[0]}"
            )

    def polygon(self, points: ArrayLike) -> None:
        checkpoint()
        if len(corners := _points(points)) < 3:
            self.line(corners)
        else:
            Polygon(points=corners.tolist()).paint(self.mask, True)

    def rectangle(self, corners: ArrayLike) -> None:
        """From two opposite corners, or from all four."""
        if len(points := _points(corners)) == 2:
            points = points[[[0, 0], [1, 0], [1, 1], [0, 1]], [0, 1]]
        self.polygon(points)

    def bounding_box(self, left: float, top: float, width: float, height: float) -> None:
        self.boxes += 1
        self.rectangle([left, top, left + width, top + height])

    def ellipse(self, left: float, top: float, width: float, height: float) -> None:
        Ellipse(x=left, y=top, width=width, height=height).paint(self.mask, True)

    def line(self, points: ArrayLike) -> None:
        """One pixel wide, through the points. One point marks its pixel."""
        corners, (height, width) = _points(points), self.shape
        for start, stop in zip(corners, [*corners[1:], *corners[-1:]], strict=True):
            steps = int(min(np.abs(stop - start).max(), 4 * (height + width))) + 2
            x, y = np.floor(np.linspace(start, stop, steps)).T
            within = (x >= 0) & (x < width) & (y >= 0) & (y < height)
            self.mask[y[within].astype(int), x[within].astype(int)] = True

    def paste(self, patch: Mask, left: int, top: int) -> None:
        room = self.mask[max(top, 0) :, max(left, 0) :]
        patch = patch[max(-top, 0) :, max(-left, 0) :][: room.shape[0], : room.shape[1]]
        room[: patch.shape[0], : patch.shape[1]] |= patch


def file_name(path: object) -> str:
    """The last part of a path that was written on any system."""
    return PureWindowsPath(str(path)).name


def _points(points: ArrayLike) -> Floats:
    found = np.asarray(points, float).reshape(-1, 2)
    if not np.isfinite(found).all():
        raise Refusal("a shape has a corner that is no number")
    return found
