import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tifffile

from tests.films import contents, film, load, save, save_films, table
from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.samples.catalogue import make_sample
from workbench.errors import WorkbenchError
from workbench.model.batch import read_rows
from workbench.model.recipe.file import load_recipe
from workbench.model.recipe.recipe import Recipe


def summary(out, key):
    return [row[key] for row in table(out / "summary.csv")]


def test_masks_tables_and_the_recipe_are_written(run, out):
    recipe = Recipe(spacing_mm=(0.5, 0.5), limits=Limits(length=10.5))
    totals = run(recipe=recipe, overlays=True, reports=True)
    assert (totals.rows, totals.failed, totals.exceeding) == (3, 0, 2)
    assert summary(out, "mask") == ["masks/a.png", "masks/b.png", "masks/deep/c.png"]
    assert np.array_equal(load(out / "masks/deep/c.png"), film(2)[1] * 255)
    first = table(out / "summary.csv")[0]
    assert (first["count"], first["unit"], first["limits_exceeded"]) == ("2", "mm", "")
    assert float(first["share"]) == pytest.approx(144 / 5400)
    assert float(first["largest"]) == pytest.approx(10, abs=0.3)
    areas = [(row["file"], row["area_mm2"]) for row in table(out / "indications.csv")]
    assert areas[-2:] == [("deep/c.png", "22.0"), ("deep/c.png", "16.0")]
    assert load_recipe(out / "recipe.toml") == recipe
    assert {"overlays/deep/c.png", "reports/deep/c.pdf"} <= set(contents(out))


def test_each_row_is_assessed_against_the_limits(run, films, out):
    (films / "z.png").touch()
    totals = run(recipe=Recipe(limits=Limits(length=21)))
    assert summary(out, "status") == ["ok", "ok", "ok", "failed"]
    assert summary(out, "assessment") == ["within limits", "over limits", "over limits", ""]
    assert (totals.within, totals.exceeding) == (1, 2)
    run()
    assert summary(out, "assessment") == [""] * 4


def test_a_bad_file_and_one_without_a_threshold_are_flagged(run, films, out):
    (films / "=cut.png").write_bytes((films / "a.png").read_bytes()[:200])
    save(films / "a2.png", np.array([[0, 0, 1, 1]], np.uint8))
    totals = run(recipe=Recipe().with_values({"classes": 3}))
    assert (totals.failed, totals.no_threshold) == (1, 1)
    flagged = {row["file"]: row for row in table(out / "summary.csv") if row["reason"]}
    assert {file: row["status"] for file, row in flagged.items()} == {
        "'=cut.png": "failed",
        "a2.png": "no threshold",
    }
    assert len(list(out.glob("masks/**/*.png"))) == 4


def test_every_frame_of_a_stack_is_processed(run, films, out):
    tifffile.imwrite(films / "a.tif", [film(seed)[0] for seed in range(5)])
    seen = []
    run(seen.append)
    assert [(one.done, one.total) for one in (seen[0], seen[-1])] == [(0, 4), (8, 8)]
    assert np.array_equal(load(out / "masks/a_tif.frame-0004.png") > 0, film(4)[1])
    assert np.array_equal(load(out / "masks/a_png.png") > 0, film(0)[1])
    assert run(resume=True).reused == 8
    run(inputs=(films / "a.tif",), folder=out / "one", frame=3)
    assert summary(out / "one", "mask") == ["masks/a.frame-0003.png"]


def test_calibrated_and_uncalibrated_sizes_keep_their_own_columns(run, films, out):
    tifffile.imwrite(films / "b.tif", film()[0], resolution=(200, 200), resolutionunit=3)
    run()
    rows = table(out / "indications.csv")
    assert [(bool(row["area_px"]), bool(row["area_mm2"])) for row in rows[1:3]] == [
        (True, False),
        (False, True),
    ]
    assert rows[1]["x_mm"] == ""
    assert float(rows[2]["x_mm"]) == pytest.approx(float(rows[2]["x_px"]) * 0.05)
    assert list(rows[0])[-8:-5] == ["note", "path", "along_mm"]


def test_methods_are_ranked_over_the_set(run, out, tmp_path):
    totals = run(methods=("niblack", "otsu"), references=tmp_path / "truths")
    assert [one.method for one in totals.ranking] == ["otsu", "niblack"]
    assert summary(out, "rank") == ["2", "1"] * 3
    assert summary(out, "mask")[:2] == ["masks/niblack/a.png", "masks/otsu/a.png"]
    otsu, niblack = table(out / "ranking.csv")
    assert (otsu["dice"], otsu["found"], otsu["images"]) == ("1.0", "6", "3")
    assert float(niblack["s"]) == pytest.approx(np.mean(list(map(float, summary(out, "s")[::2]))))


@pytest.mark.parametrize("place", ["results", "."])
def test_outputs_are_never_read_as_inputs(run, films, place):
    run(folder=films / "earlier", overlays=True)
    assert [run(folder=films / place, overlays=True).rows for _ in range(2)] == [3, 3]
    assert run(inputs=tuple(films.rglob("*.png")), folder=films / place).rows == 2


def test_a_folder_of_the_users_own_masks_is_not_written_to(run, films, out):
    save_films(films, ["a.png"], out / "masks")
    before = contents(out)
    with pytest.raises(WorkbenchError, match="holds inputs"):
        run(references=out / "masks")
    with pytest.raises(WorkbenchError, match="holds inputs"):
        run(inputs=(out,))
    assert contents(out) == before
    assert run().failed == 1
    assert contents(out)["masks/a.png"] == before["masks/a.png"]


def swap_saving_size_and_time(films, out):
    before = (films / "b.tif").stat()
    save(films / "b.tif", film(9)[0])
    os.utime(films / "b.tif", ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize(
    ("upset", "reused"),
    [
        (lambda films, out: None, 3),
        (swap_saving_size_and_time, 2),
        (lambda films, out: (out / "masks/a.png").unlink(), 2),
        (lambda films, out: (out / "masks/a.png").write_bytes(b"\x89PNG"), 2),
        (lambda films, out: (out / "overlays/a.png").unlink(), 2),
        (lambda films, out: min(out.glob(".batch/records/*")).write_text("{"), 2),
        (lambda films, out: save(films.parent / "truths/a.png", film(7)[1]), 2),
        (lambda films, out: (films / "a.png").write_text("spoilt"), 2),
        (lambda films, out: save(films / "a.bmp", film(5)[0]), 2),
    ],
)
def test_resume_redoes_just_what_is_out_of_date(run, films, out, tmp_path, upset, reused):
    options = {"overlays": True, "references": tmp_path / "truths"}
    run(**options)
    upset(films, out)
    assert run(resume=True, **options).reused == reused
    run(folder=tmp_path / "fresh", **options)
    assert contents(out) == contents(tmp_path / "fresh")


def test_resume_with_other_settings_leaves_nothing_of_the_old(run, out, tmp_path):
    run()
    recipe = replace(Recipe(), limits=Limits(count=1))
    assert run(recipe=recipe, resume=True).reused == 0
    run(recipe=recipe, folder=tmp_path / "fresh")
    assert contents(out) == contents(tmp_path / "fresh")


def test_a_moved_archive_is_not_done_again(run, films, out):
    run()
    moved = films.rename(films.with_name("moved"))
    assert run(inputs=(moved,), resume=True).reused == 3
    assert read_rows(out)[0].source == moved / "a.png"
    assert len(table(out / "indications.csv")) == 6


def test_a_run_cut_at_any_write_resumes_to_the_same_files(run, films, tmp_path, monkeypatch):
    class Cut(BaseException):
        pass

    options = {"inputs": (films / "a.png", films / "b.tif"), "overlays": True, "reports": True}
    renames, rename = [], Path.replace

    def rename_until_cut(path, target):
        if len(renames) == cut_at:
            raise Cut
        renames.append(target)
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", rename_until_cut)
    cut_at = None
    run(folder=tmp_path / "whole", **options)
    for write in range(len(renames)):
        folder, cut_at = tmp_path / f"cut {write}", None
        run(folder=folder, recipe=Recipe("kapur"), inputs=options["inputs"])
        renames.clear()
        cut_at = write
        with pytest.raises(Cut):
            run(folder=folder, **options)
        cut_at = None
        run(folder=folder, resume=True, **options)
        assert contents(folder) == contents(tmp_path / "whole")


def test_a_stopped_run_sums_up_what_is_done(run, out):
    seen = []
    totals = run(seen.append, lambda: len(seen) > 1)
    assert (totals.stopped, totals.not_done) == (True, 2)
    assert summary(out, "status") == ["ok", "not done", "not done"]


def test_each_row_says_what_was_searched(run, out, tmp_path):
    pixels = make_sample("whole-film").pixels
    save(tmp_path / "welds/whole.png", pixels[:, :1200])
    save(tmp_path / "welds/within.png", pixels[250:340, 200:1200])
    run(inputs=(tmp_path / "welds",), recipe=load_recipe("weld"))
    assert summary(out, "region") == ["weld", "whole image"]
    sure, unsure = summary(out, "warnings")
    assert not sure
    assert unsure.endswith("so the whole image is searched.")
