import csv

import numpy as np
import pytest

from workbench import WorkbenchError
from workbench.formats.writers.table import write_csv


def written(path, row):
    write_csv(path, ["a"] * len(row), iter([row]))
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))[1]


@pytest.mark.parametrize("text", ["=1+1", "+x", "-2+3", "@SUM(A1)", "\t=1", "  =1", "\n=1"])
def test_text_is_never_a_formula(tmp_path, text):
    assert written(tmp_path / "t.csv", [text]) == ["'" + text]


def test_numbers_stay_numbers(tmp_path):
    row = [-3, -0.5, np.float64(-1.5), np.float32(-0.1), np.int16(-7), None, np.nan]
    assert written(tmp_path / "t.csv", row) == ["-3", "-0.5", "-1.5", "-0.1", "-7", "", ""]


def test_any_text_survives(tmp_path):
    row = ['a, "b"\r\nc', "気孔 Ø"]
    assert written(tmp_path / "t.csv", row) == row
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_a_failure_midway_leaves_the_old_table(tmp_path):
    def rows():
        yield [1]
        raise WorkbenchError("stopped")

    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(WorkbenchError, match="stopped"):
        write_csv(tmp_path / "t.csv", ["a"], rows())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
