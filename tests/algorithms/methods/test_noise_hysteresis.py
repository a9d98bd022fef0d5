import cv2
import numpy as np
import pytest
from scipy import ndimage

from workbench import load_recipe, segment
from workbench.algorithms.detector import growth
from workbench.algorithms.detector.grain import grain_size
from workbench.algorithms.measure.scores import match_indications, overlap
from workbench.algorithms.samples.catalogue import SAMPLES, make_sample
from workbench.algorithms.samples.drawing import Sketch

WELD = make_sample("weld", seed=7)


def detect(pixels, **parameters):
    return segment(pixels, "noise-hysteresis", **parameters).mask


def plate(sketch):
    """The sketch's flaws on a sloping plate, in grain with a deviation of 3."""
    return (150 + 0.05 * sketch.x - sketch.depth + 3 * sketch.grain()).round().astype(np.uint8)


@pytest.mark.parametrize("name", SAMPLES)
def test_each_preset_finds_its_samples_defects_and_nothing_on_a_clean_part(name):
    sample = make_sample(name, seed=7)
    recipe = load_recipe(sample.preset)
    assert overlap(recipe.run(sample.pixels).mask, sample.reference).dice > 0.8
    assert not recipe.run(make_sample(name, seed=7, clean=True).pixels).mask.any()


@pytest.mark.parametrize(
    "draw",
    [
        lambda sketch: sketch.line(sketch.path((60, 90), (330, 300), 3), 3, 22),
        lambda sketch: sketch.line(sketch.path((30, 200), (370, 190), 1), 8, 9),
        lambda sketch: sketch.spot((200, 200), 4, 20),
        lambda sketch: sketch.spot((200, 200), 40, 14),
    ],
    ids=["fine crack", "line three deviations deep", "small pore", "wide pore"],
)
def test_one_setting_finds_flaws_of_every_size(draw):
    sketch = Sketch((400, 400), 1)
    draw(sketch)
    assert overlap(detect(plate(sketch)), sketch.reference).dice > 0.6


@pytest.mark.parametrize(
    "change",
    [
        lambda pixels: pixels * np.uint16(257),
        lambda pixels: pixels.astype(np.int16) - 1000,
        lambda pixels: pixels / 255,
        lambda pixels: pixels * 1e300,
    ],
    ids=["16 bits", "signed", "unit floats", "huge floats"],
)
@pytest.mark.filterwarnings("error")
def test_the_grey_scale_does_not_matter(change):
    assert overlap(detect(change(WELD.pixels)), detect(WELD.pixels)).dice > 0.99


def test_bright_defects_mirror_dark_ones():
    assert overlap(detect(255 - WELD.pixels, polarity="bright"), detect(WELD.pixels)).dice > 0.99


@pytest.mark.parametrize("factor", [0.5, 3])
def test_an_upright_weld_at_another_resolution(factor):
    pixels = np.ascontiguousarray(WELD.pixels.T)
    way = cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
    mask = detect(cv2.resize(pixels, None, fx=factor, fy=factor, interpolation=way))
    back = cv2.resize(mask * np.uint8(255), pixels.shape[::-1], interpolation=cv2.INTER_AREA) > 127
    assert overlap(back, np.ascontiguousarray(WELD.reference.T)).dice > 0.8


def test_the_grain_grows_with_the_image():
    larger = cv2.resize(WELD.pixels, None, fx=3, fy=3, interpolation=cv2.INTER_CUBIC)
    assert grain_size(larger) / grain_size(WELD.pixels) == pytest.approx(3, rel=0.3)


def test_a_small_crop_around_one_pore():
    box = np.s_[213:273, 1638:1698]
    assert overlap(detect(WELD.pixels[box]), WELD.reference[box].copy()).dice > 0.8


def test_more_sensitivity_only_adds_marks():
    low, usual, high = (detect(WELD.pixels, sensitivity=level) for level in (0, 50, 100))
    assert (low <= usual).all()
    assert (usual <= high).all()
    assert low.sum() < usual.sum() < high.sum()


def test_lettering_is_passed_over_and_the_pore_beside_it_is_not():
    sketch = Sketch((500, 900), 2)
    sketch.spot((450, 380), 8, 30)
    letters = cv2.putText(np.zeros(sketch.shape, "u1"), "808", (300, 170), 0, 5, 1, 24)
    pixels = plate(sketch) - 60 + (90 * ndimage.gaussian_filter(letters * 1.0, 2)).astype("u1")
    assert match_indications(detect(pixels), sketch.reference)[2] > 0
    assert match_indications(detect(pixels, skip_lettering=True), sketch.reference) == (1, 0, 0)


def test_the_crest_beside_a_slag_line_is_not_taken_for_lettering():
    sample = make_sample("weld")
    assert match_indications(load_recipe("weld").run(sample.pixels).mask, sample.reference)[1] == 0


def test_the_plate_between_a_bead_and_a_clear_border_is_no_hollow():
    pixels = WELD.pixels.astype(float)
    pixels[:20] = pixels[-20:] = 250
    pixels[:40] = ndimage.gaussian_filter(pixels, (2, 0))[:40]
    pixels[-40:] = ndimage.gaussian_filter(pixels, (2, 0))[-40:]
    assert overlap(detect(pixels.astype(np.uint8)), WELD.reference).dice > 0.85


def test_a_wide_groove_is_found_along_its_whole_length():
    sketch = Sketch((400, 1500), 5)
    sketch.line(sketch.path((50, 200), (1450, 210), 1), 44, 30)
    assert overlap(detect(plate(sketch)), sketch.reference).dice > 0.7


def test_no_indication_starts_in_the_border():
    sketch = Sketch((300, 400), 3)
    sketch.spot((14, 150), 5, 30)
    assert detect(plate(sketch)).any()
    assert not detect(plate(sketch), border=10).any()


def test_a_clipped_part_does_not_make_the_grain_beside_it_count():
    pixels = plate(Sketch((300, 600), 4))
    pixels[:, :400] = 255
    assert not detect(pixels)[:, 440:].any()


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (300, 2), (7, 9), (40, 40)])
def test_tiny_clean_images_give_empty_masks(shape):
    pixels = np.random.default_rng(0).normal(100, 3, shape).astype(np.uint8)
    mask = load_recipe("weld").run(pixels).mask
    assert mask.shape == shape
    assert not mask.any()


def test_growth_keeps_the_pieces_that_hold_a_seed():
    values = np.random.default_rng(0).random((80, 90))
    candidates, seeds = values > 0.7, values > 0.98
    labels, count = ndimage.label(candidates, np.ones((3, 3)))
    components = [labels == label for label in range(1, count + 1)]
    expected = np.any([one for one in components if seeds[one].any() and one.sum() >= 4], axis=0)
    assert (growth.seeded(candidates, seeds, 4) == expected).all()


def test_a_spot_at_the_toe_of_a_bead_needs_more_evidence_but_is_not_hidden():
    y, x = np.mgrid[:400, :500]
    pixels = 100 + 30 * np.tanh((y - 200) / 4) + np.random.default_rng(0).normal(0, 3, x.shape)
    for row in (50, 180):
        pixels -= 30 * np.exp(-((x - 250) ** 2 + (y - row) ** 2) / 18)
    pixels = pixels.round().astype(np.uint8)
    assert detect(pixels, seed=12)[[50, 180], 250].tolist() == [True, False]
    assert detect(pixels)[[50, 180], 250].tolist() == [True, True]
