import numpy as np
import pytest

from tests.algorithms.literal_windows import DTYPES, each_window, force_seams, textured
from workbench import WorkbenchError, segment
from workbench.algorithms.image.bit_depth import make_plane
from workbench.algorithms.registry import METHODS
from workbench.algorithms.windows import tiles

LOCAL = [entry.id for entry in METHODS if entry.family == "Local"]
BY_FORMULA = sorted(set(LOCAL) - {"local-otsu", "background-correction"})
POLARITIES = ("dark", "bright")


def literal_threshold(method, image, window, dark, k=None, r=None, offset=0, contrast=None):
    plane = make_plane(image)
    black, full, sign = plane.black, plane.white - plane.black, -1 if dark else 1
    v, around = image.astype(float) - black, each_window(image, window) - black
    m, s, low, high = around.mean(2), around.std(2), around.min(2), around.max(2)
    k = k or {"phansalkar": 0.25, "wolf": 0.5}.get(method, 0.2)
    r, contrast = r or 128 / 255 * full, contrast or 15 / 255 * full

    def phansalkar(m):
        return m * (1 + 2 * np.exp(-10 * m / full) + k * (s / r - 1))

    def wolf(m, least):
        return (1 - k) * m + k * least + k * s / s.max() * (m - least)

    middle = around.shape[2] // 2 if dark else (around.shape[2] - 1) // 2
    return (
        black
        + {
            "local-mean": m + sign * offset,
            "niblack": m + sign * k * s,
            "sauvola": m * (1 + sign * k * (1 - s / r)),
            "modified-sauvola": m * (1 + sign * k * (1 - abs(v - m) / r)),
            "nick": m + sign * k * np.sqrt((around**2).mean(2)),
            "phansalkar": phansalkar(m) if dark else full - phansalkar(full - m),
            "wolf": wolf(m, v.min()) if dark else -wolf(-m, -v.max()),
            "bernsen": np.where(high - low >= contrast, (low + high) / 2, low if dark else high),
            "contrast": (low + high) / 2,
            "midgrey": (low + high) / 2 + sign * offset,
            "local-median": np.sort(around)[..., middle] + sign * offset,
        }[method]
    )


def literal_otsu(values):
    """The top of the dark class, or None."""

    def between(cut):
        dark, bright = values[values <= cut], values[values > cut]
        return dark.size * bright.size * (dark.mean() - bright.mean()) ** 2

    cuts = np.unique(values)[:-1]
    scores = np.array([between(cut) for cut in cuts])
    return cuts[np.argmax(scores >= scores.max() * (1 - 1e-12))] if len(cuts) else None


def surface_of(result, box=None):
    height, width = result.mask.shape
    return result.parts[0][1].surface(box or np.s_[0:height, 0:width])


def check(method, image, window, polarity, **settings):
    result = segment(image, method, polarity=polarity, window=window, **settings)
    expected = literal_threshold(method, image, window, polarity == "dark", **settings)
    rounding = 1e-9 * np.ptp(image.astype(float))
    np.testing.assert_allclose(surface_of(result), expected, rtol=0, atol=10 * rounding)
    beyond = (expected - image) if polarity == "dark" else (image - expected)
    clear = (np.abs(beyond) > rounding) | (beyond == 0)
    assert np.array_equal(result.mask[clear], beyond[clear] > 0)
    assert result.thresholds == ()
    return result.mask


def test_every_local_method_is_offered():
    assert len(LOCAL) == 13


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("method", BY_FORMULA)
def test_formula_across_borders_and_seams(method, dtype, monkeypatch):
    force_seams(monkeypatch)
    for polarity, window in zip(POLARITIES * 2, (5, 4, (2, 8), (7, 3)), strict=True):
        mask = check(method, textured(dtype), window, polarity)
        assert 0 < mask.sum() < mask.size


@pytest.mark.parametrize("shape", [(1, 9), (9, 1), (2, 2), (5, 7)])
@pytest.mark.parametrize("method", BY_FORMULA)
def test_window_larger_than_the_image(method, shape):
    for window in (32, (3, 41)):
        check(method, textured(np.uint16, shape), window, "dark")


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("niblack", {"k": 1.5}),
        ("sauvola", {"k": 0.5, "r": 20}),
        ("modified-sauvola", {"k": 0.1, "r": 30}),
        ("phansalkar", {"k": 0.1, "r": 60}),
        ("wolf", {"k": 0.2}),
        ("nick", {"k": 0.1}),
        ("bernsen", {"contrast": 90}),
        ("local-mean", {"offset": 12}),
        ("local-median", {"offset": 12}),
        ("midgrey", {"offset": 12}),
    ],
)
@pytest.mark.parametrize("polarity", POLARITIES)
def test_parameters_follow_the_formula_in_the_images_units(method, settings, polarity):
    image = textured(np.uint8)
    mask = check(method, image, 6, polarity, **settings)
    check(method, image.astype(np.float32), 6, polarity, **settings)
    wide = {name: value * (1 if name == "k" else 257) for name, value in settings.items()}
    deep = segment(image * np.uint16(257), method, polarity=polarity, window=6, **wide)
    assert np.array_equal(deep.mask, mask)


@pytest.mark.parametrize("window", [5, (4, 6), 40])
def test_local_otsu_is_otsu_in_each_window(window, monkeypatch):
    force_seams(monkeypatch)
    image = textured(np.uint8, (11, 14))
    image[:5, :6] = 90
    cuts = np.array([[literal_otsu(w) for w in row] for row in each_window(image, window)], float)
    for copy in (image, image + np.int16(-100), image.astype(np.float32)):
        assert np.array_equal(segment(copy, "local-otsu", window=window).mask, image <= cuts)
        bright = segment(copy, "local-otsu", window=window, polarity="bright")
        assert np.array_equal(bright.mask, image > cuts)


@pytest.mark.parametrize("dtype", DTYPES[1:])
def test_local_otsu_on_deep_data_nears_the_exact_cut_as_bins_are_added(dtype):
    image = textured(dtype, (12, 14))
    exact = image <= [[literal_otsu(w) for w in row] for row in each_window(image, 5)]
    fine, coarse = (segment(image, "local-otsu", window=5, bins=bins).mask for bins in (4096, 4))
    assert np.mean(fine != exact) < 0.01 < np.mean(coarse != exact)


@pytest.mark.parametrize("dtype", DTYPES)
def test_background_correction_is_otsu_on_the_regions_difference(dtype, monkeypatch):
    force_seams(monkeypatch)
    image, region = textured(dtype), np.s_[2:17, 3:23]
    corrected = (image - each_window(image, 6).mean(2))[region]
    dark = corrected <= literal_otsu(corrected) + 1e-9
    for polarity, expected in zip(POLARITIES, (dark, ~dark), strict=True):
        result = segment(
            image, "background-correction", polarity=polarity, window=6, roi=(3, 2, 20, 15)
        )
        assert np.array_equal(result.mask[region], expected)
        assert result.mask.sum() == expected.sum()


def test_wolf_takes_its_scale_from_the_region():
    image = textured(np.uint8)
    spoilt = image.copy()
    spoilt[-2:, ::2], spoilt[-2:, 1::2] = 0, 255
    masks = [segment(each, "wolf", window=5, roi=(0, 0, 29, 12)).mask for each in (image, spoilt)]
    assert masks[0].any() and np.array_equal(*masks)


@pytest.mark.parametrize("method", sorted(set(LOCAL) - {"wolf", "background-correction"}))
def test_windows_read_the_neighbours_outside_the_region(method):
    image, expected = textured(np.uint8), np.zeros((23, 29), bool)
    expected[4:14, 5:17] = segment(image, method, window=7).mask[4:14, 5:17]
    assert np.array_equal(segment(image, method, window=7, roi=(5, 4, 12, 10)).mask, expected)


@pytest.mark.parametrize("method", LOCAL)
def test_a_box_of_the_surface_is_that_part_of_the_whole(method):
    image = textured(np.float32)
    result = segment(image, method, window=(4, 6))
    whole = surface_of(result)
    assert np.mean(result.mask != (image < whole)) < 0.002
    for box in (np.s_[0:1, 0:29], np.s_[22:23, 28:29], np.s_[5:9, 11:12], np.s_[3:3, 2:8]):
        np.testing.assert_array_equal(surface_of(result, box), whole[box])


@pytest.mark.parametrize("method", ["bernsen", "local-median", "local-otsu"])
def test_a_small_box_reads_only_its_margin(method, monkeypatch):
    result, read, mirrored = segment(textured(np.uint8), method, window=5), [], tiles.mirrored
    monkeypatch.setattr(tiles, "mirrored", lambda *box: read.append(box[1:]) or mirrored(*box))
    surface_of(result, np.s_[10:12, 10:13])
    assert read == [(8, 14, 8, 15)]


@pytest.mark.parametrize("method", LOCAL)
def test_depth_does_not_matter(method):
    shallow, twelve = textured(np.uint8), textured(np.uint16) >> 4
    for one, other in ((shallow, shallow * np.uint16(257)), (twelve, twelve << 4)):
        assert np.array_equal(*(segment(each, method, window=7).mask for each in (one, other)))


@pytest.mark.parametrize("method", LOCAL)
@pytest.mark.parametrize("polarity", POLARITIES)
def test_a_flat_image_or_region_gives_an_empty_mask_and_a_reason(method, polarity):
    patched = textured(np.uint8)
    patched[:8, :8] = 3
    flat = (np.uint8(0), np.uint8(200), np.int16(-5), np.float32(0.1), np.float64(1e9 / 3))
    for image, roi in [(np.full((9, 9), level), None) for level in flat] + [
        (patched, (0, 0, 8, 8))
    ]:
        result = segment(image, method, polarity=polarity, roi=roi)
        assert not result.mask.any()
        assert "one grey level" in result.reason


@pytest.mark.parametrize("method", sorted(set(LOCAL) - {"background-correction"}))
@pytest.mark.parametrize("dtype", [np.uint16, np.float32, np.float64])
def test_rounding_marks_nothing_in_a_flat_patch(method, dtype):
    image = textured(dtype, (60, 40))
    image[30:] = image[3, 20]
    for polarity in POLARITIES:
        assert not segment(image, method, polarity=polarity, window=7).mask[34:].any()


def test_one_odd_pixel_in_a_large_image_is_not_overlooked():
    image = np.full((300, 300), 200, np.uint8)
    image[7, 11] = 50
    assert np.argwhere(segment(image, "sauvola").mask).tolist() == [[7, 11]]


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
def test_sauvola_finds_the_one_dark_pixel(scale):
    image = np.full((5, 5), 200, np.uint8)
    image[2, 2] = 50
    assert np.argwhere(segment(image * scale, "sauvola", window=3, k=0.2).mask).tolist() == [[2, 2]]


@pytest.mark.parametrize("method", LOCAL)
def test_nan_is_left_out_and_does_not_spread(method):
    image = textured(np.float32)
    image[4, 4], image[9, 20] = np.nan, np.inf
    result = segment(image, method, window=5)
    assert result.left_out == 2 and not result.mask[4, 4] and not result.mask[9, 20]
    assert result.mask.any() and np.isfinite(surface_of(result)).all()


@pytest.mark.parametrize("stray", [1e6, -9999])
def test_a_wild_pixel_changes_only_the_windows_that_hold_it(stray):
    image = textured(np.float32)
    clean = segment(image, "niblack", window=5).mask
    image[0, 0] = stray
    assert np.array_equal(segment(image, "niblack", window=5).mask[3:], clean[3:])


def test_the_largest_window_does_not_overflow():
    image = np.random.default_rng(0).choice(np.array([3, 65535], np.uint16), (3, 3))
    around = np.pad(image.astype(float), 1000, "reflect")[1:-1, 1:-1]
    for copy in (image, image.astype(np.float32)):
        surface = surface_of(segment(copy, "niblack", window=2001, k=1))
        assert surface[1, 1] == pytest.approx(around.mean() - around.std(), abs=1e-3)


@pytest.mark.parametrize("settings", [{"window": 1}, {"window": (3, 0)}, {"k": -0.2}, {"r": 0}])
def test_a_bad_parameter_is_named(settings):
    with pytest.raises(WorkbenchError, match=f"sauvola: {next(iter(settings))} = "):
        segment(textured(np.uint8), "sauvola", **settings)
