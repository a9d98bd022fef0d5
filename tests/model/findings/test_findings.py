from dataclasses import replace

import numpy as np

from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.measure.limits import Limits
from workbench.model.findings.findings import assess, find
from workbench.model.inspection.inspection import Markup, Review
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe


def part():
    pixels = np.full((30, 80), 200, np.uint8)
    pixels[5, 5:35] = pixels[15:22, 50:57] = 90
    pixels[18, 53] = 20
    return Pipeline(pixels)


def cut_at(upper):
    return Recipe("manual", limits=Limits(length=20)).with_values({"upper": upper})


def test_a_rejected_indication_stays_listed_but_leaves_the_mask_and_the_limits():
    before = find(part(), cut_at(100))
    assert (before.flagged.tolist(), before.flags(0), before.edited) == ([1, 0], "length", False)
    markup = Markup(reviews=before.reviewed([0], verdict="rejected"))
    after = assess(before.survey, cut_at(100), markup)
    assert (len(after.indications), after.breaches, after.edited) == (2, (), True)
    assert np.array_equal(after.result.mask, part().run(cut_at(100), markup.edits).mask)
    assert after.result.mask.sum() == 49
    assert after.reviewed([0], verdict="open") == ()


def test_a_note_survives_a_tighter_threshold():
    markup = Markup(reviews=find(part(), cut_at(100)).reviewed([1], note="pore"))
    assert find(part(), cut_at(50), markup).reviews[0].note == "pore"


def test_strokes_are_measured_and_a_rejection_holds_where_indications_merge():
    bridge = Stroke(((34, 5.5), (52, 17)), 1.5)
    reviews = (Review((5, 5), "rejected"), Review((18, 53), "confirmed"), Review((99, 99)))
    findings = find(part(), cut_at(100), Markup((bridge,), reviews))
    assert findings.reviews == {0: reviews[0]}
    assert not findings.result.mask.any()


def test_the_recipe_calibrates():
    findings = find(part(), replace(cut_at(100), spacing_mm=(0.5, 0.5)))
    assert (findings.indications.length[0], findings.breaches) == (15, ())
