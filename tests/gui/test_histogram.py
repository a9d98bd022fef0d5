from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPointF

from workbench import load_recipe
from workbench.algorithms.registry import METHODS
from workbench.gui.plots.label_layout import place_labels


def label_of(plot, id):
    plot.grab()
    return next(box.center() for marker, box in plot.labels if marker.id == id)


def marker_of(operator, method, name="", index=0):
    id = operator.linked(method), (name, 0, index)
    return next(one for one in operator.histogram.plot.markers if one.id == id)


def drag_marker(operator, marker, by, **options):
    plot = operator.histogram.plot
    start = label_of(plot, marker.id)
    end = start + QPointF(plot.x_of(by) - plot.x_of(0), 0)
    operator.drag(plot.viewport(), start, (start + end) / 2, end, **options)


def test_clicking_a_marker_makes_its_method_active(operator):
    plot = operator.histogram.plot
    operator.click(plot.viewport(), label_of(plot, marker_of(operator, "kittler").id))
    assert operator.recipe.method == "kittler"


def test_a_dragged_marker_shifts_its_method_and_can_be_reset(operator, plate):
    (otsu,), tiles = operator.live.final().thresholds, operator.tiles
    places = [tile.geometry() for tile in tiles.values()]

    def followed():
        operator.wait(lambda: operator.live.final().thresholds == (170,))

    drag_marker(operator, marker_of(operator, "otsu"), 170 - otsu, before_release=followed)
    assert np.array_equal(operator.mask(), plate[0] <= 170)
    assert marker_of(operator, "otsu").text == f"Otsu 170 (+{170 - otsu})"
    assert operator.tiles == tiles and [tile.geometry() for tile in tiles.values()] == places
    operator.command("Reset the marker")
    assert operator.live.final().thresholds == (otsu,)
    operator.key("Ctrl+Z")
    operator.key("Ctrl+Z")
    assert operator.recipe.parameters().shift is None


def test_dragging_another_tiles_marker_leaves_the_active_mask_alone(operator):
    mask, before = operator.mask(), marker_of(operator, "kittler")
    drag_marker(operator, before, -12)
    assert marker_of(operator, "kittler").position == before.position - 12
    assert operator.recipe.method == "otsu" and np.array_equal(operator.mask(), mask)
    plot = operator.histogram.plot
    operator.click(plot.viewport(), label_of(plot, before.id), double=True)
    assert marker_of(operator, "kittler").position == before.position


def test_the_threshold_is_typed_and_stepped(operator, plate):
    operator.type_into(operator.histogram.threshold, "82")
    operator.click(operator.histogram.plot.viewport(), QPointF(600, 100))
    for key in ("]", "Right", "Shift+Left", "["):
        operator.key(key)
    assert np.array_equal(operator.mask(), plate[0] <= 73)


def test_a_wide_copy_has_its_threshold_in_its_own_units(launch, save_png, plate):
    operator = launch(save_png("wide.png", plate[0].astype(np.uint16) * 257))
    operator.command("plain")
    (threshold,) = operator.live.final().thresholds
    operator.key("]")
    assert operator.live.final().thresholds == (threshold + 257,)
    assert np.array_equal(operator.mask(), plate[0] <= threshold // 257 + 1)


def test_every_global_method_has_a_readable_label(operator):
    operator.workspace.compare(entry.id for entry in METHODS)
    operator.settle()
    plot = operator.histogram.plot
    plot.grab()
    cutting = {operator.linked(id) for id, tile in operator.tiles.items() if tile.figures[0] == "T"}
    assert len(cutting) > 20
    assert {marker.id[0] for marker, _ in plot.labels} >= cutting
    assert not any(a.intersects(b) for (_, a), (_, b) in combinations(plot.labels, 2))


@given(st.lists(st.tuples(st.integers(0, 500), st.integers(10, 120)), max_size=30))
def test_labels_stay_in_the_room_and_apart(wishes):
    places = place_labels(wishes, (0, 500), 4)
    spans = [(at[1], at[0], at[0] + wish[1]) for at, wish in zip(places, wishes, strict=True) if at]
    assert len(spans) >= min(len(wishes), 8)
    assert all(left >= 0 and right <= 500 for _, left, right in spans)
    assert all(a[0] != b[0] or a[2] <= b[1] or b[2] <= a[1] for a, b in combinations(spans, 2))


def test_the_criterion_peaks_where_otsu_cut(operator):
    operator.key("K")
    levels, heights = operator.histogram.plot.criterion.getData()
    assert levels[np.nanargmax(heights)] == operator.live.final().thresholds[0]


def test_a_local_method_shows_as_a_band_that_is_dragged(operator):
    operator.workspace.choose("sauvola")
    operator.settle()
    band, share = marker_of(operator, "sauvola"), operator.mask().mean()
    assert 80 < band.position <= band.band_to < 150
    drag_marker(operator, band, 30)
    assert marker_of(operator, "sauvola").position == pytest.approx(band.position + 30, abs=1)
    assert operator.mask().mean() > 5 * share


def test_three_classes_have_two_markers_and_a_choice_of_classes(operator, plate):
    form = operator.window.pipeline.threshold.form
    operator.type_into(form.fields["classes"].box, "3")
    low, high = operator.live.final().thresholds
    assert [one.position for one in operator.histogram.plot.markers if one.active] == [low, high]
    assert len(operator.live.final().classes) == 3
    if form.more.isVisible():
        operator.click(form.more)
    operator.type_into(form.fields["marked"].box, "1, 3")
    assert np.array_equal(operator.mask(), (plate[0] <= low) | (plate[0] > high))
    drag_marker(operator, marker_of(operator, "otsu", index=1), 9)
    assert operator.live.final().thresholds == (low, high + 9)


def test_the_panel_and_the_one_histogram_show_the_same_seed_and_grow(operator):
    operator.command("weld")
    fields = operator.window.pipeline.threshold.form.fields

    def shown(name):
        marker = marker_of(operator, "noise-hysteresis", name)
        assert marker.text == f"{name.title()} {fields[name].box.text()}"
        return marker.position

    assert not operator.histogram.workings.isVisible() and marker_of(operator, "kittler")
    operator.type_into(fields["sensitivity"].box, "100")
    assert (shown("seed"), shown("grow")) == (3.75, 1.4)
    drag_marker(operator, marker_of(operator, "noise-hysteresis", "seed"), 2)
    assert shown("seed") == pytest.approx(5.75, abs=0.06)
    operator.type_into(fields["grow"].box, "2")
    assert shown("grow") == 2
    operator.command("Reset parameters")
    assert operator.recipe == load_recipe("weld")


def test_the_matrix_is_quartered_at_the_threshold(operator):
    operator.workspace.choose("joint-entropy")
    operator.settle()
    plot = operator.histogram.workings.matrix
    assert plot.isVisible() and plot.image.image.any()
    assert [line.value() for line in plot.lines] == [operator.live.final().thresholds[0]] * 2


def test_colour_ranges_are_seeded_by_a_click_and_dragged(launch, save_png, plate):
    pixels = np.where(plate[1][..., None], (200, 30, 30), (40, 160, 60)).astype(np.uint8)
    operator = launch(save_png("paint.png", pixels))
    operator.command("plain")
    operator.workspace.choose("color-range")
    operator.settle()
    operator.click_image(100, 100)
    assert np.array_equal(operator.mask(), plate[1])
    plot = operator.histogram.workings.colour.plots["third"]
    start, (low, high) = label_of(plot, 1), operator.recipe.parameters().third
    operator.drag(plot.viewport(), start, start + QPointF(20, 0))
    assert operator.recipe.parameters().third[0] == low
    assert operator.recipe.parameters().third[1] > high


def test_a_reference_fills_the_table_and_colours_the_errors(operator, save_png, plate):
    operator.will_choose(save_png("small.png", np.zeros((3, 4), np.uint8)))
    operator.command("Load a reference mask")
    assert "4 x 3" in operator.message and "600 x 200" in operator.message
    truth = plate[1].copy()
    truth[20:40, 20:60], truth[50:70, 240:260] = True, False
    operator.command("Reference is black on white")
    operator.will_choose(save_png("truth.png", np.uint8(255) * ~truth))
    operator.command("Load a reference mask")
    table = operator.window.tabs.page("Scores").table
    model = table.model()
    headings = [column.heading for column in model.columns]
    dice = 2 * (truth & plate[1]).sum() / (truth.sum() + plate[1].sum())
    assert model.index(table.currentIndex().row(), headings.index("Dice")).data() == f"{dice:.3f}"
    header = table.horizontalHeader()
    operator.click(
        header.viewport(), QPointF(header.sectionPosition(headings.index("Rank")) + 20, 8)
    )
    assert model.index(0, headings.index("Rank")).data() == "1"
    operator.command("Tiles: hits and errors")
    canvas = operator.tiles["otsu"].canvas
    hit, miss, false = (operator.colour_at(canvas, *at) for at in ((100, 100), (40, 30), (250, 60)))
    assert hit[2] > hit[0] and miss[1] > 200 > miss[2] and false[0] > 200 > false[1]
    assert any(one.text.startswith("Best possible") for one in operator.histogram.plot.markers)
