import numpy as np
from PySide6.QtWidgets import QLineEdit

from workbench import load_recipe
from workbench.algorithms.registry import METHODS
from workbench.formats.masks import read_mask, read_record


def scopes(operator):
    return [section.scope.text() for section in operator.window.pipeline.sections]


def test_a_duplicate_is_changed_named_exported_and_closed(operator, plate, tmp_path):
    assert scopes(operator) == ["all tiles", "all tiles", "this tile", "all tiles"]
    operator.key("Ctrl+D")
    assert scopes(operator) == ["all tiles", "this tile", "this tile", "this tile"]
    operator.command("Add gaussian")
    assert "Otsu, with Gaussian" in " ".join(operator.tiles)
    on_histogram = {one.id[0] for one in operator.histogram.plot.markers}
    assert on_histogram == {operator.active}

    operator.will_press("Rename", lambda dialog: dialog.findChild(QLineEdit).setText("<b>Soft/1"))
    operator.key("F2")
    operator.will_choose(tmp_path / "all.png")
    operator.key("Ctrl+Shift+E")
    assert np.array_equal(read_mask(tmp_path / "all-b-soft-1.png"), operator.mask())
    assert read_record(tmp_path / "all-b-soft-1.png")["recipe"]["enhance"][0]["step"] == "gaussian"
    assert np.array_equal(
        read_mask(tmp_path / "all-otsu.png"), load_recipe("plain").run(plate[0]).mask
    )

    operator.key("Ctrl+Shift+W")
    assert operator.recipe == load_recipe("plain")
    operator.key("Ctrl+Z")
    assert operator.view.tags()[0][0].startswith("<b>Soft/1, Otsu, with Gaussian")


def test_the_usual_methods_leave_the_active_one_alone(operator):
    operator.workspace.compare(["otsu", "kapur"])
    operator.key("Ctrl+Shift+T")
    assert operator.recipe.method == "otsu"
    assert set(operator.tiles) == {"otsu", *(entry.id for entry in METHODS if entry.usual)}


def test_try_all_ranks_folds_and_keeps(launch):
    operator = launch()
    before, view = set(operator.tiles), operator.window.viewing.gallery
    operator.key("Ctrl+T")
    gallery = operator.live.gallery()
    assert view.isVisible() and gallery.by_reference and set(operator.tiles) == before
    assert list(view.sheet.tiles) == [group.best.method for group in gallery.groups]
    assert gallery.empties and not {one.method for one in gallery.empties} & set(view.sheet.tiles)

    other = next(method for method in view.sheet.tiles if method not in before)
    view.sheet.ensureWidgetVisible(view.sheet.tiles[other])
    operator.click(view.sheet.tiles[other].corner)
    assert view.sheet.tiles[other].corner.text() == "Kept"
    view.folded.setChecked(True)
    operator.wait(lambda: gallery.empties[0].method in view.sheet.tiles)
    operator.key("Escape")
    assert not view.isVisible() and set(operator.tiles) == {*before, other}
