import numpy as np
import pytest

from workbench import segment

SEEK_A_VALLEY = ["valley", "valley-neighborhood", "valley-gaussian", "kittler"]
SHAPE = (480, 640)
SOUND = {
    "normal": lambda random: random.normal(150, 8, SHAPE),
    "narrow": lambda random: random.normal(150.4, 0.5, SHAPE),
    "wide": lambda random: random.normal(128, 30, SHAPE),
    "dim": lambda random: random.normal(30, 8, SHAPE),
    "skewed up": lambda random: 80 + random.gamma(2, 6, SHAPE),
    "skewed down": lambda random: 200 - random.gamma(5, 5, SHAPE),
    "ramp": lambda random: random.uniform(100, 160, SHAPE) + random.normal(0, 4, SHAPE),
    "clipped white": lambda random: random.normal(243, 8, SHAPE),
    "clipped black": lambda random: random.normal(3, 4, SHAPE),
    "stretched": lambda random: random.normal(60, 6, SHAPE).round() * 2.3,
    "coarse": lambda random: random.normal(8, 0.7, SHAPE).round() * 16,
    "gamma-corrected": lambda random: 255 * (random.normal(40, 6, SHAPE).round() / 255) ** 0.45,
}


def at_every_depth(grey):
    grey = grey.clip(0, 255)
    return grey.round().astype(np.uint8), (grey * 256.3).astype(np.uint16), grey.astype(np.float32)


def with_defects(share, mean, deviation):
    random = np.random.default_rng(0)
    truth = random.random(SHAPE) < share
    return np.where(truth, random.normal(mean, deviation, SHAPE), SOUND["normal"](random)), truth


@pytest.mark.parametrize("kind", SOUND)
def test_a_sound_part_is_not_marked(kind):
    for image in at_every_depth(SOUND[kind](np.random.default_rng(0))):
        for method in SEEK_A_VALLEY:
            for polarity in ("dark", "bright"):
                share = segment(image, method, polarity=polarity).share
                assert share <= 0.001, (image.dtype, method, polarity)


def test_valley_emphasis_finds_the_few_defects_that_otsu_loses():
    grey, truth = with_defects(0.001, 70, 10)
    for image in at_every_depth(grey):
        assert (segment(image, "otsu").mask != truth).mean() > 0.4
        for method in SEEK_A_VALLEY:
            assert (segment(image, method).mask != truth).mean() < 0.0001, (image.dtype, method)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.7, 0.9])
@pytest.mark.parametrize(("mean", "deviation"), [(70, 10), (110, 5)])
def test_large_defects_are_found(share, mean, deviation):
    grey, truth = with_defects(share, mean, deviation)
    for polarity, shown in (("dark", grey), ("bright", 255 - grey)):
        for image in at_every_depth(shown)[:2]:
            for method in SEEK_A_VALLEY:
                mask = segment(image, method, polarity=polarity).mask
                assert (mask != truth).mean() < 0.005, (image.dtype, method, polarity)


def test_defects_that_only_make_a_shoulder_are_found():
    random = np.random.default_rng(0)
    truth = random.random(SHAPE) < 0.15
    grey = np.where(truth, random.normal(88, 12, SHAPE), random.normal(125, 15, SHAPE))
    assert (segment(at_every_depth(grey)[0], "valley").mask != truth).mean() < 0.08


@pytest.mark.parametrize("method", SEEK_A_VALLEY)
def test_specks_on_the_sound_side_do_not_make_the_part_a_defect(method):
    grey, _ = with_defects(0.01, 230, 5)
    truth = np.zeros(SHAPE, bool)
    assert segment(at_every_depth(grey)[0], method).share <= 0.001
    truth[:10, :30] = True
    grey[truth] -= 80
    assert (segment(at_every_depth(grey)[0], method).mask != truth).mean() < 0.0001


@pytest.mark.parametrize("method", ["valley", "valley-gaussian"])
@pytest.mark.parametrize("polarity", ["dark", "bright"])
def test_three_classes_do_not_mark_a_whole_sound_part(method, polarity):
    for seed in range(4):
        image = at_every_depth(SOUND["normal"](np.random.default_rng(seed)))[0]
        assert segment(image, method, classes=3, polarity=polarity).share <= 0.001


@pytest.mark.parametrize("method", SEEK_A_VALLEY)
def test_a_drawing_without_noise_is_cut_in_its_gaps(method):
    image = np.full((100, 100), 200, np.uint8)
    image[:5, :9], image[50:55, :9] = 50, 125
    mask = segment(image, method).mask
    assert mask[image == 50].all()
    assert not mask[image == 200].any()
