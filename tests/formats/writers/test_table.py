import csv
import io
import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench import WorkbenchError
from workbench.formats.writers import table
from workbench.formats.writers.table import write_csv, write_table


def written(path, row):
    write_csv(path, ["a"] * len(row), iter([row]))
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))[1]


@pytest.mark.parametrize("text", ["=1+1", "+x", "-2+3", "@SUM(A1)", "\t=1", "  =1", "\n=1"])
def test_text_is_never_a_formula(tmp_path, text):
    assert written(tmp_path / "t.csv", [text]) == ["'" + re.sub("([\t\n])", r"\1'", text)]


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


@given(st.text('=+@;,"\t\n\r a', max_size=8), st.sampled_from(",;\t"))
def test_text_is_no_formula_under_any_separator(tmp_path_factory, text, separator):
    path = tmp_path_factory.getbasetemp() / "t.csv"
    write_csv(path, ["a", "b", "c"], [[1, text, text], [text, 2, 3]])
    lines = io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")
    cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "@"))]


def test_several_negative_thresholds_stay_as_they_are(tmp_path):
    assert written(tmp_path / "t.csv", ["5; -3.5; -1e-05"]) == ["5; -3.5; -1e-05"]


def test_a_workbook_has_real_numbers_and_literal_text(tmp_path):
    texts = ["=1+1", "ok;=1+1;", "007", "http://x", "<r><t>x</t></r>", "気孔"]
    row = [4.272, np.int16(-7), None, np.nan, *texts]
    write_table(tmp_path / "t.XLSX", "Indications", list("abcdefghij"), [row])
    cells = openpyxl.load_workbook(tmp_path / "t.XLSX")["Indications"][2]
    assert [cell.value for cell in cells] == [4.272, -7, None, None, *texts]
    assert "f" not in {cell.data_type for cell in cells}
    first = (tmp_path / "t.XLSX").read_bytes()
    write_table(tmp_path / "t.XLSX", "Indications", list("abcdefghij"), [row])
    assert (tmp_path / "t.XLSX").read_bytes() == first


def test_rows_beyond_a_sheets_end_go_on_to_another(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "SHEET_ROWS", 2)
    write_table(tmp_path / "t.xlsx", "T", ["n"], ([n] for n in range(4)))
    sheets = {
        one.title: [n for (n,) in one.values] for one in openpyxl.load_workbook(tmp_path / "t.xlsx")
    }
    assert sheets == {"T": ["n", 0, 1], "T 2": ["n", 2, 3]}
