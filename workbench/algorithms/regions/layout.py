"""What lies where on one image, and the rule by which a recipe makes a region of that."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.algorithms.arrays import Floats, Mask, Point, Shape
from workbench.algorithms.parameters import Parameters, parameter
from workbench.algorithms.regions.shapes import Polygon
from workbench.algorithms.regions.weld import Weld
from workbench.lazy import lazy_imports

with lazy_imports():
    import cv2


class Rule(Parameters):
    """The automatic region, which is found anew on each image."""

    only_part: bool = parameter(False, "Leave out the surround, a collimator and saturated areas")
    no_markers: bool = parameter(False, "Leave out lead lettering, gauges and labels")
    only_weld: bool = parameter(
        False, "Keep to the weld's bead, its toes and a margin, unless a region is drawn"
    )

    @property
    def switches(self) -> tuple[bool, bool, bool]:
        return self.only_part, self.no_markers, self.only_weld


@dataclass(frozen=True, eq=False)
class Layout:
    """The masks are of an overview, which covers `size` pixels from `corner` on."""

    shape: Shape
    corner: Floats
    size: Floats
    surround: Mask
    saturated: Mask
    markers: Mask
    weld: Weld | None = None
    around_weld: Floats | None = None
    """N x 2 points (x, y). None if the finder is unsure, and `doubt` then says why."""
    doubt: str = ""

    def foreign(self, rule: Rule) -> Mask | None:
        """The pixels that the rule leaves out because they do not show the part, if any."""
        return self._enlarged(self.surround & rule.only_part | self.markers & rule.no_markers)

    def blank(self, rule: Rule) -> Mask | None:
        """The pixels of the part that it leaves out because they are saturated, if any."""
        return self._enlarged(self.saturated & rule.only_part)

    def band(self, rule: Rule) -> Mask | None:
        """The pixels of the weld and its margin, if the rule asks for them and they are known."""
        outline = self.around_weld
        return self._within(outline) if rule.only_weld and outline is not None else None

    def bead(self) -> Mask | None:
        return None if self.weld is None else self._within(self.weld.outline())

    def cropped(self, origin: Point, stride: float, shape: Shape) -> "Layout":
        """As it lies on a part of the image that is reduced by `stride`."""

        def moved(points: Floats) -> Floats:
            return np.asarray((points - origin) / stride)

        return replace(
            self,
            shape=shape,
            corner=moved(self.corner),
            size=self.size / stride,
            weld=self.weld and Weld(moved(self.weld.toes)),
            around_weld=None if self.around_weld is None else moved(self.around_weld),
        )

    def _within(self, outline: Floats) -> Mask:
        mask = np.zeros(self.shape, bool)
        Polygon(points=outline.tolist()).paint(mask, True)
        return mask

    def _enlarged(self, cells: Mask) -> Mask | None:
        if not cells.any():
            return None
        step = cells.shape[::-1] / self.size
        back = np.column_stack([np.diag(step), (0.5 - self.corner) * step - 0.5])
        shades, flags = (
            cells.view(np.uint8) * np.uint8(255),
            cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        )
        size = self.shape[::-1]
        return (
            np.asarray(cv2.warpAffine(shades, back, size, None, flags, cv2.BORDER_REPLICATE)) > 127
        )
