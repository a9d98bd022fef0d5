import numpy as np
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from tests.films import table
from workbench.cli import main
from workbench.formats.masks import read_mask


def listed(operator, row):
    model = operator.window.files.model()
    model.index(row).data()
    operator.settle()
    return model.index(row).data().split("\u2028")[1:]


def review(operator):
    """Confirms the first of the plate's three indications, and makes the second a false call."""
    operator.command("plain")
    for key in ("W", "C", "X"):
        operator.key(key)


def test_a_reviewed_film_keeps_its_mask_says_so_and_is_updated_on_request(launch, save_png, plate):
    operator = launch(*(save_png(name, plate[0]) for name in ("a.png", "b.png")))
    review(operator)
    mask, bar = operator.mask(), operator.window.viewing.finishing
    operator.key("F7")
    operator.key("]")
    assert "finished" in operator.message and np.array_equal(operator.mask(), mask)
    operator.key("PgDown")
    operator.command("Add dilate")
    assert not bar.isVisible() and listed(operator, 0) == ["Repair", "2 found, 1 open"]
    operator.key("PgUp")
    assert np.array_equal(operator.mask(), mask) and "keeps the recipe" in bar.text.text()

    shown = []
    operator.will_press(
        "Update", lambda box: shown.append(box.findChild(QPlainTextEdit).toPlainText())
    )
    operator.command("Bring this image up to date")
    assert "No. 1: length from" in shown[0] and "Result: from repair to open" in shown[0]
    assert not bar.isVisible() and operator.mask()[60, 250]
    assert "2 changed and open again" in dict(operator.view.tags())


def test_a_finished_film_is_the_same_by_every_route(launch, save_png, plate, tmp_path):
    film, work = save_png("films/a.png", plate[0]), tmp_path / "work.inspection"
    operator = launch(film, save_png("films/b.png", plate[0]))
    review(operator)
    operator.key("F")
    operator.key("B")
    operator.drag_image((30, 170), (60, 170))
    operator.key("F6")
    operator.will_press("Export…", lambda box: box.findChild(QLineEdit).setText("QA 7"))
    for name, path in (
        ("Report", "r.pdf"),
        ("Export mask", "m.png"),
        ("Table of indications", "t.csv"),
    ):
        operator.will_choose(tmp_path / path)
        operator.command(name)
    operator.key("PgDown")
    operator.command("weld-kittler")
    operator.will_choose(work)
    operator.key("Ctrl+S")

    def fill(dialog):
        dialog.findChild(QLineEdit, "Results").setText(str(tmp_path / "window"))

    operator.will_press("Run", fill)
    operator.key("Ctrl+B")
    # The second run over the window's results knows nothing of the inspection.
    for folder, flags in (("window", []), ("line", ["--inspection", work])):
        assert not main(
            list(
                map(
                    str,
                    [
                        "batch",
                        film.parent,
                        "-o",
                        tmp_path / folder,
                        "--reports",
                        "--jobs",
                        1,
                        *flags,
                    ],
                )
            )
        )
    single = ["--report", tmp_path / "r2.pdf", "--indications", tmp_path / "t2.csv"]
    assert not main(
        list(map(str, ["mask", film, "-o", tmp_path / "m2.png", "--inspection", work, *single]))
    )

    rows = table(tmp_path / "t.csv")
    assert [row["verdict"] for row in rows] == ["open", "confirmed", "rejected", "open"]
    for mask, sheet, report in (
        ("m2.png", "t2.csv", "r2.pdf"),
        *(
            (f"{run}/masks/a.png", f"{run}/indications.csv", f"{run}/reports/a.pdf")
            for run in ("window", "line")
        ),
    ):
        assert np.array_equal(read_mask(tmp_path / mask), read_mask(tmp_path / "m.png"))
        assert [{key: row[key] for key in rows[0]} for row in table(tmp_path / sheet)[:4]] == rows
        assert (tmp_path / report).read_bytes() == (tmp_path / "r.pdf").read_bytes()
    assert [row["result"] for row in table(tmp_path / "line/summary.csv")] == ["accepted", ""]
