import numpy as np
import pytest

from tests.films import film, save
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.inspection import Entry, Inspection
from workbench.model.inspection.workspace import Workspace
from workbench.model.live import results as live_module
from workbench.model.live.products import MASK, SCORES
from workbench.model.live.pyramid import Grid
from workbench.model.live.results import LiveResults
from workbench.model.recipe.recipe import Recipe

PIXELS = film()[0]
WHOLE = Grid(0, 0, 1, PIXELS.shape)
OTSU, SAUVOLA = 0, 1


@pytest.fixture
def workspace():
    return Workspace(Inspection(Comparison.of(Recipe(), ["otsu", "sauvola"])))


@pytest.fixture
def live(workspace, jobs, tmp_path):
    made = LiveResults(workspace, jobs, 500)
    made.visible = lambda: np.s_[0:60, 0:90]
    workspace.add([Entry(save(tmp_path / "film.png", PIXELS))])
    jobs.finish()
    return made


def test_only_the_last_of_many_changes_is_shown(workspace, live, jobs):
    shown = set()
    live.changed.connect(lambda kind: kind == "mask" and shown.add(live.final().thresholds))
    for threshold in range(100, 130):
        workspace.set_manual(threshold)
    jobs.finish()
    assert shown == {(129,)} and live.settled
    assert np.array_equal(live.final().mask.unpack(), PIXELS <= 129)


def test_a_change_leaves_the_other_methods_masks_alone(workspace, live, jobs):
    otsu, sauvola = live.mask_view(OTSU), live.mask_view(SAUVOLA)
    workspace.choose("sauvola")
    workspace.set_values({"k": 0.4})
    jobs.finish()
    assert live.mask_view(OTSU) is otsu and live.mask_view(SAUVOLA) is not sauvola


@pytest.mark.parametrize("by_hand", [True, False])
def test_a_threshold_dragged_on_a_large_image_is_previewed_with_no_work(
    by_hand, workspace, live, jobs, monkeypatch
):
    monkeypatch.setattr(live_module, "LARGE_PIXELS", 1000)
    live.pause()
    if by_hand:
        workspace.set_manual(165)
    else:
        workspace.set_values({"shift": 165 - live.final().thresholds[0]})
    assert not jobs.pending and live.final().preview
    assert np.array_equal(live.final().mask.sample(WHOLE), PIXELS <= 165)
    live.resume()
    jobs.finish()
    assert not live.final().preview


def test_a_large_image_shows_a_marked_preview_and_scores_only_the_exact_mask(
    workspace, live, jobs, monkeypatch
):
    monkeypatch.setattr(live_module, "LARGE_PIXELS", 1000)
    workspace.choose("sauvola")
    workspace.set_values({"window": 21})
    jobs.run_until(lambda: live.has_answered(SAUVOLA))
    preview = live.final()
    assert preview.preview and live.current(SCORES.of(SAUVOLA)) is None
    jobs.finish()
    assert not live.final().preview and live.current(SCORES.of(SAUVOLA))
    assert np.array_equal(preview.mask.sample(WHOLE), live.final().mask.unpack())


def test_stopped_work_waits_for_resume(workspace, live, jobs):
    workspace.choose("kapur")
    live.stop()
    jobs.finish()
    assert live.stopped and not live.is_current(MASK.of(workspace.comparison.active.id))
    live.resume()
    jobs.finish()
    assert live.settled
