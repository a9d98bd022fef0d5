"""Keeps what the window shows in step with the workspace, one product at a time."""

import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from psygnal import Signal

from workbench.algorithms.arrays import Box
from workbench.algorithms.image.plane import Memo
from workbench.errors import WorkbenchError
from workbench.model.inspection.workspace import Workspace
from workbench.model.live.jobs import Job, Jobs
from workbench.model.live.mask_view import MaskView
from workbench.model.live.open_image import OpenImage, Picture, image_key, open_entry
from workbench.model.live.preview import Preview, ThresholdedView
from workbench.model.live.products import Name, Order, has_one_threshold, orders

LARGE_PIXELS = 12_000_000
_SLOW_SECONDS = 0.3
_MOST_PREVIEWS = 8
_FULL_SIZE = ("enhanced", "extremes", "survey")


@dataclass(frozen=True, eq=False)
class _Made:
    key: Hashable
    value: Any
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
        self._paused = self.stopped = False
        self._made: dict[Name, _Made] = {}
        self._wanted: dict[Name, Order] = {}
        self._running: Order | None = None
        self._previews = Memo()
        workspace.changed.connect(self._follow)

    def get(self, name: Name) -> Any:
        """The latest product of that name, current or not; None if there is none."""
        made = self._made.get(name)
        return None if made is None else made.value

    def is_current(self, name: Name) -> bool:
        made, order = self._made.get(name), self._wanted.get(name)
        return made is not None and order is not None and made.key == order.key

    def current(self, name: Name) -> Any:
        return self.get(name) if self.is_current(name) else None

    @property
    def settled(self) -> bool:
        return all(self.is_current(name) for name in self._wanted)

    def error(self, name: Name) -> Exception | None:
        """Why a product could not be made."""
        return self._made[name].error if self.is_current(name) else None

    def mask_view(self, method: str) -> MaskView | None:
        """The best there is to show: the exact mask, a preview, or the previous mask."""
        if self.is_current(("mask", method)):
            exact: MaskView | None = self.get(("mask", method))
            return exact
        quick = self._thresholded_view() if method == "manual" else None
        return quick or self.get(("preview", method)) or self.get(("mask", method))

    def has_answered(self, method: str) -> bool:
        """Whether what is shown of the method comes from the present settings."""
        return self.is_current(("mask", method)) or self.is_current(("preview", method))

    def final(self) -> MaskView | None:
        """The active method's mask with the hand edits on top."""
        own = self.mask_view(self._workspace.recipe.method)
        return own if own is not None and own.preview else self.get("edited") or own

    def enhanced(self) -> Picture | None:
        picture: Picture | None = self.current("enhanced") or self.get("enhanced preview")
        return picture or self.get("enhanced")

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
        if "image" not in self._wanted and self.opened is not None and self.opened.key == key:
            self.announce()
        elif "image" not in self._wanted or self._wanted["image"].key != key:
            self.reload()
        else:
            self._plan()
            self.changed.emit("state")

    def _plan(self) -> None:
        inspection = self._workspace.inspection
        entry = inspection.entry
        reading = partial(open_entry, entry, self.max_megapixels)
        wanted = [Order("image", image_key(entry), f"Opening {entry.name}", reading)]
        if self.opened is not None:
            self._made["image"] = _Made(self.opened.key, self.opened)
            exact = list(orders(self.opened, inspection, self.get))
            self._wanted = {order.name: order for order in exact}
            # The histogram comes first if it need not wait for a new enhancement.
            ahead = 2 if self.is_current("enhanced") else 0
            wanted += [*exact[:ahead], *self._preview_orders(self.opened), *exact[ahead:]]
        self._wanted = {order.name: order for order in wanted}
        outdated = [name for name in _FULL_SIZE if self._is_large and not self.is_current(name)]
        outdated += ["findings"] * ("survey" in outdated)
        self._made = {
            name: made
            for name, made in self._made.items()
            if name in self._wanted and name not in outdated
        }
        self._advance()

    @property
    def _is_large(self) -> bool:
        return self.opened is not None and self.opened.image.pixels.size > LARGE_PIXELS

    def _preview_orders(self, opened: OpenImage) -> Iterator[Order]:
        recipe, visible = self._workspace.recipe, self.visible()
        waited_for: tuple[Name, ...] = ("distribution", ("mask", recipe.method))
        stale = [self._made[n] for n in waited_for if n in self._made and not self.is_current(n)]
        slow = sum(made.seconds for made in stale) > _SLOW_SECONDS
        if visible is None or not (self._is_large or (slow and Preview.is_smaller(opened))):
            return
        previews, enhancing = self._previews, not self.is_current("enhanced")
        corners = tuple((side.start, side.stop) for side in visible)

        def preview() -> Preview:
            return previews.get("preview", corners, lambda: Preview(opened, visible))

        def mask_view(method: str) -> MaskView:
            return preview().mask_view(replace(recipe, method=method))

        if enhancing:
            key = self._wanted["enhanced"].key
            yield Order("enhanced preview", key, "Previewing", lambda: preview().picture(recipe))
        methods = dict.fromkeys((recipe.method, *self._workspace.inspection.shown))
        for method in list(methods)[:_MOST_PREVIEWS]:
            name = ("mask", method)
            if not self.is_current(name) and (enhancing or not has_one_threshold(method)):
                key = self._wanted[name].key
                yield Order(("preview", method), key, "Previewing", partial(mask_view, method))

    def _thresholded_view(self) -> MaskView | None:
        recipe, extremes = self._workspace.recipe, self.current("extremes")
        values = dict(recipe.parameters("manual"))
        plain_cut = values["threshold"] is not None and values["lower"] is values["upper"] is None
        if self.opened is None or extremes is None or not plain_cut:
            return None
        level = values["threshold"] / self.opened.picture.unit
        view = ThresholdedView(extremes, level, recipe.options.polarity == "dark", recipe.regions)
        return MaskView(None, view, (values["threshold"],), preview=True)

    def _advance(self) -> None:
        """Work on the most urgent missing product, and on nothing else."""
        missing = [order for order in self._wanted.values() if not self.is_current(order.name)]
        order = missing[0] if missing and not (self._paused or self.stopped) else None
        running = self._running if self._jobs.running("live") else None
        if order and running and (order.name, order.key) == (running.name, running.key):
            return
        self._running = order
        self._jobs.cancel("live")
        if order is not None:
            share = 1 - len(missing) / len(self._wanted) if self.opened else None
            work = partial(self._make, order, share)
            self._jobs.submit("pipeline", work, key="live", label=order.label)

    def _make(self, order: Order, share: float | None, job: Job) -> None:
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
        job.send(
            self._keep, order.name, _Made(order.key, value, time.perf_counter() - start, error)
        )

    def _keep(self, name: Name, made: _Made) -> None:
        self._made[name], self._running = made, None
        if name == "image":
            self.opened = made.value
            self.announce()
        else:
            self._advance()
            self.changed.emit(name if isinstance(name, str) else name[0])
