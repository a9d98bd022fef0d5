from dataclasses import replace

import numpy as np
import pytest

from tests.films import film
from workbench.algorithms.masks.retouching import Stroke
from workbench.algorithms.measure.limits import Limits
from workbench.model.findings.changes import changes
from workbench.model.findings.findings import assess, final_result, find
from workbench.model.findings.reviews import nearest_indication
from workbench.model.inspection.markup import Basis, Markup, Review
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
    assert np.array_equal(after.result.mask, final_result(part(), cut_at(100), markup).mask)
    assert after.result.mask.sum() == 49
    assert after.reviewed([0], verdict="open") == ()


def test_a_note_survives_a_tighter_threshold():
    markup = Markup(reviews=find(part(), cut_at(100)).reviewed([1], note="pore"))
    assert find(part(), cut_at(50), markup).reviews[0].note == "pore"


def pore_and_speck():
    """At 100: a speck at the left, a pore, and a speck beside that. At 150 the last two merge."""
    pixels = np.full((30, 80), 200, np.uint8)
    pixels[3, 3] = 120
    pixels[12:18, 26:38] = 140
    pixels[10:20, 20:30] = pixels[14:16, 35:37] = 90
    pixels[10:20, 25] = 95
    pixels[25, 60] = 99
    return Pipeline(pixels)


def judged(*verdicts, at=100):
    markup = Markup()
    for row, said in enumerate(verdicts):
        findings = find(pore_and_speck(), cut_at(at), markup)
        markup = Markup(reviews=findings.reviewed([row], **said))
    return markup


PORE, SPECK = {"verdict": "confirmed", "kind": "pore"}, {"verdict": "rejected", "note": "dust"}


def test_a_false_call_never_takes_a_pore_along_and_holds_again_when_they_part():
    markup = judged(PORE, SPECK)
    merged = find(pore_and_speck(), cut_at(150), markup)
    assert np.array_equal(merged.result.mask, merged.survey.result.mask)
    (review,) = merged.reviews.values()
    assert (review.verdict, review.kind, review.note) == ("open", "pore", "dust")
    assert merged.reopened == {1: "merged; was confirmed / false call"}
    assert merged.indications.numbers.tolist() == [3, 1, 4]
    assert merged.doubts == ("Changed since the verdict, and open again: no. 1.",)
    assert find(pore_and_speck(), cut_at(100), markup).kept.tolist() == [True, False, True]


@pytest.mark.parametrize("verdict", ["confirmed", "rejected"])
def test_an_indication_that_grows_or_splits_is_open_again(verdict):
    markup = judged({"verdict": verdict, "kind": "pore"})
    grown = find(pore_and_speck(), cut_at(100), replace(markup, strokes=(Stroke(((19, 15),), 1),)))
    split = find(pore_and_speck(), cut_at(92), markup)
    assert [why.split(";")[0] for why in grown.reopened.values()] == ["grown"]
    assert [why.split(";")[0] for why in split.reopened.values()] == ["split", "split"]
    assert grown.kept.all() and split.kept.all() and split.tally == (3, 3)
    assert [review.kind for review in split.reviews.values()] == ["pore", "pore"]


def test_a_verdict_on_one_piece_leaves_the_other_open_and_numbers_apart():
    split = find(pore_and_speck(), cut_at(92), judged(PORE))
    after = assess(
        split.survey, cut_at(92), Markup(reviews=split.reviewed([1], verdict="rejected"))
    )
    assert (after.kept.tolist(), list(after.reopened)) == ([True, False, True], [0])
    assert after.indications.numbers.tolist() == split.indications.numbers.tolist() == [1, 2, 3]


def test_a_confirmed_indication_that_vanishes_is_named_and_its_number_is_not_reused():
    gone = find(pore_and_speck(), cut_at(92), judged({}, {}, PORE))
    assert gone.doubts == ("Reviewed, but no longer in the mask: no. 3.",)
    assert gone.indications.numbers.tolist() == [1, 2, 4]


def test_the_changes_of_another_recipe_are_listed():
    markup = judged(PORE, {}, PORE)
    before, wider, tighter = (find(pore_and_speck(), cut_at(at), markup) for at in (100, 150, 97))
    assert list(changes(before, tighter)) == [
        "Upper: from 100 to 97",
        "Indications: from 3 (1 open) to 2 (1 open)",
        "No. 3: no longer marked",
    ]
    *_, pore = changes(before, wider)
    assert pore.startswith("No. 1: length from 1") and pore.endswith("(grown; was confirmed)")


def test_the_recipe_calibrates():
    findings = find(part(), replace(cut_at(100), spacing_mm=(0.5, 0.5)))
    assert (findings.indications.length[0], findings.breaches) == (15, ())


def test_a_review_that_names_only_a_pixel_covers_the_indication_there_and_no_other():
    reviews = Review((16, 51), "rejected"), Review((5, 4), "confirmed")  # beside the line's end
    findings = find(part(), cut_at(100), Markup(reviews=reviews))
    assert findings.kept.tolist() == [True, False]
    assert not findings.reopened and len(findings.lost) == 1


@pytest.mark.parametrize(
    ("pixel", "row"),
    [((18, 53), 1), ((8, 20), 0), ((9, 20), None), ((18, 47), 1), ((18, 60), None)],
)
def test_a_click_means_the_indication_within_reach(pixel, row):
    assert nearest_indication(find(part(), cut_at(100)).indications, pixel, 3) == row


def test_a_pixel_is_read_in_the_mask_that_it_was_judged_in():
    markup = Markup(reviews=(Review((16, 51), "rejected"),), basis=Basis(cut_at(100), ()))
    assert find(part(), cut_at(50), markup).kept.tolist() == [False]


def test_sureness_is_each_indications_highest_point_on_the_map():
    pipeline, recipe = Pipeline(film()[0]), Recipe("noise-hysteresis")
    findings, plane = find(pipeline, recipe), pipeline.enhanced(recipe)
    labels = findings.indications.label_image()
    expected = [plane.values[labels == n].max() * plane.unit for n in findings.indications.numbers]
    assert len(expected) >= 2 and findings.sureness.tolist() == expected
    assert find(pipeline, Recipe()).sureness is None
