import numpy as np
import pytest

from workbench.algorithms.image.bit_depth import make_plane
from workbench.algorithms.measure.scores import overlap
from workbench.algorithms.method_input import MethodInput
from workbench.errors import WorkbenchError
from workbench.model.findings.scores import COLUMNS, Scores, ranks, score, split_by_reference


def scene(polarity="dark", dtype=np.uint8):
    rng = np.random.default_rng(0)
    reference = rng.random((40, 50)) < 0.1
    values = rng.normal(120, 15, reference.shape) + reference * (
        30 if polarity == "bright" else -30
    )
    inside = np.ones(reference.shape, bool)
    inside[:, :7] = False
    return MethodInput(make_plane(values.astype(dtype)), inside, polarity), reference


def test_without_a_reference_only_nu_and_sm_are_given():
    method_input, reference = scene()
    scores = score(method_input, reference, None)
    assert [c.key for c in COLUMNS if getattr(scores, c.key) is not None] == ["nu", "sm"]


def test_the_reference_itself_scores_perfectly():
    method_input, reference = scene()
    scores = score(method_input, reference, reference)
    assert (scores.me, scores.rae, scores.dice, scores.missed, scores.false) == (0, 0, 1, 0, 0)
    assert scores.s == pytest.approx((scores.nu + scores.sm) / 4)


def test_a_reference_of_another_size_is_refused_with_both_sizes():
    method_input, reference = scene()
    with pytest.raises(WorkbenchError, match=r"50 x 39.*50 x 40"):
        score(method_input, reference, reference[1:])


def test_ranks_follow_the_measure_and_share_ties():
    scores = [Scores(nu=nu, sm=0, dice=dice) for nu, dice in [(0.3, 0.5), (0.1, 0.9), (0.2, 0.9)]]
    assert ranks(scores) == [3, 1, 1]
    assert ranks(scores, "NU") == [3, 1, 2]
    assert ranks(scores, "me") == [None] * 3
    with pytest.raises(WorkbenchError, match="dice"):
        ranks(scores, "dyce")


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
@pytest.mark.parametrize("polarity", ["dark", "bright"])
def test_the_best_threshold_is_that_of_an_exhaustive_search(polarity, dtype):
    method_input, reference = scene(polarity, dtype)
    values = method_input.plane.values

    def dice(threshold):
        mask = (values <= np.float64(threshold)) == method_input.dark
        return overlap(mask, reference, method_input.inside).dice

    split = split_by_reference(method_input, reference)
    assert split.best_dice == pytest.approx(max(map(dice, np.unique(values))))
    assert dice(split.best_threshold) == pytest.approx(split.best_dice)
    assert split.defect.counts.sum() == (reference & method_input.inside).sum()
    assert split.background.counts.sum() == (~reference & method_input.inside).sum()


def test_a_clean_reference_has_no_best_threshold():
    method_input, reference = scene()
    split = split_by_reference(method_input, np.zeros_like(reference))
    assert (split.best_threshold, split.defect.counts.size) == (None, 0)


def test_every_measure_ranks_the_reference_above_a_poor_mask():
    y, x = np.mgrid[:40, :50]
    reference = (np.hypot(x - 12, y - 20) < 6) | (np.hypot(x - 35, y - 10) < 4)
    given = MethodInput(make_plane(np.where(reference, 60, 160).astype(np.uint8)), None)
    poor = (np.hypot(x - 17, y - 20) < 5) | (y > 34)
    scores = [score(given, mask, reference) for mask in (poor, reference)]
    assert [one.key for one in COLUMNS if ranks(scores, one.key) != [2, 1]] == []


@pytest.mark.parametrize(("polarity", "threshold"), [("dark", 30), ("bright", 9)])
def test_the_best_threshold_may_mark_everything(polarity, threshold):
    given = MethodInput(make_plane(np.array([[10, 20, 30]], np.uint8)), None, polarity)
    split = split_by_reference(given, np.array([[True, False, True]]))
    assert (split.best_threshold, split.best_dice) == (threshold, 0.8)
