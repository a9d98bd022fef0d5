"""Keeps what the window shows in step with the workspace, one product at a time."""

import time
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

from psygnal import Signal

from workbench.algorithms.arrays import Box
from workbench.algorithms.compiling import announcing
from workbench.algorithms.compiling.memory import give_back
from workbench.errors import WorkbenchError
from workbench.model.inspection.comparison import Variant
from workbench.model.inspection.workspace import Workspace
from workbench.model.live.gallery import Gallery, Trial
from workbench.model.live.jobs import Job, Jobs
from workbench.model.live.mask_view import MaskView
from workbench.model.live.neighbours import Neighbours
from workbench.model.live.open_image import OpenImage, Picture, image_key
from workbench.model.live.orders import Order, gallery_orders, on_histogram
from workbench.model.live.preview_orders import moved_cut, preview_orders
from workbench.model.live.products import (
    EDITED,
    ENHANCED,
    ENHANCED_PREVIEW,
    EXTREMES,
    FINDINGS,
    FIRST_GALLERY,
    GALLERY,
    IMAGE,
    MASK,
    OWN_CUTS,
    PREVIEW,
    ROUGH_TRIAL,
    SURVEY,
    TRIAL,
    Made,
    Product,
)
from workbench.model.live.shelf import Delivery, Shelf
from workbench.model.recipe.markers import Marker, OwnCuts, markers

_FULL_SIZE: tuple[Product[Any], ...] = (ENHANCED, EXTREMES, SURVEY)
_COMPILING = "Compiling, which is done only once"


class LiveResults:
    """Call it on the GUI thread only; it emits there too.

    An answer is kept only if its inputs are still the workspace's when it arrives. Until then
    the previous one stays, and `is_current` tells them apart.
    """

    changed = Signal(str)
    """The kind of product that arrived, "image" for another image, or "state"."""

    def __init__(self, workspace: Workspace, jobs: Jobs, max_megapixels: float) -> None:
        self._workspace, self._jobs, self.max_megapixels = workspace, jobs, max_megapixels
        self.visible: Callable[[], Box | None] = lambda: None
        self._paused = self.stopped = self.trying = False
        self._shelf, self._neighbours = Shelf(None), Neighbours(max_megapixels)
        self._running: tuple[Shelf, Product[Any], object] | None = None
        self._looked_at: Collection[str] = ()
        self._enhanced_shown = True
        workspace.changed.connect(self._follow)

    @property
    def opened(self) -> OpenImage | None:
        return self._shelf.opened

    def get(self, product: Product[Made]) -> Made | None:
        """The latest of that product, current or not."""
        return self._shelf.get(product)

    def is_current(self, product: Product[Any]) -> bool:
        return self._shelf.is_current(product)

    def current(self, product: Product[Made]) -> Made | None:
        return self.get(product) if self.is_current(product) else None

    @property
    def settled(self) -> bool:
        return not self._shelf.missing

    @property
    def is_large(self) -> bool:
        return self.opened is not None and self.opened.is_large

    def error(self, product: Product[Any]) -> Exception | None:
        """Why a product could not be made."""
        return self._shelf.made[product].error if self.is_current(product) else None

    def mask_view(self, variant: int) -> MaskView | None:
        """The best there is to show: the exact mask, a preview, or the previous mask."""
        if self.is_current(MASK.of(variant)):
            return self.get(MASK.of(variant))
        quick = None
        for one in on_histogram(self._workspace.comparison) if self.is_large else ():
            if one.id == variant:
                quick = moved_cut(self._shelf, one, self.markers(one))
        return quick or self.get(PREVIEW.of(variant)) or self.get(MASK.of(variant))

    def has_answered(self, variant: int) -> bool:
        """Whether what is shown of the variant comes from the present settings."""
        return self.is_current(MASK.of(variant)) or self.is_current(PREVIEW.of(variant))

    def final(self) -> MaskView | None:
        """The active variant's mask with the hand edits on top."""
        own = self.mask_view(self._workspace.comparison.active.id)
        return own if own is not None and own.preview else self.get(EDITED) or own

    def enhanced(self) -> Picture | None:
        return self.current(ENHANCED) or self.get(ENHANCED_PREVIEW) or self.get(ENHANCED)

    def own_cuts(self, variant: int) -> OwnCuts:
        return (self.get(OWN_CUTS) or {}).get(variant, OwnCuts())

    def markers(self, variant: Variant) -> list[Marker]:
        """Where a variant that shares the active one's histogram stands on it."""
        mask_view = self.get(MASK.of(variant.id))
        band = mask_view.band if mask_view else None
        return markers(variant.recipe, self.own_cuts(variant.id), band)

    def gallery(self) -> Gallery | None:
        return self.current(GALLERY) or self.current(FIRST_GALLERY) or self.get(GALLERY)

    def trial(self, method: str) -> Trial | None:
        """The best there is to show of a method in the gallery."""
        exact = TRIAL.of(method)
        return self.current(exact) or self.current(ROUGH_TRIAL.of(method)) or self.get(exact)

    def try_all(self, wanted: bool) -> None:
        """Make the gallery too, and keep it up to date; or let go of it."""
        self.trying = wanted
        self._follow()

    def look_at(self, methods: Collection[str]) -> None:
        """On a large image, these of the gallery are made exact first."""
        if methods != self._looked_at and self.trying and self.is_large:
            self._looked_at = methods
            self._plan()

    def show_enhanced(self, shown: bool) -> None:
        """A large image's enhanced picture takes much memory, so it is drawn only while shown."""
        self._enhanced_shown = shown
        if self.opened is not None:
            self._plan()

    def take(self, opened: OpenImage) -> None:
        """Use an image that was already read, when the workspace goes to it next."""
        self._jobs.cancel("live")
        self._shelf = Shelf(opened.key, opened)

    def pause(self) -> None:
        """Leave the cores to the window, until `resume`."""
        self._paused = True
        self._advance()

    def stop(self) -> None:
        """Give up what is missing, until `resume` or the next change."""
        self.stopped = not self.settled
        self._advance()

    def resume(self) -> None:
        self._paused = self.stopped = False
        self._advance()

    def reload(self) -> None:
        self._shelf = Shelf(image_key(self._workspace.inspection.entry))
        self._announce()

    def _announce(self) -> None:
        """Tell everyone that the image is another one, and of all that is ready for it."""
        self._list_orders()
        self.changed.emit("image")
        self._plan()  # only now does `visible` speak of this image
        for kind in dict.fromkeys(one.kind for one in self._shelf.made if one != IMAGE):
            self.changed.emit(kind)

    def _follow(self) -> None:
        self.stopped = False
        if self._shelf.key != (key := image_key(self._workspace.inspection.entry)):
            self._shelf = self._neighbours.take(key) or Shelf(key)
            self._announce()
        elif not self._shelf.wanted:
            self._announce()
        else:
            self._plan()
            self.changed.emit("state")

    def _plan(self) -> None:
        self._list_orders()
        self._advance()

    def _list_orders(self) -> None:
        shelf, inspection, visible = self._shelf, self._workspace.inspection, self.visible()
        wanted = shelf.want(inspection, self.max_megapixels)
        if self.is_large and not self._enhanced_shown:
            wanted = [_undrawn(one) if one.product == ENHANCED else one for one in wanted]
            shelf.wanted = {one.product: one for one in wanted}
        if visible is not None:
            # The histogram comes first if it need not wait for a new enhancement.
            at = 3 if self.is_current(ENHANCED) else 1
            previews = preview_orders(shelf, inspection.comparison, visible)
            wanted[at:at] = (
                one for one in previews if self._enhanced_shown or one.product != ENHANCED_PREVIEW
            )
        if self.trying and shelf.opened is not None:
            wanted += gallery_orders(shelf.opened, inspection, self.get, self._looked_at)
        outdated = [one for one in _FULL_SIZE if self.is_large and not self.is_current(one)]
        shelf.keep_only(wanted, but=outdated + [FINDINGS] * (SURVEY in outdated))

    def _advance(self) -> None:
        """Work on the most urgent missing product, and on nothing else."""
        shelf, resting = self._shelf, self._paused or self.stopped
        if shelf.wanted and not shelf.missing and not resting:
            shelf = self._neighbours.ahead(self._workspace.inspection, shelf) or shelf
        missing = [] if resting else shelf.missing
        due = (shelf, missing[0].product, missing[0].key) if missing else None
        label = missing[0].label if missing and shelf is self._shelf else ""
        if due is not None and due == self._running and self._jobs.running("live"):
            self._jobs.rename("live", label)
            return
        self._running = due
        self._jobs.cancel("live")
        if missing:
            share = 1 - len(missing) / len(shelf.wanted) if shelf.opened else None
            work = partial(self._make, shelf, missing[0], share)
            self._jobs.submit("pipeline", work, key="live", label=label)

    def _make(self, shelf: Shelf, order: Order[Any], share: float | None, job: Job) -> None:
        job.report(job.label, share)
        start, value = time.perf_counter(), None
        error: Exception | None = None
        try:
            with announcing(lambda: job.report(job.label and _COMPILING, share)):
                value = order.make()
        except WorkbenchError as refusal:
            error = refusal.with_traceback(None)
        except Exception as fault:  # one faulty method must not hold up the others
            error = fault
        seconds = time.perf_counter() - start
        if shelf.opened is not None and shelf.opened.is_large:
            give_back()
        job.send(self._keep, shelf, order.product, Delivery(order.key, value, seconds, error))

    def _keep(self, shelf: Shelf, product: Product[Any], made: Delivery) -> None:
        shelf.made[product], self._running = made, None
        if shelf is not self._shelf:
            self._advance()
            return
        if product == IMAGE:
            self._announce()
        else:
            self._advance()
            self.changed.emit(product.kind)
        if made.error is not None and not isinstance(made.error, WorkbenchError):
            self._jobs.failed.emit(made.error)


def _undrawn(order: Order[Any]) -> Order[Any]:
    """With no picture, it still tells when the enhancement is done."""
    return replace(order, key=(order.key, "undrawn"), make=lambda: None)
