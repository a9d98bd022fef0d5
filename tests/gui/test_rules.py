import json

from pypdf import PdfReader
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from tests.films import table
from workbench.algorithms.measure.rules import Rule
from workbench.cli import main
from workbench.model.live import products
from workbench.model.recipe.file import load_recipe, save_limits, save_recipe


def test_a_rule_is_typed_shared_and_applied_alike_everywhere(operator, tmp_path, capsys):
    def type_rule(dialog):
        buttons = {one.text().replace("&", ""): one for one in dialog.findChildren(QPushButton)}
        buttons["Add"].click()
        buttons["OK"].click()
        assert dialog.isVisible() and "needs a limit" in dialog.remark.text()
        QTest.keyClicks(dialog.table.cellWidget(0, 0), "Long Ones")
        QTest.keyClicks(dialog.table.cellWidget(0, 9), "0,5")
        assert dialog.remark.text() == "The greatest length of indications is at most 0.5 t."
        QTest.keyClicks(dialog.thickness, "12")

    operator.will_press("OK", type_rule)
    operator.command("Acceptance rules")
    page, limits = operator.tab("Indications"), operator.recipe.limits
    assert (limits.rules, limits.thickness) == ((Rule(name="Long Ones", limit_t=0.5),), 12)
    assert "Long Ones cannot be applied: the image has no calibration" in page.summary.text()
    operator.workspace.change_recipe("calibrate", spacing_mm=(0.1, 0.1))
    operator.settle()
    (breach,) = operator.live.get(products.FINDINGS).breaches
    assert (
        "14 mm, and the limit 6 mm, at 38.0 to 52.0 mm" in breach and breach in page.summary.text()
    )

    save_recipe(operator.recipe, tmp_path / "recipe.toml")
    assert load_recipe(tmp_path / "recipe.toml").limits == limits
    save_limits(limits, tmp_path / "rules.toml")
    given = f"{tmp_path}/plate.png", "--rules", f"{tmp_path}/rules.toml", "--spacing", "0.1"
    batch = ["batch", *given, "-o", f"{tmp_path}/out", "--fail-over-limits", "--reports"]
    assert main(batch) == 3
    assert table(tmp_path / "out/summary.csv")[0]["assessment"] == "not assessed"
    assert main([*batch, "--set", "limits.thickness=12"]) == 3
    assert table(tmp_path / "out/summary.csv")[0]["limits_exceeded"] == breach
    text = " ".join(PdfReader(tmp_path / "out/reports/plate.pdf").pages[0].extract_text().split())
    assert breach in text and "at most 0.5 t. Found 14.0 mm: exceeded." in text
    capsys.readouterr()
    main(["mask", *given, "--set", "limits.thickness=12", "-o", f"{tmp_path}/m.png", "--json"])
    assert json.loads(capsys.readouterr().out)["limits_exceeded"] == [breach]
