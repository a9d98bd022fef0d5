"""Every file that can be made from the image that is open."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from workbench.algorithms.arrays import Pixels
from workbench.errors import WorkbenchError
from workbench.formats.masks import write_labels
from workbench.lazy import lazy_imports
from workbench.model.export import indications
from workbench.model.export.charts import Shown
from workbench.model.export.dicom import export_dicom
from workbench.model.export.mask import export_mask
from workbench.model.export.report import compose
from workbench.model.findings.findings import Findings, final_result, find
from workbench.model.inspection.inspection import Inspection
from workbench.model.live.open_image import OpenImage
from workbench.model.recipe.pipeline import Result
from workbench.model.recipe.recipe import Recipe

with lazy_imports():
    from workbench.formats.writers.page_pictures import page_pictures
    from workbench.formats.writers.report import report_pdf

_LONGEST_NAME = 48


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
        recipe, markup = self.inspection.recipe, self.inspection.entry.markup
        result = final_result(self.opened.pipeline, recipe, markup)
        self._write_mask(path, recipe, result, markup.edited, foreground)

    def compared_paths(self, base: Path) -> dict[int, Path]:
        """A file for each variant: by its method's id, or by its title if it has no such claim."""
        comparison, paths = self.inspection.comparison, dict[int, Path]()
        for one in sorted(comparison, key=lambda one: not one.linked):
            words = re.findall(r"\w+", one.name or comparison.titles[one.id])
            titled = "-".join(words).lower()[:_LONGEST_NAME] or one.recipe.method
            stem = f"{base.stem}-{titled if one.name or not one.linked else one.recipe.method}"
            names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
            free = (path for path in map(base.with_stem, names) if path not in paths.values())
            paths[one.id] = next(free)
        return paths

    def compared(self, paths: Mapping[int, Path], foreground: int = 255) -> None:
        """Each variant's own mask, as its tile shows it: without the hand edits."""
        for id, path in paths.items():
            recipe = self.inspection.comparison[id].recipe
            self._write_mask(path, recipe, self.opened.pipeline.run(recipe), False, foreground)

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

    def dicom(self, path: Path) -> None:
        export_dicom(path, self.findings(), inputs=self.inspection.paths)

    def overlay(self, path: Path, colour: str, window: tuple[float, float] | None) -> None:
        indications.export_overlay(
            path, self.findings(), colour=colour, window=window, inputs=self.inspection.paths
        )

    def sheet(self, path: Path, colours: Mapping[int, str]) -> None:
        comparison = self.inspection.comparison
        shown = [
            Shown(comparison.titles[one.id], one.recipe, colours[one.id]) for one in comparison
        ]
        indications.export_sheet(
            path, self.opened.pipeline, self.inspection.recipe, shown, inputs=self.inspection.paths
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

    def report_pages(self, date: str, width: int) -> list[Pixels]:
        """The report's first pages as pictures, to look at."""
        note = self.inspection.entry.markup.note
        report = compose(self.findings(), self.inspection.inspector, note, date, self.opened.sha256)
        return page_pictures(report_pdf(report), width)

    def _write_mask(
        self, path: Path, recipe: Recipe, result: Result, edited: bool, foreground: int
    ) -> None:
        export_mask(
            path,
            self.opened.image,
            recipe,
            result,
            edited=edited,
            foreground=foreground,
            source_hash=self.opened.sha256,
            inputs=self.inspection.paths,
        )
