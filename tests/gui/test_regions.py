"""The automatic region in the window."""

from workbench.algorithms.samples.catalogue import make_sample
from workbench.gui.panels.regions import RegionPanel
from workbench.model.live import products

FILM = make_sample("whole-film").pixels[:, :1200]


def found(operator):
    return operator.live.current(products.REGION)


def test_shift_f_switches_the_rule_on_in_place_of_a_drawn_region(launch, save_png):
    operator = launch(save_png("film.png", FILM))
    operator.command("Clear regions")
    assert found(operator).kind == "whole image"
    operator.key("R")
    operator.drag_image((100, 20), (600, 120))
    operator.key("Shift+F")
    assert (found(operator).kind, operator.recipe.regions) == ("weld", ())
    assert operator.mask()[200:380].any()
    assert not operator.mask()[:180].any()


def test_a_correction_stays_with_its_film(launch, save_png):
    operator = launch(save_png("a.png", FILM), save_png("b.png", FILM[::-1]))
    operator.command("Correct the region")
    [polygon] = operator.recipe.regions
    x, y = polygon.points[0]
    operator.drag_image((x, y), (x, y - 30))
    [moved] = operator.recipe.regions
    assert moved.points[0][1] < y - 20
    operator.key("PgDown")
    assert (found(operator).kind, operator.recipe.regions) == ("weld", ())
    operator.key("PgUp")
    assert (found(operator).kind, operator.recipe.regions) == ("drawn", (moved,))


def test_a_drawn_region_carries_over_with_a_warning(launch, save_png):
    operator = launch(save_png("a.png", FILM), save_png("b.png", FILM[90:]))
    status = operator.window.findChild(RegionPanel).status
    operator.key("R")
    operator.drag_image((20, 180), (1199, 400))
    assert not found(operator).warnings
    operator.key("PgDown")
    assert "drawn on an image of 1200 x 560" in status.text()
    assert "% of the weld that was found" in status.text()
