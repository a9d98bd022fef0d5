"""The inspection that is open, and the commands that change it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from psygnal import Signal

from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.methods.manual import MANUAL
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.inspection import Entry, Inspection, Placement
from workbench.model.inspection.markup import Markup
from workbench.model.inspection.undo import History
from workbench.model.recipe.recipe import Recipe


class Workspace:
    """Every command is one undo step, and emits `changed`. Call it on the GUI thread only."""

    changed = Signal()
    refused = Signal(str)
    """Why a command was not carried out."""

    def __init__(self, inspection: Inspection) -> None:
        self.history = History(inspection)
        self.path: Path | None = None
        self._saved: Inspection | None = inspection

    @property
    def inspection(self) -> Inspection:
        return self.history.present

    @property
    def recipe(self) -> Recipe:
        return self.inspection.recipe

    @property
    def comparison(self) -> Comparison:
        return self.inspection.comparison

    @property
    def markup(self) -> Markup:
        return self.inspection.entry.markup if self.inspection.entries else Markup()

    @property
    def unsaved(self) -> bool:
        """Whether closing would lose work. Merely looking at images is none."""
        if self._saved is None:
            return True
        filed = self.path is not None
        return _work(self.inspection, filed) != _work(self._saved, filed)

    def start(self, inspection: Inspection, path: Path | None, *, saved: bool = True) -> None:
        """Replace the work, and its history, by an inspection from a file."""
        self.history = History(inspection)
        self.path, self._saved = path, inspection if saved else None
        self.changed.emit()

    def mark_saved(self, inspection: Inspection, path: Path) -> None:
        self.path, self._saved = path, inspection
        self.changed.emit()

    def change(self, inspection: Inspection, label: str, gesture: Hashable = None) -> None:
        """Every change passes here, so here a finished image is guarded and a signature voided."""
        before = self.inspection
        if inspection == before:
            return
        if _is_same_frame(before, inspection):
            old, new = before.entry.markup, inspection.entry.markup
            altered = before.findings_inputs != inspection.findings_inputs
            if altered and old.finished and new.finished:
                self.changed.emit()  # so that the controls show the old values again
                self.refused.emit(
                    f"This image is finished ({old.result}), so its mask and table stay."
                )
                return
            reported = (old.result, old.marks, old.quality) != (new.result, new.marks, new.quality)
            if (altered or reported) and old.signature == new.signature:
                inspection = inspection.with_markup(signature=None)
        self.history.record(inspection, label, gesture)
        self.changed.emit()

    def amend(self, inspection: Inspection) -> None:
        """A change that is no undo step, such as going to another image."""
        if inspection != self.inspection:
            self.history.present = inspection
            self.changed.emit()

    def end_gesture(self) -> None:
        self.history.end_gesture()

    def undo(self) -> None:
        self.history.undo()
        self.changed.emit()

    def redo(self) -> None:
        self.history.redo()
        self.changed.emit()

    def set_recipe(self, recipe: Recipe, label: str, gesture: Hashable = None) -> None:
        self.change(self.inspection.with_recipe(recipe), label, gesture)

    def change_recipe(self, label: str, gesture: Hashable = None, **changes: Any) -> None:
        self.set_recipe(replace(self.recipe, **changes), label, gesture)

    def change_markup(self, label: str, gesture: Hashable = None, **changes: Any) -> None:
        self.change(self.inspection.with_markup(**changes), label, gesture)

    def set_values(self, values: Mapping[str, object], gesture: Hashable = None) -> None:
        """Change options, or parameters of the active method."""
        label = f"change {', '.join(values).replace('_', ' ')}"
        self.set_recipe(self.recipe.with_values(values), label, gesture)

    def set_manual(self, threshold: float | str, gesture: Hashable = None) -> None:
        """Cut the active variant's picture by hand, on a manual tile."""
        comparison, values = self.comparison, {"threshold": threshold, "lower": None, "upper": None}
        recipe = self.recipe.with_method(MANUAL.id).with_values(values)
        if recipe.steps != self.recipe.steps:  # the picture was the other method's own
            comparison = comparison.duplicating(comparison.active.id)
            recipe = replace(recipe, enhance=self.recipe.steps)
        elif comparison.active.linked:
            comparison = comparison.keeping(MANUAL.id)
        elif self.recipe.method != MANUAL.id:
            comparison = comparison.duplicating(comparison.active.id)
        self.set_comparison(comparison.with_recipe(recipe), "set threshold", gesture)

    def reset_parameters(self) -> None:
        """Give the active method the parameters that the preset or recipe file has for it."""
        preset, delegated = self.comparison.origin, self.recipe.delegated()
        values = dict(preset.parameters(self.recipe.method))
        for name in preset.delegated(self.recipe.method) - delegated:
            values[name] = next(
                getattr(s.parameters, name)
                for s in preset.enabled_steps[::-1]
                if hasattr(s.parameters, name)
            )
        own = {name: value for name, value in values.items() if name not in delegated}
        self.set_recipe(self.recipe.with_values(own), "reset parameters")

    def set_comparison(self, comparison: Comparison, label: str, gesture: Hashable = None) -> None:
        self.change(replace(self.inspection, comparison=comparison), label, gesture)

    def activate(self, variant: int) -> None:
        self.set_comparison(self.comparison.activating(variant), "choose tile")

    def choose(self, method: str) -> None:
        """Go to the linked tile of a method."""
        self.set_comparison(self.comparison.choosing(method), "choose method")

    def compare(self, methods: Iterable[str]) -> None:
        self.set_comparison(self.comparison.ticking(methods), "compare methods")

    def adopt(self, recipe: Recipe, label: str) -> None:
        """Take a recipe, keeping the regions, calibration and limits where it has none."""
        self.change(adopting(self.inspection, recipe), label)

    def add(self, entries: Sequence[Entry], recipe: Recipe | None = None) -> None:
        """List images and show the first. An untouched sample makes way for them."""
        before, was_saved = self.inspection, not self.unsaved
        listed = {entry.source for entry in before.entries}
        fresh = [entry for entry in entries if entry.source not in listed]
        after = replace(before, entries=(*before.entries, *fresh))
        index = [entry.source for entry in after.entries].index(entries[0].source)
        after = after.showing(index, entries[0].frame)
        after = after.with_entry(raw=entries[0].raw or after.entry.raw)
        kept = tuple(e for e in after.entries if e.path or e.markups or e is after.entry)
        after = replace(after, entries=kept, current=kept.index(after.entry))
        if recipe is not None and not after.entry.markup.judged:
            after = adopting(after, recipe)
        if was_saved and self.path is None:
            self._saved = after
        if before.entries and after != before:
            self.history.record(after, "open")
        self.history.present = after
        self.changed.emit()

    def remove(self, index: int) -> None:
        """Take an image off the list, unless it is the only one."""
        inspection = self.inspection
        if len(inspection.entries) > 1:
            if index == inspection.current:
                inspection = inspection.showing(index - 1 if index else 1)
            entries = inspection.entries[:index] + inspection.entries[index + 1 :]
            current = inspection.current - (inspection.current > index)
            self.change(replace(inspection, entries=entries, current=current), "close image")

    def show(self, index: int, frame: int | None = None) -> None:
        if 0 <= index < len(self.inspection.entries):
            self.amend(self.inspection.showing(index, frame))


def adopting(inspection: Inspection, recipe: Recipe) -> Inspection:
    present = inspection.recipe
    merged = replace(
        recipe,
        regions=recipe.regions or present.regions,
        spacing_mm=recipe.spacing_mm or present.spacing_mm,
        limits=present.limits if recipe.limits == Limits() else recipe.limits,
    )
    return replace(inspection, comparison=inspection.comparison.adopting(merged))


def _is_same_frame(one: Inspection, other: Inspection) -> bool:
    shown = [(each.entry.source, each.entry.frame) for each in (one, other) if each.entries]
    return len(shown) == 2 and shown[0] == shown[1]


def _work(inspection: Inspection, with_file_list: bool) -> object:
    inspection = inspection.shelved()
    recipe = inspection.recipe
    images = []
    for index, entry in enumerate(inspection.entries):
        placement = entry.placement or Placement()
        if index == inspection.current:
            placement = Placement(recipe.regions, recipe.spacing_mm)
        if with_file_list or entry.markups or placement != Placement():
            images.append((entry.source, entry.markups, placement))
    shared = inspection.comparison.with_recipe(replace(recipe, regions=(), spacing_mm=None))
    return shared.variants, shared.place, inspection.inspector, images
