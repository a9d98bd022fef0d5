"""Whatever the operator does, what was judged changes only when that is asked for."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from scipy import ndimage

from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.regions.shapes import Rectangle
from workbench.model.findings.findings import find
from workbench.model.findings.table import table_columns
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.file import load_inspection, save_inspection
from workbench.model.inspection.inspection import Entry, Inspection
from workbench.model.inspection.markup import Signature
from workbench.model.inspection.workspace import Workspace
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

FRAMES = [(0, 0), (1, 0), (1, 1)]
"""A film, and a stack of two."""
START = Recipe("manual").with_values({"threshold": 110})


def clouds(seed):
    """Its blobs grow, merge, split and vanish as the threshold moves."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(24, 40)), 1.5)
    return (128 + 20 * field / field.std()).astype(np.uint8)


PIPELINES = {frame: Pipeline(clouds(seed)) for seed, frame in enumerate(FRAMES)}


def start(folder=Path("/films")):
    entries = Entry(folder / "a.png"), Entry(folder / "b.tif")
    return Workspace(Inspection(Comparison.of(START, ["manual", "otsu", "niblack"]), entries))


def findings_of(inspection, frame):
    shown = inspection.showing(*frame)
    return find(PIPELINES[frame], shown.recipe, shown.entry.markup)


def outputs(findings):
    return findings.result.mask.tobytes(), repr(table_columns(findings))


class Operator(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.workspace = start(Path(self.folder.name))
        self.given = {frame: [] for frame in FRAMES}
        """Each verdict, with the pixels and the number that were on screen."""
        self.finished_as = {frame: set() for frame in FRAMES}
        self.fixed, self.asked = {}, set()

    def teardown(self):
        self.folder.cleanup()

    @property
    def frame(self):
        return self.workspace.inspection.current, self.workspace.inspection.entry.frame

    @rule(threshold=st.integers(95, 135))
    def tune(self, threshold):
        self.workspace.set_manual(threshold)

    @rule(
        change=st.sampled_from(
            [
                {"regions": (Rectangle(x=0, y=0, width=25, height=24),)},
                {"regions": ()},
                {"spacing_mm": (0.1, 0.1)},
                {"limits": Limits(length=5)},
            ]
        )
    )
    def place(self, change):
        self.workspace.change_recipe("change", **change)

    @rule(at=st.integers(0, 5), how=st.sampled_from(["activating", "duplicating", "closing"]))
    def handle_tile(self, at, how):
        tiles = self.workspace.comparison
        self.workspace.set_comparison(getattr(tiles, how)(tiles.ids[at % len(tiles)]), how)

    @rule()
    def use_preset(self):
        self.workspace.adopt(Recipe("kapur"), "use preset")

    @rule(frame=st.sampled_from(FRAMES))
    def go(self, frame):
        self.workspace.show(*frame)

    @rule(at=st.integers(0, 20), verdict=st.sampled_from(["rejected", "confirmed", "open"]))
    def judge(self, at, verdict):
        findings = findings_of(self.workspace.inspection, self.frame)
        if found := findings.indications:
            row = at % len(found)
            pixels = found.label_image() == found.numbers[row]
            self.given[self.frame].append((verdict, pixels, found.numbers[row]))
            self.workspace.change_markup("judge", reviews=findings.reviewed([row], verdict=verdict))

    @rule(x=st.integers(0, 40), y=st.integers(0, 24), marks=st.booleans())
    def retouch(self, x, y, marks):
        stroke = Stroke(((x, y), (x + 9, y + 3)), 1.2, marks)
        self.workspace.change_markup("paint", strokes=(*self.workspace.markup.strokes, stroke))

    @rule(result=st.sampled_from(["accepted", "repair", "open"]))
    def decide(self, result):
        if result != "open" and not self.workspace.markup.finished:
            self.finished_as[self.frame].add(
                outputs(findings_of(self.workspace.inspection, self.frame))
            )
        self.workspace.change_markup("decide", result=result)

    @precondition(lambda self: self.workspace.inspection.parked)
    @rule()
    def update(self):
        self.asked = {self.frame}
        self.workspace.change(self.workspace.inspection.updated(), "update")

    @rule(way=st.sampled_from(["undo", "redo"]))
    def step_through_history(self, way):
        self.asked = set(FRAMES)
        getattr(self.workspace, way)()

    @rule()
    def save_and_reopen(self):
        path, before = Path(self.folder.name, "work.inspection"), self.workspace.inspection
        save_inspection(before, path)
        self.workspace.start(load_inspection(path), path)
        assert self.workspace.inspection == before

    @invariant()
    def judged_work_stands(self):
        for frame in FRAMES:
            findings = findings_of(self.workspace.inspection, frame)
            self.check_verdicts(findings, self.given[frame])
            markup, now = findings.markup, outputs(findings)
            if markup.finished:
                assert now in self.finished_as[frame]
            if frame in self.fixed and frame not in self.asked:
                assert now == self.fixed[frame]
            self.fixed.pop(frame, None)
            if markup.finished or (markup.judged and frame != self.frame):
                self.fixed[frame] = now
        self.asked = set()

    def check_verdicts(self, findings, given):
        found, left = findings.indications, findings.survey.result.mask & ~findings.result.mask
        labels = found.label_image()
        assert len(set(found.numbers)) == len(found)
        holding = {
            row: one.verdict for row, one in findings.reviews.items() if one.verdict != "open"
        }
        for row, verdict in holding.items():
            own = labels == found.numbers[row]
            assert any(
                (said, number) == (verdict, found.numbers[row]) and pixels[own].all()
                for said, pixels, number in given
            )
            left &= ~own if verdict == "rejected" else True
        assert not left.any()


TestOperator = Operator.TestCase
TestOperator.settings = settings(
    max_examples=40, stateful_step_count=40, derandomize=True, deadline=None
)


def confirm_first(workspace):
    reviews = findings_of(workspace.inspection, (0, 0)).reviewed([0], verdict="confirmed")
    workspace.change_markup("judge", reviews=reviews)


def test_a_reviewed_image_keeps_its_recipe_until_it_is_updated():
    workspace = start()
    confirm_first(workspace)
    workspace.show(1)
    workspace.set_manual(120)
    workspace.show(0)
    assert workspace.recipe == START and workspace.inspection.parked
    workspace.set_manual(100)
    workspace.show(1)
    assert workspace.recipe.parameters().threshold == 120 and not workspace.inspection.parked
    workspace.show(0)
    assert workspace.recipe.parameters().threshold == 100
    assert workspace.inspection.updated().recipe.parameters().threshold == 120


def test_going_through_judged_images_is_no_unsaved_work():
    workspace = start()
    confirm_first(workspace)
    workspace.show(1)
    workspace.set_manual(120)
    workspace.mark_saved(workspace.inspection, Path("work.inspection"))
    workspace.show(0)
    assert not workspace.unsaved


def test_a_finished_image_says_why_it_does_not_change():
    workspace, said = start(), []
    workspace.refused.connect(said.append)
    workspace.change_markup("decide", result="repair")
    workspace.set_manual(120)
    assert workspace.recipe == START and "finished (repair)" in said[0]


def test_a_signature_goes_with_any_change_to_what_was_signed():
    workspace = start()
    signed = workspace.inspection.with_markup(signature=Signature("QA 7", "2026-01-02"))
    for change in (signed.with_recipe(Recipe()), signed.with_markup(result="accepted")):
        workspace.change(signed, "sign")
        workspace.change(replace(signed, inspector="other"), "rename")
        assert workspace.markup.signature
        workspace.change(change, "change")
        assert workspace.markup.signature is None
