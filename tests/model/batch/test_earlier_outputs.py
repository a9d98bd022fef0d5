"""No run deletes what it was not asked to make again."""

from pathlib import Path

import pytest
import tifffile

from tests.films import contents, film, save, table
from workbench.algorithms.measure.limits import Limits
from workbench.model.batch import read_rows
from workbench.model.recipe.recipe import Recipe

NOTHING = Recipe("manual").with_values({"upper": 0})


def stale(out):
    return [row["stale"] for row in table(out / "summary.csv")]


@pytest.fixture
def first(run, out):
    run(reports=True, overlays=True)
    return contents(out / "reports"), contents(out / "overlays")


@pytest.mark.parametrize("resume", [False, True])
def test_what_still_matches_is_kept_without_remark(first, run, out, resume):
    assert run(resume=resume).stale == 0
    assert (contents(out / "reports"), contents(out / "overlays")) == first
    assert stale(out) == [""] * 3


def test_what_no_longer_matches_is_kept_and_stale_until_it_matches_again(first, run, out):
    assert run(recipe=NOTHING).stale == run(recipe=NOTHING, resume=True).stale == 6
    assert stale(out)[2] == "overlays/deep/c.png; reports/deep/c.pdf"
    assert (contents(out / "reports"), contents(out / "overlays")) == first
    assert run().stale == 0
    assert run(recipe=NOTHING, overlays=True).stale == 3
    (out / "reports/a.pdf").unlink()
    assert [row.stale for row in read_rows(out)[:2]] == [(), ("reports/b.pdf",)]


def test_a_new_limit_outdates_the_report_but_not_the_overlay(first, run, out):
    run(recipe=Recipe(limits=Limits(length=500)))
    assert stale(out)[0] == "reports/a.pdf"


def test_the_report_of_a_file_that_now_fails_is_kept(first, run, films, out):
    (films / "a.png").write_text("spoilt")
    for _ in range(2):
        assert run(overlays=True).failed == 1
        assert stale(out) == ["reports/a.pdf", "", ""]


def test_a_report_under_a_name_that_the_mask_has_lost_is_kept(first, run, films, out):
    save(films / "a.bmp", film(8)[0])
    run()
    assert not (out / "masks/a.png").exists()
    assert stale(out)[:2] == ["", "overlays/a.png; reports/a.pdf"]
    assert contents(out / "reports") == first[0]


def test_a_run_that_was_cut_short_does_not_forget_what_a_report_shows(first, run, monkeypatch):
    rename = Path.replace

    def cut_at_a_mask(path, target):
        if target.parent.name == "masks":
            raise KeyboardInterrupt
        return rename(path, target)

    with monkeypatch.context() as cutting, pytest.raises(KeyboardInterrupt):
        cutting.setattr(Path, "replace", cut_at_a_mask)
        run()
    assert run(resume=True).stale == 0


def test_masks_of_other_methods_and_frames_are_kept(run, films, out):
    tifffile.imwrite(films / "b.tif", [film(seed)[0] for seed in range(5)])
    run(methods=("kapur", "otsu"))
    run(frame=0)
    names = set(contents(out / "masks"))
    assert {"kapur/a.png", "otsu/b.frame-0004.png", "a.png"} <= names
    assert "otsu/a.png" not in names  # made again, as a.png


def test_an_earlier_ranking_is_kept_and_named(run, out, tmp_path):
    assert run(references=tmp_path / "truths").old_tables == []
    before = (out / "ranking.csv").read_bytes()
    assert run().old_tables == ["ranking.csv"]
    assert (out / "ranking.csv").read_bytes() == before
