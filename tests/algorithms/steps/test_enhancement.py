import numpy as np
import pytest
from scipy import ndimage

from tests.algorithms.literal_windows import DTYPES, each_window, force_seams, reflect, textured
from workbench import WorkbenchError
from workbench.algorithms.image.bit_depth import make_plane
from workbench.algorithms.method_input import MethodInput
from workbench.algorithms.registry import ENHANCEMENTS
from workbench.algorithms.windows import background
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step

VARIANTS = [(entry.id, {}) for entry in ENHANCEMENTS if not entry.measures] + [
    ("flatten", {"background": kind}) for kind in ("mean", "morphology")
]


def enhance(image, step, inside=None, polarity="dark", **settings):
    method_input = MethodInput(make_plane(image), inside, polarity)
    return ENHANCEMENTS[step].function(
        method_input, Step.of(ENHANCEMENTS, step, **settings).parameters
    )


def blurred(image, sigma):
    radius = int(np.ceil(4 * sigma))
    return ndimage.gaussian_filter(image.astype(float), sigma, mode="mirror", radius=radius)


class Case:
    """An image, with grey values compared as shares of its full scale."""

    def __init__(self, dtype):
        self.image = textured(dtype)
        plane = make_plane(self.image)
        self.black, self.full = plane.black, plane.full_scale
        self.x = (self.image.astype(float) - self.black) / self.full

    def check(self, expected, step, **settings):
        shares = (enhance(self.image, step, **settings).astype(float) - self.black) / self.full
        np.testing.assert_allclose(shares, expected, rtol=0, atol=2e-6)


@pytest.fixture(params=DTYPES)
def case(request, monkeypatch):
    force_seams(monkeypatch)
    return Case(request.param)


def test_gaussian(case):
    for sigma in (0.6, 12):
        case.check(blurred(case.x, sigma), "gaussian", sigma=sigma)


def test_median(case):
    for window in (3, (7, 5)):
        case.check(np.median(each_window(case.x, window), axis=2), "median", window=window)


def test_unsharp(case):
    case.check(case.x + 2 * (case.x - blurred(case.x, 1.5)), "unsharp", sigma=1.5, amount=2)


def test_spot(case):
    sigma = 6 / 4 * np.sqrt(0.75 / np.log(2))
    case.check(0.5 + blurred(case.x, sigma) - blurred(case.x, 2 * sigma), "spot", size=6)


def test_spot_answers_most_to_its_own_size():
    y, x = np.ogrid[-40:41, -40:41]
    discs = {size: (np.hypot(x, y) < size / 2).astype(np.float32) for size in (7, 9, 11, 13, 15)}
    assert max(discs, key=lambda size: enhance(discs[size], "spot", size=11)[40, 40]) == 11


def test_band_pass(case):
    sigma = np.sqrt(2 * np.log(2)) / (2 * np.pi)
    fine = blurred(case.x, 3 * sigma)
    case.check(0.5 + fine - blurred(fine, 20 * sigma), "band-pass", smallest=3, largest=20)


@pytest.mark.parametrize(
    ("period", "gain"), [(2, 0), (8, 0.5), (32, 0.96), (200, 0.5), (1600, 0.01)]
)
def test_band_pass_halves_the_waves_at_its_ends(period, gain):
    wave = (0.5 + 0.25 * np.cos(2 * np.pi * np.arange(1601) / period))[None]
    passed = enhance(wave, "band-pass", smallest=8, largest=200)
    assert np.ptp(passed) / 0.5 == pytest.approx(gain, abs=0.01)


def test_band_pass_refuses_an_empty_band():
    with pytest.raises(WorkbenchError, match=r"smallest \(50\) must be below largest \(10\)"):
        Step.of(ENHANCEMENTS, "band-pass", smallest=50, largest=10)


def test_flatten_by_mean(case):
    mean = each_window(case.x, (6, 9)).mean(2)
    case.check(0.5 + case.x - mean, "flatten", window=(6, 9), background="mean")
    assert np.allclose(background.mean_background(case.x, (6, 9)), mean)


@pytest.mark.parametrize("window", [5, (4, 7)])
def test_flatten_by_morphology(case, window):
    padded = np.pad(case.x, 12, "reflect")
    for polarity, envelope in (("dark", ndimage.grey_closing), ("bright", ndimage.grey_opening)):
        level = envelope(padded, window)[12:-12, 12:-12]
        settings = {"window": window, "background": "morphology", "polarity": polarity}
        case.check(0.5 + case.x - level, "flatten", **settings)
        plain = background.morphology_background(case.x, window, polarity == "dark")
        assert np.allclose(plain, level)


@pytest.mark.parametrize(("window", "cell", "count"), [(9, 1, 9), (27, 2, 13), (41, 3, 13)])
def test_flatten_by_median(case, window, cell, count):
    padded = np.pad(case.x, 10 * cell, "reflect")
    height, width = (side // cell for side in padded.shape)
    cells = padded[: height * cell, : width * cell].reshape(height, cell, width, cell).mean((1, 3))
    places = (np.indices(case.x.shape) + 0.5) / cell - 0.5 + 10
    level = ndimage.map_coordinates(ndimage.median_filter(cells, count), places, order=1)
    case.check(0.5 + case.x - level, "flatten", window=window)
    assert np.allclose(background.median_background(case.x, window), level)
    assert enhance(case.image, "flatten").dtype == np.float32


@pytest.mark.parametrize("step", [1, 200])
def test_flattening_lets_kittler_find_faint_pores_on_a_bead(step):
    y, x = np.ogrid[-150:350, :400]
    pores = np.hypot(x % 80 - 40, y - 100) < 5
    grey = 60 + x / 8 + 90 * np.exp(-(((y - 100) / 110) ** 2)) - 25 * pores
    image = ((grey + np.random.default_rng(0).normal(0, 2, grey.shape)) * step).astype(np.uint16)
    steps = Step.of(ENHANCEMENTS, "gaussian", sigma=0.5), Step.of(ENHANCEMENTS, "flatten")

    def dice(recipe):
        mask = recipe.run(image).mask
        return 2 * (mask & pores).sum() / (mask.sum() + pores.sum())

    assert dice(Recipe("kittler")) < 0.1 and dice(Recipe("kittler", enhance=steps)) > 0.8


def test_gamma_log_and_invert(case):
    case.check(case.x**2.2, "gamma", gamma=2.2)
    case.check(np.log(1 + 50 * case.x) / np.log(51), "log", gain=50)
    case.check(1 - case.x, "invert")


def test_invert_keeps_whole_numbers_only_where_they_fit():
    assert enhance(np.array([[0, 1, 255]], np.uint8), "invert").dtype == np.uint8
    assert enhance(np.array([[-5, 30000]], np.int16), "invert").tolist() == [[32767 + 32763, 35525]]


def test_curves_keep_what_a_filter_left_off_the_scale():
    plane = make_plane(np.zeros((1, 4), np.uint8)).holding(np.array([[-9, -3, 260, 270]], "f4"))
    for step in ("gamma", "log"):
        entry = ENHANCEMENTS[step]
        assert np.allclose(entry.function(MethodInput(plane), entry.parameters()), plane.values)


def test_stretch_and_equalize_read_the_region(case):
    inside = np.zeros(case.x.shape, bool)
    inside[:10, :20] = True
    ordered = np.sort(case.x[inside])
    low, high = ordered[4], ordered[-5]
    case.check(((case.x - low) / (high - low)).clip(0, 1), "stretch", inside=inside, clip=2)
    below = np.array([(ordered <= level).sum() for level in ordered])
    shares = np.interp(case.x, ordered, (below - below[0]) / (200 - below[0]))
    case.check(shares, "equalize", inside=inside)


def test_stretch_keeps_a_lone_defect():
    image = np.full((50, 50), 120, np.uint8)
    image[3, 3] = 100
    stretched = enhance(image, "stretch")
    assert (stretched[3, 3], stretched[0, 0]) == (0, 255)


def test_clahe(case):
    size, limit, (height, width) = 8, 20, case.x.shape

    def curve(row, column):
        rows = [reflect(row * size + step, height) for step in range(size)]
        columns = [reflect(column * size + step, width) for step in range(size)]
        counts = np.histogram(case.x[np.ix_(rows, columns)], 256, (0, 1))[0]
        kept = np.minimum(counts, limit * size**2 / 256)
        return np.append(0, np.cumsum(kept + (size**2 - kept.sum()) / 256)) / size**2

    expected = np.zeros_like(case.x)
    y, x = (np.indices(case.x.shape) + 0.5) / size - 0.5
    for row in range(-1, 4):
        for column in range(-1, 5):
            weight = np.maximum(1 - abs(y - row), 0) * np.maximum(1 - abs(x - column), 0)
            expected += weight * np.interp(case.x, np.linspace(0, 1, 257), curve(row, column))
    case.check(expected, "clahe", size=size, limit=limit)


@pytest.mark.parametrize(("step", "settings"), VARIANTS)
def test_a_flat_image_stays_exactly_flat(step, settings, monkeypatch):
    force_seams(monkeypatch)
    for level in (np.uint8(77), np.int16(-5), np.float32(0.1), np.float64(1 / 3)):
        assert np.ptp(enhance(np.full((13, 37), level), step, **settings)) == 0


@pytest.mark.parametrize(("step", "settings"), VARIANTS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (30, 1), (2, 3)])
def test_tiny_images_are_enhanced_and_never_written_to(step, settings, shape):
    image = textured(np.float32, shape)
    enhanced = enhance(image, step, **settings)
    assert enhanced.shape == shape and np.isfinite(enhanced).all()
    assert np.array_equal(image, textured(np.float32, shape))


@pytest.mark.parametrize(("step", "settings"), [each for each in VARIANTS if each[0] != "median"])
def test_one_level_in_sixteen_bits_survives(step, settings):
    image = np.full((40, 40), 40001, np.uint16)
    image[20, 20] = 40000
    enhanced = enhance(image, step, **settings)
    assert enhanced[20, 20] != enhanced[0, 0]
