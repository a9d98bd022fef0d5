from dataclasses import replace

import numpy as np
import pytest

from tests.films import contents, film, load, save, table
from workbench import read_image
from workbench.algorithms.measure.limits import Limits
from workbench.errors import WorkbenchError
from workbench.formats.masks import read_record
from workbench.model.batch import (
    batch_recipe,
    is_batch_folder,
    read_rows,
    save_correction,
    thumbnail,
    worst_first,
)
from workbench.model.findings.findings import find
from workbench.model.inspection.markup import Markup, Review
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

REVIEWS = Review((11, 11), "rejected"), Review((38, 62), "confirmed", "pore", "seen twice")


@pytest.fixture
def corrected(run, out):
    """The bytes of a.png's mask, after the operator rejected one of its two indications."""
    run()
    row = read_rows(out)[0]
    pipeline = Pipeline(read_image(row.source))
    findings = find(pipeline, batch_recipe(out, row), Markup(reviews=REVIEWS))
    assert save_correction(out, row, findings) == read_rows(out)[0]
    with pytest.raises(WorkbenchError, match=r"not b\.tif"):
        save_correction(out, read_rows(out)[1], findings)
    return (out / "masks/a.png").read_bytes()


def test_rows_are_read_back_and_sorted_worst_first(run, films, out):
    assert not is_batch_folder(out)
    with pytest.raises(WorkbenchError, match="no results"):
        read_rows(out)
    (films / "z.png").touch()
    seen = []
    run(lambda progress: seen.extend(progress.rows))
    assert read_rows(out) == seen
    assert [row.label for row in worst_first(seen)] == ["z.png", "deep/c.png", "b.tif", "a.png"]


def test_a_thumbnail_shows_the_mask_in_colour(run, out):
    run()
    picture = thumbnail(out, read_rows(out)[0], 45)
    assert picture.shape == (30, 45, 3)
    assert np.ptp(picture[19, 32]) > 0 == np.ptp(picture[25, 5])


def test_a_correction_reaches_the_mask_and_the_tables(corrected, out):
    assert np.count_nonzero(load(out / "masks/a.png")) == 64
    assert read_record(out / "masks/a.png")["edited"]
    first = table(out / "summary.csv")[0]
    assert (first["corrected"], first["count"]) == ("yes", "1")
    assert [row["verdict"] for row in table(out / "indications.csv")[:2]] == [
        "rejected",
        "confirmed",
    ]


def test_later_runs_keep_a_correction_until_asked(corrected, run, out):
    before = contents(out)
    run()
    assert contents(out) == before
    totals = run(recipe=replace(Recipe("kapur"), limits=Limits(count=0)))
    assert (totals.corrected, totals.exceeding) == (1, 3)
    assert (out / "masks/a.png").read_bytes() == corrected
    assert [row["note"] for row in table(out / "indications.csv")[:2]] == ["", "seen twice"]
    assert run(resume=True, overwrite_corrected=True).corrected == 0
    assert np.array_equal(load(out / "masks/a.png") > 0, film()[1])


def test_a_mask_retouched_in_another_program_is_kept_too(run, out):
    run()
    save(out / "masks/b.png", np.eye(60, 90, dtype=np.uint8) * 255)
    assert run(resume=True).corrected == 1
    assert (read_rows(out)[1].count, read_rows(out)[1].share) == (1, pytest.approx(60 / 5400))


def test_a_correction_outlives_a_failure_and_another_image(corrected, run, films, out):
    original = (films / "a.png").read_bytes()
    (films / "a.png").write_text("spoilt")
    assert run().failed == 1
    save(films / "a.png", film(8)[0])
    assert run().failed == 1
    assert "another image" in read_rows(out)[0].reason
    (films / "a.png").write_bytes(original)
    assert (run().corrected, read_rows(out)[0].status) == (1, "ok")
    assert (out / "masks/a.png").read_bytes() == corrected


def test_a_new_namesake_does_not_take_a_corrected_masks_place(corrected, run, films, out):
    save(films / "a.bmp", film(8)[0])
    run()
    assert [(row.mask.name, row.corrected) for row in read_rows(out)[:2]] == [
        ("a_bmp.png", False),
        ("a.png", True),
    ]


def test_a_report_that_the_inspector_put_there_is_not_cleared_away(run, out):
    run(reports=True)
    (out / "reports/a.pdf").write_bytes(b"signed")
    run()
    assert (out / "reports/a.pdf").read_bytes() == b"signed"
