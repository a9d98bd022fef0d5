"""Masks that are known to be right, to score the methods by."""

from collections.abc import Callable
from functools import partial

from workbench.algorithms.arrays import Mask
from workbench.gui import dialogs
from workbench.gui.desk import Desk
from workbench.model.inspection import StoredMask
from workbench.model.jobs import Job, Lane
from workbench.model.opening import OpenImage

_BLACK_ON_WHITE = "Reference is black on white"


class References:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        desk.commands.separate("Compare")
        add = partial(desk.commands.add, "Compare")
        tip = "Score the methods against a mask from a file"
        add(
            "Load a reference mask…",
            tip,
            self._load,
            short="Load reference",
            icon="file-check-outline",
        )
        tip = "Score the methods against the mask as it is now, hand edits included"
        add(
            "Take the mask as the reference",
            tip,
            self._take,
            short="Take the mask",
            icon="pin-outline",
        )
        tip = "Defects are the dark pixels of the reference; switching turns the loaded one too"
        add(_BLACK_ON_WHITE, tip, self._invert, checked=False)
        clear = partial(desk.workspace.change_markup, "clear reference", reference=None)
        add("Clear the reference", "Stop scoring against the reference", clear, short="Clear")

    def _load(self) -> None:
        from workbench.formats.masks import read_mask

        desk, opened = self._desk, self._desk.live.opened
        filters = ["Masks (*.png *.tif *.tiff *.bmp *.jpg *.jpeg *.gif *.pgm *.npy)"]
        if opened and (path := dialogs.choose_file(desk, "Load a reference mask", filters)):
            inverted = desk.commands[_BLACK_ON_WHITE].isChecked()
            self._set(
                "files", opened, lambda: read_mask(path, opened.image.shape, inverted=inverted)
            )

    def _take(self) -> None:
        recipe, edits = self._desk.workspace.recipe, self._desk.workspace.markup.edits
        if opened := self._desk.live.opened:
            self._set("pipeline", opened, lambda: opened.pipeline.run(recipe, edits).mask)

    def _invert(self, _checked: bool) -> None:
        opened, reference = self._desk.live.opened, self._desk.workspace.markup.reference
        if opened is not None and reference is not None:
            self._set("files", opened, lambda: ~reference.unpack())

    def _set(self, lane: Lane, opened: OpenImage, make: Callable[[], Mask]) -> None:
        desk = self._desk

        def use(reference: StoredMask) -> None:
            if desk.live.opened is opened:
                desk.workspace.change_markup("set reference", reference=reference)
                desk.wants_tab.emit("Scores")

        def work(job: Job) -> None:
            job.send(use, StoredMask.of(make()))

        desk.jobs.submit(lane, work, label="Setting the reference")
