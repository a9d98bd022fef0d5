from functools import partial
from itertools import combinations, pairwise
from math import inf, log

import numpy as np
import pytest

from tests.algorithms.methods import printed_formulas as printed
from workbench import segment

SEEDS = range(4)


def two_peaks(seed, shape=(120, 150)):
    random = np.random.default_rng(seed)
    dark = random.normal(random.uniform(50, 80), random.uniform(6, 14), shape)
    bright = random.normal(random.uniform(150, 190), random.uniform(8, 18), shape)
    grey = np.where(random.random(shape) < random.uniform(0.05, 0.6), dark, bright)
    return grey.round().clip(0, 255).astype(np.uint8)


def counts_of(image, size=256):
    return np.bincount(image.ravel(), minlength=size).tolist()


def assert_follows(result, values, pick, factor=1):
    """The threshold is a best one, and the curve that the window draws is the printed one."""
    assert values[result.thresholds[0]] == pytest.approx(pick(values.values()), rel=1e-11)
    curve = result.parts[0][1].criterion()
    drawn = np.nan_to_num(curve.values, nan=inf) * factor
    assert drawn == pytest.approx([values[level] for level in curve.levels], rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("method", "options", "criterion", "pick"),
    [
        ("otsu", {}, printed.otsu, max),
        ("valley", {}, printed.valley, max),
        ("valley-neighborhood", {}, printed.valley_neighborhood, max),
        ("valley-neighborhood", {"length": 5}, partial(printed.valley_neighborhood, length=5), max),
        ("valley-gaussian", {}, printed.valley_gaussian, max),
        ("valley-gaussian", {"sigma": 2.5}, partial(printed.valley_gaussian, sigma=2.5), max),
        ("kittler", {}, printed.kittler, min),
        ("kapur", {}, printed.kapur, max),
        ("kapur", {"form": "ni"}, printed.kapur_ni, max),
        ("metric", {}, printed.metric, min),
        ("yen", {}, printed.yen, max),
        ("huang", {}, printed.huang, min),
    ],
)
def test_criteria(method, options, criterion, pick, seed):
    image = two_peaks(seed)
    h = counts_of(image)
    values = {t: criterion(h, t) for t in printed.cuts(h)}
    to_bits = 1 / log(2) if criterion is printed.kapur_ni else 1
    for polarity in ("dark", "bright"):
        assert_follows(segment(image, method, polarity=polarity, **options), values, pick, to_bits)


@pytest.mark.parametrize("seed", SEEDS)
def test_moments_cut_at_the_preserving_share(seed):
    image = two_peaks(seed)
    (threshold,) = segment(image, "moments").thresholds
    share = printed.moments_share(counts_of(image))
    assert (image < threshold).mean() <= share < (image <= threshold).mean()


@pytest.mark.parametrize("seed", SEEDS)
def test_rosin_takes_the_tail_on_the_defect_side(seed):
    image = (40 + np.random.default_rng(seed).gamma(3, 8, (200, 200))).clip(0, 250).astype(np.uint8)
    bright = segment(image, "rosin", polarity="bright")
    assert bright.thresholds == (printed.rosin(counts_of(image)),)
    assert np.array_equal(segment(255 - image, "rosin").mask, bright.mask)
    assert segment(image, "rosin").thresholds[0] < np.argmax(counts_of(image))


@pytest.mark.parametrize("support", [2, 5])
def test_curvature_finds_the_foot_of_one_peak(support):
    image = np.random.default_rng(1).normal(120, 9, (400, 400)).round().astype(np.uint8)
    bends = printed.curvature(counts_of(image), 1, support)
    found = partial(segment, image, "curvature", support=support)
    assert found().thresholds == (max(range(120), key=bends.__getitem__),)
    foot = max(range(121, 256), key=bends.__getitem__)
    assert np.array_equal(found(polarity="bright").mask, image >= foot)


@pytest.mark.parametrize("seed", SEEDS)
def test_curvature_finds_the_valley_of_two_peaks(seed):
    image = two_peaks(seed)
    (threshold,) = segment(image, "curvature").thresholds
    h = counts_of(image)
    assert 80 < threshold < 150
    assert sum(h[threshold - 1 : threshold + 2]) <= 2 + min(
        np.convolve(h[80:150], [1] * 3, "valid")
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("classes", [2, 3, 4, 5])
def test_clustering_cuts_midway_between_the_class_means(classes, seed):
    image = two_peaks(seed)
    thresholds = segment(image, "clustering", classes=classes).thresholds
    means = [mean for _, _, mean in printed.classes(counts_of(image), *thresholds)]
    assert thresholds == tuple(int((dark + bright) / 2) for dark, bright in pairwise(means))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("classes", [3, 4, 5])
@pytest.mark.parametrize(
    ("method", "options", "criterion"),
    [
        ("otsu", {}, printed.otsu),
        ("clustering", {}, printed.otsu),
        ("valley", {}, printed.valley),
        ("valley-gaussian", {"sigma": 0.8}, partial(printed.valley_gaussian, sigma=0.8)),
    ],
)
def test_several_classes_match_exhaustive_search(method, options, criterion, classes, seed):
    random = np.random.default_rng(seed)
    own = random.integers(30, 400, 14) * (random.random(14) < 0.85)
    own[[0, -1]] = 300
    h = [0] * (6 * seed) + own.tolist()
    image = np.repeat(np.arange(len(h), dtype=np.uint8), h)[None]
    divisions = [
        division
        for division in combinations(printed.cuts(h), classes - 1)
        if all(sum(h[start + 1 : end + 1]) for start, end in pairwise(division))
    ]
    found = segment(image, method, classes=classes, **options).thresholds
    best = max(criterion(h, *division) for division in divisions)
    assert criterion(h, *found) == pytest.approx(best, rel=1e-12)


@pytest.mark.parametrize("method", ["otsu", "valley", "valley-gaussian"])
def test_three_classes_of_a_full_histogram_match_exhaustive_search(method):
    image = np.vstack([two_peaks(0), two_peaks(1) // 2 + 120])
    p, levels = np.array(counts_of(image)) / image.size, np.arange(256)
    w, m = np.append(0, p.cumsum()), np.append(0, (p * levels).cumsum())
    a, b = np.array(list(combinations(range(image.min(), image.max()), 2))).T
    ends = pairwise((0, a + 1, b + 1, 256))
    total = sum((m[j] - m[i]) ** 2 / np.maximum(w[j] - w[i], 1e-99) for i, j in ends)
    gaussian = np.exp(-((levels - levels[:, None]) ** 2) / 72) @ p
    lost = {"otsu": 0 * p, "valley": p, "valley-gaussian": gaussian}[method]
    best = ((1 - lost[a] - lost[b]) * total).argmax()
    assert segment(image, method, classes=3).thresholds == (a[best], b[best])


def test_otsu_is_exact_over_every_16_bit_level():
    image = np.random.default_rng(0).normal(30000, 400, (40, 50)).astype(np.uint16)
    values = np.sort(image.ravel()).astype(float) - 30000
    sums, size = np.append(0, values.cumsum()), image.size
    a, b = np.triu_indices(size, 1)
    a, b = a[a > 0], b[a > 0]
    total = sum((sums[j] - sums[i]) ** 2 / (j - i) for i, j in pairwise((0, a, b, size)))
    best = total.argmax()
    expected = tuple(values[[a[best] - 1, b[best] - 1]] + 30000)
    assert segment(image, "otsu", classes=3).thresholds == expected


@pytest.mark.parametrize("method", ["local-entropy", "joint-entropy", "relative-entropy"])
@pytest.mark.parametrize(
    ("options", "step"),
    [
        ({}, (4, 4)),
        ({"distance": 1, "angle": 0}, (0, 1)),
        ({"distance": 3, "angle": 225}, (-2, -2)),
    ],
)
def test_co_occurrence_criteria(method, options, step):
    image = two_peaks(2, (40, 50)) // 3 + 60
    inside = np.zeros(image.shape, bool)
    inside[3:38, 5:45] = True
    matrix = printed.pairs(image, inside, *step)
    criterion = getattr(printed, method.replace("-", "_"))
    values = {k: criterion(matrix, k) for k in printed.cuts(counts_of(image[inside]))}
    result = segment(image, method, roi=(5, 3, 40, 35), **options)
    assert_follows(result, values, max)
    shown = result.parts[0][1].matrix
    cells = zip(*shown.counts.nonzero(), strict=True)
    assert {(shown.levels[i], shown.levels[j]): shown.counts[i, j] for i, j in cells} == matrix
