import gc
import weakref

import numpy as np
import tifffile
from PySide6.QtCore import QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from workbench.formats.masks import read_mask
from workbench.gui import theme
from workbench.gui.view.tile_sheet import arrange, width_needed
from workbench.model.live import products


def is_grey(colour):
    return len(set(colour)) == 1


def wheel(widget, point, notches):
    plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    turn = QPoint(0, 120 * notches)
    QApplication.sendEvent(widget, QWheelEvent(point, point, QPoint(), turn, *plain, False))


def test_the_top_right_pixel_is_top_right_everywhere(launch, save_png, tmp_path):
    operator = launch(save_png("corner.png", np.array([[9, 9, 200], [9, 9, 9]], np.uint8)))
    operator.command("plain")
    operator.command("Bright defects")
    operator.hover(operator.view, operator.on_image(2.5, 0.5))
    assert operator.window.status.cursor_text.text() == "x 2   y 0   value 200"
    assert operator.on_image(2.5, 0.5).x() > operator.view.width() / 2
    assert operator.on_image(2.5, 0.5).y() < operator.view.height() / 2
    assert not is_grey(operator.colour_at(operator.view, 2.5, 0.5))
    assert operator.colour_at(operator.view, 0.5, 1.3) == (0, 0, 0)
    operator.key("R")
    operator.drag_image((1.1, 0.1), (2.9, 0.9))
    assert operator.live.get(products.DISTRIBUTION).histogram.counts.tolist() == [1, 1]
    operator.will_choose(tmp_path / "mask.png")
    operator.key("Ctrl+E")
    assert read_mask(tmp_path / "mask.png").tolist() == [[0, 0, 1], [0, 0, 0]]


def test_one_bright_pixel_shows_in_the_histogram_and_when_zoomed_out(launch, save_png):
    pixels = np.zeros((1024, 1024), np.uint16)
    pixels[700, 333] = 65535
    operator = launch(save_png("speck.png", pixels))
    operator.command("plain")
    operator.command("Bright defects")
    assert np.argwhere(operator.mask()).tolist() == [[700, 333]]
    canvas = operator.tiles["otsu"].canvas
    assert canvas.scale < 0.3
    around = [(333 + x, 700 + y) for x in range(-6, 7, 3) for y in range(-6, 7, 3)]
    assert not all(is_grey(operator.colour_at(canvas, *point)) for point in around)
    plot = operator.histogram.plot
    plot.show_markers((), ())
    bottom = int(plot.box.sceneBoundingRect().bottom()) - 3
    picture, x = plot.grab().toImage(), int(plot.x_of(65535))
    assert any(picture.pixelColor(x + by, bottom).name() != theme.BASE for by in (-1, 0, 1))


def test_holding_space_hides_the_mask(operator):
    assert not is_grey(operator.colour_at(operator.view, 100, 100))
    QTest.keyPress(operator.window.windowHandle(), Qt.Key.Key_Space)
    assert is_grey(operator.colour_at(operator.view, 100, 100))
    QTest.keyRelease(operator.window.windowHandle(), Qt.Key.Key_Space)
    assert not is_grey(operator.colour_at(operator.view, 100, 100))
    operator.key("O")
    assert is_grey(operator.colour_at(operator.view, 100, 100))


def test_contrast_and_inversion_change_the_display_and_not_the_result(operator):
    mask, first = operator.mask(), operator.colour_at(operator.view, 300, 150)
    operator.drag_image((300, 100), (300, 190), button=Qt.MouseButton.RightButton)
    darker = operator.colour_at(operator.view, 300, 150)
    operator.key("I")
    assert darker[0] < first[0]
    assert abs(operator.colour_at(operator.view, 300, 150)[0] - (255 - darker[0])) <= 1
    assert np.array_equal(operator.mask(), mask)
    assert len(operator.live.get(products.FINDINGS).indications) == 3


def test_all_views_pan_and_zoom_together(operator):
    tile = operator.tiles["kittler"].canvas
    point, scale = tile.transform().map(QPointF(100, 100)), operator.view.scale
    wheel(tile, point, 3)
    assert operator.view.scale > 1.9 * scale
    assert (tile.to_image(point) - QPointF(100, 100)).manhattanLength() < 1e-6
    operator.drag_image((150, 100), (60, 100))
    assert (tile.to_image(point) - QPointF(190, 100)).manhattanLength() < 1
    operator.key("1")
    assert abs(operator.view.scale - 1) < 1e-9
    operator.key("F")
    assert operator.view.visible_box() == (slice(0, 200), slice(0, 600))


def test_a_long_strip_pans_to_its_last_column(launch, save_png):
    pixels = np.full((64, 40_000), 100, np.uint8)
    pixels[:, -1] = 200
    operator = launch(save_png("strip.png", pixels))
    operator.key("H")
    operator.key("1")
    while operator.context.viewport.part.center().x() < 40_000:
        operator.drag(operator.view, QPointF(900, 60), QPointF(10, 60))
    operator.key("+")
    operator.key("+")
    assert operator.colour_at(operator.view, 39_999.3, 32) == (255, 255, 255)
    assert operator.colour_at(operator.view, 39_997.5, 32) == (0, 0, 0)


def test_a_tile_is_enlarged_and_put_back(operator):
    tile, small = operator.tiles["valley"], operator.tiles["valley"].size()
    operator.click(tile.corner)
    assert tile.height() > 3 * small.height() and not operator.tiles["otsu"].isVisible()
    operator.click(tile.canvas, double=True)
    assert tile.size() == small


def test_tiles_are_stacked_for_a_strip_and_side_by_side_for_an_upright_image():
    assert arrange(3, QSize(1200, 600), aspect=8)[0] == 1
    assert arrange(3, QSize(1200, 600), aspect=1 / 2)[0] == 3


def test_four_square_tiles_get_two_columns_on_a_small_screen():
    assert arrange(4, QSize(width_needed(4, 900), 450), aspect=1)[0] == 2
    assert width_needed(2, 900) == 450


def test_a_stack_has_a_frame_slider_and_the_read_out_gives_the_stored_value(launch, tmp_path):
    frames = np.stack([np.full((40, 120), value, np.uint8) for value in (10, 20, 30)])
    tifffile.imwrite(tmp_path / "stack.tif", frames, photometric="miniswhite")
    operator = launch(tmp_path / "stack.tif")
    slider = operator.window.viewing.bar.frame
    operator.click(slider, QPointF(slider.width() - 4, slider.height() / 2))
    operator.hover(operator.view, operator.on_image(60.5, 20.5))
    assert operator.live.opened.image.frame == 1
    assert operator.window.status.cursor_text.text().endswith("value 235 (stored 20)")


def test_an_image_is_freed_at_once_when_the_next_is_opened(launch, save_png, plate):
    operator = launch(*(save_png(name, plate[0]) for name in ("a.png", "b.png")))
    operator.command("weld-kittler")
    operator.command("Try all")
    operator.command("Try all")
    for tab in ("Scores", "Indications", "Profile"):
        operator.tab(tab)
    pipeline = operator.live.opened.pipeline
    arrays = map(weakref.ref, (pipeline.image.pixels, pipeline.enhanced(operator.recipe).values))
    arrays, pipeline = list(arrays), None
    gc.disable()  # the window exempts long-lived objects from collection
    try:
        operator.key("PgDown")
        assert [array() is None for array in arrays] == [True, True]
    finally:
        gc.enable()
