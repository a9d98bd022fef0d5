import numpy as np
import pytest

from tests.films import film, save
from workbench import load_recipe
from workbench.algorithms.detector.contrast_map import ContrastMap
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.inspection import Entry, Inspection
from workbench.model.inspection.workspace import Workspace
from workbench.model.live import neighbours, open_image, orders
from workbench.model.live.products import GALLERY, MASK, SCORES, TRIAL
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
    monkeypatch.setattr(open_image, "LARGE_PIXELS", 1000)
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
    monkeypatch.setattr(open_image, "LARGE_PIXELS", 1000)
    workspace.choose("sauvola")
    workspace.set_values({"window": 21})
    jobs.run_until(lambda: live.has_answered(SAUVOLA))
    preview = live.final()
    assert preview.preview and live.current(SCORES.of(SAUVOLA)) is None
    jobs.finish()
    assert not live.final().preview and live.current(SCORES.of(SAUVOLA))
    assert np.array_equal(preview.mask.sample(WHOLE), live.final().mask.unpack())


def test_an_images_first_preview_is_of_the_view_that_it_is_given(workspace, jobs, monkeypatch):
    monkeypatch.setattr(open_image, "LARGE_PIXELS", 1000)
    live, views = LiveResults(workspace, jobs, 500), [np.s_[0:5, 0:5]]
    live.visible = lambda: views[-1]
    live.changed.connect(lambda kind: live.opened and views.append(np.s_[0:450, 0:1800]))
    workspace.add([Entry(sample="weld")])
    jobs.run_until(lambda: live.has_answered(OTSU))
    assert live.final().preview and live.final().mask.sample(Grid(900, 0, 1, (450, 900))).any()


def test_a_large_enhanced_picture_is_drawn_only_while_shown(workspace, live, jobs, monkeypatch):
    monkeypatch.setattr(open_image, "LARGE_PIXELS", 1000)
    live.show_enhanced(False)
    workspace.adopt(load_recipe("weld-kittler"), "preset")
    jobs.finish()
    assert live.settled and live.enhanced() is None
    live.show_enhanced(True)
    jobs.finish()
    enhanced = live.opened.pipeline.enhanced(workspace.recipe).values
    assert np.array_equal(live.enhanced().pixels.sample(WHOLE), enhanced)


@pytest.mark.parametrize("large_from", [1000, 10**9])
def test_moving_a_cut_makes_no_map(large_from, workspace, live, jobs, monkeypatch):
    monkeypatch.setattr(open_image, "LARGE_PIXELS", large_from)
    workspace.adopt(load_recipe("weld"), "preset")
    jobs.finish()
    made, make = [], ContrastMap.of
    monkeypatch.setattr(ContrastMap, "of", lambda *given: made.append(1) or make(*given))
    live.visible, before = lambda: np.s_[20:50, 30:70], live.final()
    for values in ({"sensitivity": 80}, {"seed": 5}, {"grow": 4}):
        workspace.set_values(values)
        jobs.finish()
    workspace.set_manual(3)
    jobs.finish()
    assert not made and live.final() is not before and live.final().thresholds == (3,)


def test_stopped_work_waits_for_resume(workspace, live, jobs):
    workspace.choose("kapur")
    live.stop()
    jobs.finish()
    assert live.stopped and not live.is_current(MASK.of(workspace.comparison.active.id))
    live.resume()
    jobs.finish()
    assert live.settled


def test_a_large_gallery_starts_rough_and_is_made_exact_first_where_it_is_looked_at(
    live, jobs, monkeypatch
):
    monkeypatch.setattr(open_image, "LARGE_PIXELS", 1000)
    live.try_all(True)
    jobs.run_until(live.gallery)
    assert live.trial("sauvola").view.preview and live.trial("otsu").view.preview
    assert np.array_equal(live.trial("otsu").sample, live.final().mask.unpack())
    live.look_at({"sauvola"})
    jobs.run_until(lambda: live.is_current(TRIAL.of("sauvola")))
    assert not live.trial("sauvola").view.preview and live.trial("otsu").view.preview
    jobs.finish()
    assert live.gallery() is live.current(GALLERY) and not live.trial("otsu").view.preview


@pytest.fixture
def listed(workspace, live, jobs, tmp_path):
    """Three more images, of which the first is shown."""
    paths = [save(tmp_path / f"{n}.png", np.roll(PIXELS, 9 * n, 1)) for n in (1, 2, 3)]
    workspace.add([Entry(path) for path in paths])
    jobs.finish()
    return paths


def expected(workspace, number):
    return workspace.recipe.run(np.roll(PIXELS, 9 * number, 1)).mask


def test_the_next_image_is_ready_with_the_present_recipe_whichever_way_one_goes(
    workspace, live, jobs, listed
):
    workspace.set_manual(120)
    jobs.finish()
    kinds = []
    live.changed.connect(kinds.append)
    workspace.show(2)
    assert live.settled and kinds[0] == "image" and "mask" in kinds
    assert np.array_equal(live.final().mask.unpack(), expected(workspace, 2))
    assert not any(job.label for job in jobs.pending)
    workspace.show(1)
    jobs.finish()
    workspace.show(0)
    assert live.settled and np.array_equal(live.final().mask.unpack(), expected(workspace, 0))


def test_a_file_that_changed_after_it_was_made_ready_is_read_again(workspace, live, jobs, listed):
    save(listed[1], np.roll(PIXELS, 9 * 5, 1))
    workspace.show(2)
    jobs.finish()
    assert np.array_equal(live.final().mask.unpack(), expected(workspace, 5))


def test_no_image_over_the_budget_is_kept_ready(workspace, jobs, tmp_path, monkeypatch):
    monkeypatch.setattr(neighbours, "MOST_MEGAPIXELS", 1.5 * PIXELS.size / 1e6)
    live, large = LiveResults(workspace, jobs, 500), np.vstack([PIXELS, PIXELS])
    images = PIXELS, large, PIXELS
    workspace.add([Entry(save(tmp_path / f"{n}.png", one)) for n, one in enumerate(images)])
    for index in (1, 2):
        jobs.finish()
        workspace.show(index)
        assert live.opened is None
        jobs.finish()
        assert live.opened.image.shape == images[index].shape


def test_a_fault_on_the_next_image_is_told_only_when_that_is_shown(
    workspace, live, jobs, listed, monkeypatch
):
    faults, score = [], orders.score
    jobs.failed.disconnect()
    jobs.failed.connect(faults.append)
    shown = live.opened.pipeline.original(workspace.recipe)
    monkeypatch.setattr(
        orders, "score", lambda given, *rest: score(given, *rest) if given.plane is shown else 1 / 0
    )
    workspace.set_manual(120)
    jobs.finish()
    assert not faults
    workspace.show(2)
    jobs.finish()
    assert {type(fault) for fault in faults} == {ZeroDivisionError}
