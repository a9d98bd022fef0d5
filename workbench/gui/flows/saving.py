"""Saving and loading inspections, autosave, and recovery after a crash."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer

from workbench.gui.context import WindowContext
from workbench.gui.flows.recent import RecentFiles
from workbench.gui.widgets import dialogs
from workbench.model.inspection.autosave import Autosave, Recovery, abandoned
from workbench.model.inspection.file import SUFFIX, load_inspection, save_inspection
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.locating import relocate
from workbench.model.live import products
from workbench.model.live.jobs import Job

_AUTOSAVE_MS = 2000


def _nothing() -> None:
    """What follows a save that nothing waits for."""


class Saving:
    def __init__(self, context: WindowContext, recent: RecentFiles) -> None:
        self._context, self._recent = context, recent
        self._folder = context.home / "autosave"
        self._autosave = Autosave(self._folder)
        self._timer = QTimer(context, interval=_AUTOSAVE_MS, singleShot=True)
        self._timer.timeout.connect(self._keep)
        add = partial(context.commands.add, "File")
        tip = "Save the images' list, the recipe, edits, notes and references"
        add("Save the inspection", tip, self.save, keys="Ctrl+S", icon="content-save-outline")
        add("Save the inspection as…", tip, self._save_as, keys="Ctrl+Shift+S")
        add("Locate this image…", "Point to an image that has moved", self._locate)
        context.commands.separate("File")
        context.workspace.changed.connect(self._changed)
        context.live.changed.connect(self._check_image)

    def leave(self, proceed: Callable[[], object]) -> None:
        """Go on to something that drops the open work, once it is saved or given up."""
        if self._context.workspace.unsaved:
            text = "The inspection has changes that are not saved."
            answer = dialogs.ask(self._context.window, "Unsaved work", text, ("Save", "Discard"))
            if answer == "Save":
                self.save(proceed)
            if answer != "Discard":
                return
        proceed()

    def save(self, then: Callable[[], object] = _nothing) -> None:
        if self._context.workspace.path is None:
            self._save_as(then)
        else:
            self._write(self._context.workspace.path, then)

    def load(self, path: Path, then: Callable[[], object]) -> None:
        def start(inspection: Inspection) -> None:
            self._recent.add(path)
            self.leave(lambda: self._context.workspace.start(inspection, path))

        def work(job: Job) -> None:
            job.send(start, load_inspection(path))

        self._context.jobs.submit(
            "files", work, key="open", label=f"Opening {path.name}", then=then
        )

    def offer_recovery(self) -> None:
        self._context.jobs.submit(
            "files", lambda job: job.send(self._offer, abandoned(self._folder))
        )

    def close(self) -> None:
        self._timer.stop()
        self._autosave.close()

    def _save_as(self, then: Callable[[], object] = _nothing) -> None:
        workspace = self._context.workspace
        source = workspace.path or workspace.inspection.entry.path or Path("sample")
        filters = [f"Inspection (*{SUFFIX})"]
        if path := dialogs.choose_target(self._context, "Save", source.stem + SUFFIX, filters):
            self._write(path, then)

    def _write(self, path: Path, then: Callable[[], object]) -> None:
        context, inspection = self._context, self._context.workspace.inspection

        def done() -> None:
            context.workspace.mark_saved(inspection, path)
            self._recent.add(path)
            context.say(f"Saved {path.name}")
            then()

        def work(job: Job) -> None:
            save_inspection(inspection, path)
            job.send(done)

        context.jobs.submit("saving", work, essential=True)

    def _changed(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _keep(self, after: Callable[[], object] = _nothing) -> None:
        workspace = self._context.workspace
        inspection, path, unsaved = workspace.inspection, workspace.path, workspace.unsaved

        def work(job: Job) -> None:
            if unsaved:
                self._autosave.save(inspection, path)
            else:
                self._autosave.discard()
            after()

        self._context.jobs.submit("saving", work)

    def _offer(self, recoveries: list[Recovery]) -> None:
        if not recoveries:
            return
        recovery, *others = recoveries

        def restore() -> None:
            self._context.workspace.start(recovery.inspection, recovery.saved_path, saved=False)
            self._keep(recovery.discard)  # the old copy goes only once there is a new one

        def discard() -> None:
            recovery.discard()
            self._offer(others)

        self._context.banner.warn(
            f"Work on {recovery.inspection.entry.name} from {recovery.when:%d %b, %H:%M} "
            "was not saved when the workbench last stopped.",
            {"Restore": lambda: self.leave(restore), "Discard": discard},
        )

    def _check_image(self, kind: str) -> None:
        """Note the hash of an image when it is first seen, and say when it has moved or changed."""
        context, opened = self._context, self._context.live.opened
        if kind not in ("image", "state") or not context.workspace.inspection.entries:
            return
        entry = context.workspace.inspection.entry

        def accept() -> None:
            if opened is not None and opened is context.live.opened:
                context.workspace.amend(
                    context.workspace.inspection.with_entry(sha256=opened.sha256)
                )

        if opened is None:
            if (
                kind == "image"
                and context.live.error(products.IMAGE)
                and entry.path
                and not entry.path.exists()
            ):
                context.banner.warn(f"{entry.path} is no longer there.", {"Locate…": self._locate})
        elif entry.sha256 is None and opened.sha256 is not None:
            QTimer.singleShot(0, context, accept)
        elif kind == "image" and entry.sha256 != opened.sha256:
            context.banner.warn(
                f"{entry.name} has changed since this work was done, so its masks may differ.",
                {"Locate the original…": self._locate, "Accept the change": accept},
            )

    def _locate(self) -> None:
        context, inspection = self._context, self._context.workspace.inspection
        if inspection.entry.path is None:
            return
        path = dialogs.choose_file(context, f"Locate {inspection.entry.name}", [])

        def use(moved: Inspection) -> None:
            if context.workspace.inspection == inspection:
                context.workspace.change(moved, "locate image")
                if moved == inspection:
                    context.live.reload()

        if path is not None:
            context.jobs.submit(
                "files",
                lambda job: job.send(use, relocate(inspection, inspection.current, path)),
                label="Looking for the images",
            )
