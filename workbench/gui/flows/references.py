"""Masks that are known to be right, to score the methods by."""

from collections.abc import Callable
from functools import partial

from workbench.algorithms.arrays import Mask
from workbench.formats.listing import IMAGE_SUFFIXES
from workbench.formats.masks import read_mask
from workbench.formats.references.annotation_files import ANNOTATION_SUFFIXES
from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs
from workbench.model.findings.findings import final_result
from workbench.model.inspection.markup import StoredMask
from workbench.model.live.jobs import Job, Lane
from workbench.model.live.open_image import OpenImage

_BLACK_ON_WHITE = "Reference is black on white"


class References:
    def __init__(self, context: WindowContext) -> None:
        self._context = context
        context.commands.separate("Compare")
        add = partial(context.commands.add, "Compare")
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
        clear = partial(context.workspace.change_markup, "clear reference", reference=None)
        add("Clear the reference", "Stop scoring against the reference", clear, short="Clear")

    def _load(self) -> None:
        context, opened = self._context, self._context.live.opened
        patterns = " ".join(f"*{suffix}" for suffix in (*IMAGE_SUFFIXES, *ANNOTATION_SUFFIXES))
        filters = [f"Masks and annotations ({patterns})"]
        if opened and (path := dialogs.choose_file(context, "Load a reference mask", filters)):
            image, inverted = opened.image, context.commands[_BLACK_ON_WHITE].isChecked()
            read = partial(read_mask, path, image.shape, inverted=inverted, image=image.path)
            self._set("files", opened, lambda: read(warn=self._warn))

    def _warn(self, sentence: str) -> None:
        """From any thread."""
        text = sentence.replace("--invert-reference", f"Compare > {_BLACK_ON_WHITE}")
        self._context.jobs.post(partial(self._context.banner.warn, text))

    def _take(self) -> None:
        recipe, markup = self._context.workspace.recipe, self._context.workspace.markup
        if opened := self._context.live.opened:
            self._set(
                "pipeline", opened, lambda: final_result(opened.pipeline, recipe, markup).mask
            )

    def _invert(self, _checked: bool) -> None:
        opened, reference = self._context.live.opened, self._context.workspace.markup.reference
        if opened is not None and reference is not None:
            self._set("files", opened, lambda: ~reference.unpack())

    def _set(self, lane: Lane, opened: OpenImage, make: Callable[[], Mask]) -> None:
        context = self._context

        def use(reference: StoredMask) -> None:
            if context.live.opened is opened:
                context.workspace.change_markup("set reference", reference=reference)
                context.wants_tab.emit("Scores")

        def work(job: Job) -> None:
            job.send(use, StoredMask.of(make()))

        context.jobs.submit(lane, work, label="Setting the reference")
