"""Files that another program has open, which Windows lets nobody replace."""

import os
from contextlib import ExitStack
from pathlib import Path

import openpyxl
import pytest

from tests.films import contents, table
from workbench.errors import WorkbenchError
from workbench.model.recipe.recipe import Recipe


@pytest.fixture
def hold(monkeypatch):
    """Holds a file open, and gives what lets it go. Elsewhere, Windows's refusals are acted."""
    held = set()

    def refusing(act, refused):
        def attempt(path, *rest, **options):
            if refused(path, *rest):
                raise PermissionError(13, "Access is denied")
            return act(path, *rest, **options)

        return attempt

    monkeypatch.setattr("workbench.formats.writers.atomic._PAUSES", (0, 0))
    if os.name != "nt":
        for name, refused in {
            "replace": lambda path, target: target in held,
            "unlink": lambda path: path in held,
            "open": lambda path, mode="r", *_: path in held and "+" in mode,
        }.items():
            monkeypatch.setattr(Path, name, refusing(getattr(Path, name), refused))
    with ExitStack() as files:

        def hold(path):
            files.enter_context(path.open("ab"))
            files.callback(held.clear)
            held.add(path)
            return files.close

        yield hold


def test_a_held_table_is_found_before_any_work(run, out, hold):
    run()
    before = contents(out)
    hold(out / "indications.csv")
    with pytest.raises(WorkbenchError, match=r"indications\.csv: it is open in another program"):
        run(recipe=Recipe("kapur"))
    assert contents(out) == before


def test_a_table_that_is_held_at_the_end_loses_nothing(run, out, hold):
    with pytest.raises(WorkbenchError, match=r"beside it, as summary \(2\)\.csv"):
        run(lambda progress: progress.done == 3 and hold(out / "summary.csv"), workbook=True)
    assert len(table(out / "summary (2).csv")) == 3
    assert len(table(out / "indications.csv")) == 6
    book = openpyxl.load_workbook(out / "results.xlsx")
    assert {sheet.title: sheet.max_row for sheet in book} == {"Summary": 4, "Indications": 7}


def test_a_held_report_does_not_cost_the_mask(run, out, hold):
    run(reports=True)
    release = hold(out / "reports/a.pdf")
    options = {"recipe": Recipe("kapur"), "reports": True}
    assert run(**options).failed == 1
    row = table(out / "summary.csv")[0]
    assert (row["mask"], row["stale"]) == ("masks/a.png", "reports/a.pdf")
    assert "open in another program" in row["reason"] and row["count"]
    release()
    totals = run(resume=True, **options)
    assert (totals.failed, totals.stale, totals.reused) == (0, 0, 2)


def test_a_scanner_that_holds_a_file_for_a_moment_is_waited_for(run, out, hold, monkeypatch):
    run()
    release = hold(out / "masks/a.png")
    monkeypatch.setattr("time.sleep", lambda seconds: release())
    assert run(recipe=Recipe("kapur")).failed == 0
