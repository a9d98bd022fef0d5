"""Makes the next image of a list ready while the operator looks at this one."""

from collections.abc import Hashable

from workbench.model.inspection.inspection import Inspection
from workbench.model.live.open_image import file_stamp, image_key
from workbench.model.live.shelf import Shelf

MOST_MEGAPIXELS = 25
"""The budget: no larger image is kept beside another, or has another kept beside it."""


class Neighbours:
    """One image at most: the one that lies ahead in the direction of the last step."""

    def __init__(self, max_megapixels: float) -> None:
        self._limit = min(max_megapixels, MOST_MEGAPIXELS)
        self._ahead: Shelf | None = None
        self._last, self._step = 0, 1

    def ahead(self, inspection: Inspection, shown: Shelf) -> Shelf | None:
        """With its orders up to date. None if there is nothing more to do for it."""
        if inspection.current != self._last:
            self._step = 1 if inspection.current > self._last else -1
            self._last = inspection.current
        index, opened = inspection.current + self._step, shown.opened
        roomy = opened is None or opened.image.pixels.size <= self._limit * 1e6
        if not (roomy and 0 <= index < len(inspection.entries)):
            self._ahead = None
            return None
        following = inspection.showing(index)
        if self._ahead is None or self._ahead.key != image_key(following.entry):
            self._ahead = Shelf(image_key(following.entry))
        self._ahead.keep_only(self._ahead.want(following, self._limit))
        return self._ahead

    def take(self, key: Hashable) -> Shelf | None:
        """What is ready of an image, unless its file has changed since. Failures are tried anew."""
        shelf, self._ahead = self._ahead, None
        if shelf is None or shelf.key != key or (opened := shelf.opened) is None:
            return None
        shelf.keep_only(
            shelf.wanted.values(), but=[p for p, made in shelf.made.items() if made.error]
        )
        return shelf if opened.stamp == file_stamp(opened.image.path) else None
