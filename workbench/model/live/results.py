"""Keeps what the window shows in step with the workspace, one product at a time."""

import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

from psygnal import Signal

from workbench.algorithms.arrays import Box
from workbench.algorithms.image.plane import Memo
from workbench.algorithms.registry import METHODS
from workbench.errors import WorkbenchError
from workbench.model.inspection.comparison import Variant
from workbench.model.inspection.workspace import Workspace
from workbench.model.live.gallery import Gallery
from workbench.model.live.jobs import Job, Jobs
from workbench.model.live.mask_view import MaskView
from workbench.model.live.open_image import OpenImage, Picture, image_key, open_entry
from workbench.model.live.orders import Order, gallery_orders, on_histogram, orders
from workbench.model.live.preview import Preview, ThresholdedView
from workbench.model.live.products import (
    DISTRIBUTION,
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
    REGION,
    SURVEY,
    Made,
    Product,
)
from workbench.model.recipe.markers import Marker, OwnCuts, markers
from workbench.model.recipe.pipeline import histogram_inputs
from workbench.model.recipe.recipe import Recipe

LARGE_PIXELS = 12_000_000
_SLOW_SECONDS = 0.3
_MOST_PREVIEWS = 8
_FULL_SIZE: tuple[Product[Any], ...] = (ENHANCED, EXTREMES, SURVEY)


@dataclass(frozen=True, eq=False)
class _Made:
    key: Hashable
    value: object
    seconds: float = 0
    error: Exception | None = None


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
        self.opened: OpenImage | None = None
        self._paused = self.stopped = self.trying = False
        self._made: dict[Product[Any], _Made] = {}
        self._wanted: dict[Product[Any], Order[Any]] = {}
        self._running: Order[Any] | None = None
        self._previews = Memo()
        workspace.changed.connect(self._follow)

    def get(self, product: Product[Made]) -> Made | None:
        """The latest of that product, current or not."""
        made = self._made.get(product)
        return None if made is None else cast(Made, made.value)

    def is_current(self, product: Product[Any]) -> bool:
        made, order = self._made.get(product), self._wanted.get(product)
        return made is not None and order is not None and made.key == order.key

    def current(self, product: Product[Made]) -> Made | None:
        return self.get(product) if self.is_current(product) else None

    @property
    def settled(self) -> bool:
        return all(self.is_current(product) for product in self._wanted)

    @property
    def is_large(self) -> bool:
        return self.opened is not None and self.opened.image.pixels.size > LARGE_PIXELS

    def error(self, product: Product[Any]) -> Exception | None:
        """Why a product could not be made."""
        return self._made[product].error if self.is_current(product) else None

    def mask_view(self, variant: int) -> MaskView | None:
        """The best there is to show: the exact mask, a preview, or the previous mask."""
        if self.is_current(MASK.of(variant)):
            return self.get(MASK.of(variant))
        quick = self._thresholded_view(variant)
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

    def try_all(self, wanted: bool) -> None:
        """Make the gallery too, and keep it up to date; or let go of it."""
        self.trying = wanted
        self._follow()

    def take(self, opened: OpenImage) -> None:
        """Use an image that was already read, when the workspace goes to it next."""
        self._forget()
        self.opened = opened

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
        self._forget()
        self.opened = None
        self.announce()

    def announce(self) -> None:
        """Tell everyone that the image is another one."""
        self._plan()
        self.changed.emit("image")

    def _forget(self) -> None:
        self._jobs.cancel("live")
        self._made, self._wanted, self._running, self._previews = {}, {}, None, Memo()

    def _follow(self) -> None:
        self.stopped = False
        key = image_key(self._workspace.inspection.entry)
        if IMAGE not in self._wanted and self.opened is not None and self.opened.key == key:
            self.announce()
        elif IMAGE not in self._wanted or self._wanted[IMAGE].key != key:
            self.reload()
        else:
            self._plan()
            self.changed.emit("state")

    def _plan(self) -> None:
        inspection = self._workspace.inspection
        entry = inspection.entry
        reading = partial(open_entry, entry, self.max_megapixels)
        wanted: list[Order[Any]] = [
            Order(IMAGE, image_key(entry), f"Opening {entry.name}", reading)
        ]
        if self.opened is not None:
            self._made[IMAGE] = _Made(self.opened.key, self.opened)
            exact = list(orders(self.opened, inspection, self.get))
            self._wanted = {order.product: order for order in exact}
            # The histogram comes first if it need not wait for a new enhancement.
            ahead = 2 if self.is_current(ENHANCED) else 0
            wanted += [*exact[:ahead], *self._preview_orders(self.opened), *exact[ahead:]]
            if self.trying:
                wanted += gallery_orders(self.opened, inspection, self.get)
        self._wanted = {order.product: order for order in wanted}
        outdated = [one for one in _FULL_SIZE if self.is_large and not self.is_current(one)]
        outdated += [FINDINGS] * (SURVEY in outdated)
        self._made = {
            product: made
            for product, made in self._made.items()
            if product in self._wanted and product not in outdated
        }
        self._advance()

    def _preview_orders(self, opened: OpenImage) -> Iterator[Order[Any]]:
        comparison, visible = self._workspace.comparison, self.visible()
        active = comparison.active
        waited_for: tuple[Product[Any], ...] = (DISTRIBUTION, MASK.of(active.id))
        stale = [self._made[n] for n in waited_for if n in self._made and not self.is_current(n)]
        slow = sum(made.seconds for made in stale) > _SLOW_SECONDS
        if visible is None or not (self.is_large or (slow and Preview.is_smaller(opened))):
            return
        previews, enhancing = self._previews, not self.is_current(ENHANCED)
        corners = tuple((side.start, side.stop) for side in visible)

        def preview() -> Preview:
            return previews.get("preview", corners, lambda: Preview(opened, visible))

        def mask_view(recipe: Recipe) -> MaskView:
            return preview().mask_view(recipe)

        if enhancing:
            key = self._wanted[ENHANCED].key
            yield Order(
                ENHANCED_PREVIEW, key, "Previewing", lambda: preview().picture(active.recipe)
            )
        quick = [] if enhancing else on_histogram(comparison)
        for one in sorted(comparison, key=lambda one: one is not active)[:_MOST_PREVIEWS]:
            exact = self._wanted[MASK.of(one.id)]
            soon = one in quick and METHODS[one.recipe.method].is_global
            if not (soon or self.is_current(exact.product)):
                make = partial(mask_view, one.recipe)
                yield Order(PREVIEW.of(one.id), exact.key, "Previewing", make)

    def _thresholded_view(self, id: int) -> MaskView | None:
        """For a single cut that has moved on a large image."""
        comparison, last = self._workspace.comparison, self.get(MASK.of(id))
        extremes, shown = self.current(EXTREMES), self.current(DISTRIBUTION)
        if not (self.is_large and extremes and shown and id in comparison.ids):
            return None
        variant = comparison[id]
        if histogram_inputs(variant.recipe) != histogram_inputs(comparison.active.recipe):
            return None
        cuts, recipe = self.markers(variant), variant.recipe
        plain = [one.name for one in cuts] in ([""], ["threshold"]) and cuts[0].width is None
        if not plain or (last and last.thresholds == (cuts[0].position,)):
            return None
        level, dark = cuts[0].position, recipe.side == "dark"
        region = self.get(REGION)
        kept = region.kept if region else None
        view = ThresholdedView(extremes, level / shown.unit, dark, recipe.regions, kept)
        return MaskView(None, view, (level,), preview=True)

    def _advance(self) -> None:
        """Work on the most urgent missing product, and on nothing else."""
        missing = [order for order in self._wanted.values() if not self.is_current(order.product)]
        order = missing[0] if missing and not (self._paused or self.stopped) else None
        running = self._running if self._jobs.running("live") else None
        if order and running and (order.product, order.key) == (running.product, running.key):
            return
        self._running = order
        self._jobs.cancel("live")
        if order is not None:
            share = 1 - len(missing) / len(self._wanted) if self.opened else None
            work = partial(self._make, order, share)
            self._jobs.submit("pipeline", work, key="live", label=order.label)

    def _make(self, order: Order[Any], share: float | None, job: Job) -> None:
        job.report(order.label, share)
        start, value = time.perf_counter(), None
        error: Exception | None = None
        try:
            value = order.make()
        except WorkbenchError as refusal:
            error = refusal.with_traceback(None)
        except Exception as fault:  # one faulty method must not hold up the others
            error = fault
            job.send(self._jobs.failed.emit, fault)
        seconds = time.perf_counter() - start
        job.send(self._keep, order.product, _Made(order.key, value, seconds, error))

    def _keep(self, product: Product[Any], made: _Made) -> None:
        self._made[product], self._running = made, None
        if product == IMAGE:
            self.opened = self.get(IMAGE)
            self.announce()
        else:
            self._advance()
            self.changed.emit(product.kind)
