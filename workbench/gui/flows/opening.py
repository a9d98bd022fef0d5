"""Opening images, folders and samples, and going from one to the next."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from workbench.algorithms.samples.catalogue import FIRST_SAMPLE, SAMPLES, preset_of
from workbench.errors import WorkbenchError
from workbench.formats.listing import IMAGE_SUFFIXES, is_own_export, list_images
from workbench.formats.raw import RawLayout
from workbench.formats.reading import UnknownFormat, is_dicom_directory
from workbench.gui.context import WindowContext
from workbench.gui.flows.recent import RecentFiles
from workbench.gui.flows.saving import Saving
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.controls import column, label
from workbench.gui.widgets.form import Form
from workbench.model.inspection.file import SUFFIX, is_inspection
from workbench.model.inspection.inspection import Entry
from workbench.model.live.jobs import Job
from workbench.model.live.open_image import OpenImage, open_entry
from workbench.model.live.preview import prepare_preview
from workbench.model.recipe.file import load_recipe
from workbench.model.recipe.recipe import Recipe

IMAGES = f"Images ({' '.join(f'*{suffix}' for suffix in IMAGE_SUFFIXES)})"


class Opening:
    """A file is read before anything changes, so one that fails leaves the open work as it was."""

    def __init__(self, context: WindowContext) -> None:
        self._context = context
        self._layout = RawLayout()
        add, workspace = partial(context.commands.add, "File"), context.workspace
        tip = "Open images or an inspection"
        add("Open…", tip, self._choose, keys="Ctrl+O", icon="folder-open-outline")
        add("Open a folder…", "List a folder's images", self._choose_folder, keys="Ctrl+Shift+O")
        add("Open a raw dump…", "Open a file that has no header", self._choose_raw)
        self.recent = RecentFiles(context, self.open)
        for name in SAMPLES:
            tip = "A generated image with its true mask and its preset"
            context.commands.add(
                "File/Open a sample", f"Sample: {name}", tip, partial(self.sample, name)
            )
        context.commands.separate("File")
        for text, by, keys in (
            ("Next", 1, "PgDown Ctrl+Right"),
            ("Previous", -1, "PgUp Ctrl+Left"),
        ):
            add(f"{text} image", f"{text} image, same recipe", partial(self._step, by), keys=keys)
        tip = "Take this image off the list"
        add(
            "Close image",
            tip,
            lambda: workspace.remove(workspace.inspection.current),
            keys="Ctrl+W",
        )
        context.commands.separate("File")
        self.saving = Saving(context, self.recent)
        context.live.changed.connect(self._warn)

    def open(self, paths: Sequence[Path]) -> None:
        """Images and folders, or one inspection, or one recipe."""
        paths = [path.absolute() for path in paths]

        def work(job: Job) -> None:
            if is_inspection(paths[0]):
                job.send(self.saving.load, paths[0], self.fall_back)
            elif paths[0].suffix.lower() == ".toml":
                job.send(self._context.workspace.adopt, load_recipe(paths[0]), "load recipe")
            else:
                entries = [Entry(film) for path in paths for film in _films(path)]
                if not entries:
                    raise WorkbenchError(f"There are no images in {paths[0]}.")
                self._read(entries, None, lambda: self.recent.add(paths[0]), job)

        self._submit(paths[0].name, work)

    def sample(self, name: str) -> None:
        self.show(Entry(sample=name), load_recipe(preset_of(name)))

    def show(
        self, entry: Entry, recipe: Recipe | None, then: Callable[[], object] = lambda: None
    ) -> None:
        self._submit(entry.name, partial(self._read, [entry], recipe, then))

    def _submit(self, name: str, work: Callable[[Job], None]) -> None:
        self._context.banner.hide()
        label = f"Opening {name}"
        self._context.jobs.submit("files", work, key="open", label=label, then=self.fall_back)

    def fall_back(self) -> None:
        """The window is never left without an image."""
        if not self._context.workspace.inspection.entries and not self._context.jobs.running(
            "open"
        ):
            self._context.workspace.add([Entry(sample=FIRST_SAMPLE)])

    def _read(
        self, entries: list[Entry], recipe: Recipe | None, then: Callable[[], object], job: Job
    ) -> None:
        opened = None
        meanwhile = partial(prepare_preview, recipe=recipe or self._context.workspace.recipe)
        try:
            opened = open_entry(entries[0], self._context.live.max_megapixels, meanwhile)
        except WorkbenchError as error:
            if len(entries) == 1:  # among many, a bad one is listed and says why when it is shown
                job.send(self._refuse, entries[0], error)
                return
        job.send(self._list, entries, opened, recipe, then)

    def _list(
        self,
        entries: list[Entry],
        opened: OpenImage | None,
        recipe: Recipe | None,
        then: Callable[[], object],
    ) -> None:
        if opened is not None:
            self._context.live.take(opened)
        self._context.workspace.add(entries, recipe)
        then()

    def _refuse(self, entry: Entry, error: WorkbenchError) -> None:
        raw = entry.path and (entry.raw or isinstance(error, UnknownFormat))
        offers = {"Open as a raw dump…": partial(self._ask_layout, entry)} if raw else {}
        self._context.banner.warn(str(error), offers)

    def _warn(self, kind: str) -> None:
        opened = self._context.live.opened
        if kind == "image" and opened is not None and opened.image.warnings:
            self._context.banner.warn(" ".join(opened.image.warnings))

    def _choose(self) -> None:
        filters = [f"{IMAGES[:-1]} DICOMDIR *{SUFFIX})".replace("Images", "Images and inspections")]
        if paths := dialogs.choose_files(self._context, "Open", filters, many=True):
            self.open(paths)

    def _choose_folder(self) -> None:
        if folder := dialogs.choose_folder(self._context, "Open a folder"):
            self.open([folder])

    def _choose_raw(self) -> None:
        if path := dialogs.choose_file(self._context, "Open a raw dump", []):
            self._ask_layout(Entry(path))

    def _ask_layout(self, entry: Entry) -> None:
        def change(values: Mapping[str, object], gesture: Hashable) -> None:
            self._layout = self._layout.changed(values, "raw dump")
            form.show_values(self._layout)

        form = Form(self._context, RawLayout, change, sliders=False)
        form.show_values(self._layout)
        size = entry.path.stat().st_size if entry.path and entry.path.is_file() else 0
        content = column(label(f"{entry.name} has {size:,} bytes.", wrap=True), form, spacing=10)
        if dialogs.confirm_form(self._context.window, "Open a raw dump", content, "Open"):
            self.show(replace(entry, raw=self._layout), None)

    def _step(self, by: int) -> None:
        self._context.workspace.show(self._context.workspace.inspection.current + by)


def _films(path: Path) -> list[Path]:
    """Our own masks are left out of a folder, unless they are all that it holds."""
    if not (path.is_dir() or is_dicom_directory(path)):
        return [path]
    images = list_images(path)
    return [image for image in images if not is_own_export(image)] or images
