"""Every file that can be made from the image that is open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.masks import write_labels
from workbench.model.export import indications
from workbench.model.export.mask import export_mask
from workbench.model.findings.findings import Findings, find
from workbench.model.inspection.inspection import Inspection
from workbench.model.live.open_image import OpenImage
from workbench.model.recipe.pipeline import Result


@dataclass(frozen=True)
class Exports:
    """Call the writers on the pipeline's thread. None overwrites an image of the inspection."""

    opened: OpenImage
    inspection: Inspection

    @property
    def stem(self) -> str:
        """What the files' names start with."""
        entry, image = self.inspection.entry, self.opened.image
        name = entry.path.stem if entry.path else f"{entry.sample}-sample"
        return f"{name}-frame-{image.frame}" if image.frames > 1 else name

    def findings(self) -> Findings:
        return find(self.opened.pipeline, self.inspection.recipe, self.inspection.entry.markup)

    def mask(self, path: Path, foreground: int = 255) -> None:
        edits = self.inspection.entry.markup.edits
        result = self.opened.pipeline.run(self.inspection.recipe, edits)
        self._write_mask(path, result, bool(edits), foreground)

    def compared_paths(self, base: Path) -> dict[str, Path]:
        return {method: base.with_stem(f"{base.stem}-{method}") for method in self.inspection.shown}

    def compared(self, paths: Mapping[str, Path], foreground: int = 255) -> None:
        """Each method's own mask, as its tile shows it: without the hand edits."""
        for method, path in paths.items():
            result = self.opened.pipeline.run(self.inspection.recipe.with_method(method))
            self._write_mask(path, result, False, foreground)

    def classes(self, path: Path) -> None:
        recipe = self.inspection.recipe
        classes = self.opened.pipeline.run(recipe).classes
        if classes is None:
            raise WorkbenchError("A class image needs a method with a global threshold.")
        spacing = recipe.spacing_for(self.opened.image)
        write_labels(path, classes, spacing_mm=spacing, inputs=self.inspection.paths)

    def table(self, path: Path) -> None:
        indications.export_table(path, self.findings(), inputs=self.inspection.paths)

    def labels(self, path: Path) -> None:
        indications.export_labels(path, self.findings(), inputs=self.inspection.paths)

    def rois(self, path: Path) -> None:
        indications.export_rois(path, self.findings(), inputs=self.inspection.paths)

    def coco(self, path: Path) -> None:
        indications.export_coco(path, self.findings(), inputs=self.inspection.paths)

    def overlay(self, path: Path, colour: str, window: tuple[float, float] | None) -> None:
        indications.export_overlay(
            path, self.findings(), colour=colour, window=window, inputs=self.inspection.paths
        )

    def sheet(self, path: Path, methods: Sequence[tuple[str, str]]) -> None:
        indications.export_sheet(
            path,
            self.opened.pipeline,
            self.inspection.recipe,
            methods,
            inputs=self.inspection.paths,
        )

    def report(self, path: Path, date: str) -> None:
        indications.export_report(
            path,
            self.findings(),
            inspector=self.inspection.inspector,
            note=self.inspection.entry.markup.note,
            date=date,
            source_hash=self.opened.sha256,
            inputs=self.inspection.paths,
        )

    def _write_mask(self, path: Path, result: Result, edited: bool, foreground: int) -> None:
        export_mask(
            path,
            self.opened.image,
            self.inspection.recipe,
            result,
            edited=edited,
            foreground=foreground,
            source_hash=self.opened.sha256,
            inputs=self.inspection.paths,
        )
