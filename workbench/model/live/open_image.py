"""An entry of an inspection, read and made ready to show."""

from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from workbench.algorithms.arrays import Box, Pixels
from workbench.algorithms.image.plane import Memo, Plane
from workbench.algorithms.samples.catalogue import make_sample
from workbench.formats.folders import content_hash
from workbench.formats.image import Image
from workbench.formats.reading import read_image
from workbench.model.inspection.inspection import Entry
from workbench.model.inspection.markup import StoredMask
from workbench.model.live.inspected_area import InspectedArea
from workbench.model.live.pyramid import Drawable, Grid, ImagePyramid, MaskPyramid
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

LARGE_PIXELS = 12_000_000
_GLANCE_PIXELS, _PART_PIXELS = 200_000, 30_000
_LEAST_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Picture:
    """Something to show under the masks. Its ranges are in the plane's units."""

    pixels: Drawable
    unit: float
    extent: tuple[float, float]
    contrast: tuple[float, float]
    """A display range that ignores the few most extreme pixels."""
    _memo: Memo = field(default_factory=Memo, init=False, repr=False)

    @classmethod
    def of(cls, pyramid: ImagePyramid, unit: float) -> "Picture":
        values = pyramid.levels[0]
        low, high = float(values.min()), float(values.max())
        extent = (low, high) if high > low else (low - 1, high + 1)
        return cls(pyramid, unit, extent, typical_range(values) or extent)

    def contrast_in(self, box: Box, area: InspectedArea | None) -> tuple[float, float] | None:
        """A display range for one part of the picture: for the area in it, if there is much."""
        rows, columns = box
        height, width = rows.stop - rows.start, columns.stop - columns.start
        step = max(1.0, (height * width / _PART_PIXELS) ** 0.5)
        shape = max(1, int(height / step)), max(1, int(width / step))
        grid = Grid(columns.start, rows.start, step, shape)

        def find() -> tuple[float, float] | None:
            values = self.pixels.sample(grid)
            if area is not None and (inside := area.pixels.sample(grid) > 0).mean() > _LEAST_SHARE:
                values = values[inside][:, None]
            return typical_range(values)

        return self._memo.get("contrast", (grid, area), find)


def typical_range(values: Pixels) -> tuple[float, float] | None:
    """The range of all but a thousandth of the pixels; None if that is a single value."""
    stride = max(1, int((values.size / _GLANCE_PIXELS) ** 0.5))
    low, high = np.percentile(values[::stride, ::stride], [0.05, 99.95])
    return (float(low), float(high)) if high > low else None


@dataclass(frozen=True, eq=False)
class OpenImage:
    key: Hashable
    pipeline: Pipeline
    pyramid: ImagePyramid
    picture: Picture
    scale: tuple[float, float]
    """Black and white, in the plane's units."""
    sha256: str | None
    true_mask: StoredMask | None
    """A sample's, which is its reference until the operator gives another."""
    finite: MaskPyramid | None = None
    """Where there is a picture, if not everywhere."""
    stamp: Hashable = None
    """Of its file, when it was read."""
    previews: Memo = field(default_factory=Memo)

    @property
    def is_large(self) -> bool:
        return self.image.pixels.size > LARGE_PIXELS

    @property
    def image(self) -> Image:
        return self.pipeline.image


def image_key(entry: Entry) -> Hashable:
    """Equal for entries that give the same pixels."""
    return entry.source, entry.frame, entry.raw


def read_entry(entry: Entry, max_megapixels: float) -> tuple[Image, StoredMask | None]:
    """The image, and its true mask if it is a sample."""
    if entry.path is None:
        sample = make_sample(entry.sample or "")
        bits = sample.pixels.dtype.itemsize * 8
        image = Image(sample.pixels, bits, spacing_mm=sample.spacing_mm, format="synthetic")
        return image, StoredMask.of(sample.reference)
    return read_image(entry.path, entry.frame, max_megapixels=max_megapixels, raw=entry.raw), None


def file_stamp(path: Path | None) -> Hashable:
    """It changes when the file does."""
    try:
        return path and ((found := path.stat()).st_mtime_ns, found.st_ctime_ns, found.st_size)
    except OSError:
        return None


def open_entry(
    entry: Entry, max_megapixels: float, meanwhile: Callable[[OpenImage], object] = lambda _: None
) -> OpenImage:
    """`meanwhile` is called with the image while another thread still takes the file's hash."""
    stamp = file_stamp(entry.path)
    image, true_mask = read_entry(entry, max_megapixels)
    with ThreadPoolExecutor(1, thread_name_prefix="hash") as hasher:
        hashing = entry.path and hasher.submit(copy_context().run, content_hash, entry.path)
        pipeline = Pipeline(image)
        plane: Plane = pipeline.original(Recipe())
        pyramid = ImagePyramid(plane.values if plane.colour is None else plane.colour)
        picture, scale = Picture.of(pyramid, plane.unit), (plane.black, plane.white)
        finite = None if plane.finite is None else MaskPyramid(plane.finite)
        opened = OpenImage(
            image_key(entry), pipeline, pyramid, picture, scale, None, true_mask, finite, stamp
        )
        meanwhile(opened)
        return replace(opened, sha256=hashing.result() if hashing else None)
