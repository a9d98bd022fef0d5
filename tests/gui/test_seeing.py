"""The aids to seeing. None changes a result."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.formats.dicom_files import dicom
from workbench.algorithms.regions.shapes import Rectangle
from workbench.formats.masks import read_mask
from workbench.gui.view import layers


def shown_range(operator):
    picture = layers.shown_picture(operator.context)
    return [end * picture.unit for end in layers.shown_contrast(operator.context, picture)]


def grey(operator, x, y):
    red, green, blue = operator.colour_at(operator.view, x, y)
    assert red == green == blue
    return red


@pytest.fixture
def film(launch, save_png):
    """A weld from 100 to 120 between lettering at 250 and bare film at 10, and a region on it."""
    pixels = np.full((900, 3000), 10, np.uint8)
    pixels[:100], pixels[400:700] = 250, np.linspace(100, 120, 3000).round()
    operator = launch(save_png("film.png", pixels))
    operator.command("plain")
    operator.key("H")
    weld = Rectangle(x=0, y=420, width=3000, height=260)
    operator.workspace.change_recipe("draw region", regions=(weld,))
    operator.settle()
    return operator


@pytest.mark.parametrize(
    ("keys", "right", "below"),
    [("Shift+T", True, False), ("Ctrl+M", True, False), ("Shift+T, Ctrl+M", False, False),
     ("Shift+T, Shift+T", True, True)],
)  # fmt: skip
def test_turning_moves_the_picture_and_the_tools_but_no_export(
    operator, plate, tmp_path, keys, right, below
):
    operator.key(keys)
    at, middle = operator.on_image(250, 60), operator.view.rect().center()
    assert (at.x() > middle.x(), at.y() > middle.y()) == (right, below)
    marked, sound = (operator.colour_at(operator.view, x, 60) for x in (250, 350))
    assert len(set(marked)) > 1 and len(set(sound)) == 1
    operator.drag(operator.view, at, at + QPointF(30, 20))
    assert (operator.on_image(250, 60) - at - QPointF(30, 20)).manhattanLength() < 1
    operator.key("F")
    operator.key("Shift+H")
    operator.key("B")
    operator.drag_image((560, 30), (562, 30))
    operator.will_choose(tmp_path / "mask.png")
    operator.key("Ctrl+E")
    mask = read_mask(tmp_path / "mask.png")
    assert mask[30, 561] and np.array_equal(mask[:, :540], plate[1][:, :540])


def test_the_contrast_is_the_welds_and_can_follow_the_view(film):
    assert shown_range(film) == pytest.approx([100, 123], abs=1)
    film.key("Ctrl+Shift+A")
    film.key("Q")
    assert shown_range(film) == pytest.approx([100, 107], abs=1)


def test_window_and_level_are_the_files_and_can_be_typed(launch, tmp_path):
    pixels = np.arange(4000, dtype=np.uint16).reshape(40, 100)
    (tmp_path / "a.dcm").write_bytes(dicom(pixels, WindowCenter=2000.5, WindowWidth=1001))
    operator = launch(tmp_path / "a.dcm")
    numbers = operator.window.viewing.bar.numbers
    assert numbers.text() == "W 1000  L 2000 ▾"
    operator.key("Shift+L")
    for text in ("300\t", "900\r"):
        QTest.keyClicks(numbers.menu().focusWidget(), text[:-1])
        QTest.keyClick(numbers.menu().focusWidget(), text[-1])
    assert shown_range(operator) == [750, 1050]
    assert QApplication.activePopupWidget() is None


@pytest.mark.parametrize("keys", ["Shift+H", "Shift+E"])
def test_a_filter_evens_out_a_slope_and_keeps_detail(launch, save_png, keys):
    pixels = np.tile(np.linspace(20, 230, 900), (200, 1)).round().astype(np.uint8)
    pixels[90:110, 440:446] -= 15
    operator = launch(save_png("slope.png", pixels))
    operator.command("plain")
    operator.key(f"H, {keys}")
    assert [grey(operator, x, 100) for x in (150, 750)] == pytest.approx([128, 128], abs=12)
    assert grey(operator, 440.8, 100) < 80


def test_the_loupe_enlarges_with_a_contrast_of_its_own(launch, save_png):
    pixels = np.full((600, 3000), 100, np.uint8)
    pixels[:, :100], pixels[:, -100:], pixels[:, 1530:1550] = 0, 255, 103
    operator = launch(save_png("faint.png", pixels))
    operator.command("plain")
    operator.key("H, Z")
    at = operator.on_image(1500, 300).toPoint()
    operator.hover(operator.view, at)
    picture = operator.view.grab().toImage()
    assert [picture.pixelColor(at.x() + by, at.y()).red() for by in (13, 40, 60)] == [0, 255, 0]


def test_stepping_shows_all_of_the_weld_at_full_size(film):
    stepping, seen = film.window.viewing.bar.stepping, np.zeros((900, 3000), bool)
    assert not stepping.coverage.begun
    while "end" not in film.window.status.currentMessage():
        film.key("Q")
        assert film.view.zoom == pytest.approx(1)
        seen[film.view.visible_box()] = True
        assert stepping.coverage.share_seen <= seen[420:680].mean() + 0.02
    assert seen[420:680].all() and not seen[:200].any() and stepping.coverage.share_seen == 1
    last = film.view.visible_box()
    film.key("Shift+Q")
    assert film.view.visible_box() != last
    overview = film.window.viewing.bar.overview
    film.click(overview, overview.transform().map(QPointF(900, 450)))
    assert film.context.viewport.part.center().x() == pytest.approx(900, abs=15)


def test_tiles_fill_their_width_with_the_weld(film):
    canvas = film.tiles["otsu"].canvas
    assert canvas.transform().map(QPointF(0, 550)).toPoint().x() == 0
    assert canvas.transform().map(QPointF(0, 550)).y() == pytest.approx(canvas.height() / 2)
    film.command("Tiles show the region alone")
    assert canvas.transform().map(QPointF(0, 550)).x() > 20


def test_an_indication_under_review_is_left_bare(operator):
    operator.key("W")
    scale = operator.view.scale
    colours = [operator.colour_at(operator.view, 112 + by / scale, 100) for by in range(-9, 9)]
    tinted = [by for by, colour in zip(range(-9, 9), colours, strict=True) if len(set(colour)) > 1]
    assert tinted and min(tinted) >= 3
    assert operator.context.display.followed == operator.view.visible_box()
    operator.key("Esc")
    assert operator.context.display.followed is None
    assert len(set(operator.colour_at(operator.view, 100, 100))) > 1
