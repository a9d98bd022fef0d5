import numpy as np
import pytest

from workbench import segment
from workbench.algorithms.histogram.binning import bin_levels
from workbench.algorithms.histogram.counts import count_levels

NOISE = np.random.default_rng(0).normal(0, 1, (400, 500))
IMAGES = {
    "8-bit": (NOISE * 8 + 150).astype(np.uint8),
    "16-bit": (NOISE * 2000 + 30000).astype(np.uint16),
    "signed": (NOISE * 70).round().astype(np.int16),
    "stretched": ((NOISE * 8 + 60).round() * 1.3).astype(np.uint8),
    "barely stretched": ((NOISE * 20 + 120).round() * 1.03).astype(np.uint8),
    "shifted with an offset": ((NOISE * 50 + 1000).round() * 16 + 3).astype(np.uint16),
    "quantised floats": ((NOISE * 8).round() * 0.37).astype(np.float32),
    "floats": NOISE.astype(np.float32),
}


@pytest.mark.parametrize("kind", IMAGES)
@pytest.mark.parametrize("most", [16, 256, 1000])
def test_cutting_at_a_top_agrees_with_the_counts(kind, most):
    bins = bin_levels(count_levels(IMAGES[kind]), most)
    assert len(bins) <= most
    below = np.sort(IMAGES[kind], axis=None).astype(float).searchsorted(bins.tops, "right")
    assert np.array_equal(bins.counts.cumsum(), below)


@pytest.mark.parametrize("kind", IMAGES)
def test_quantisation_leaves_no_gap_or_ripple(kind):
    counts = bin_levels(count_levels(IMAGES[kind]), 256).counts
    (tall,) = np.nonzero(counts > counts.max() / 2)
    body = counts[tall[0] : tall[-1] + 1]
    assert abs(body[1:] / body[:-1] - 1).max() < 0.2


def test_real_gaps_stay():
    image = np.random.default_rng(0).integers(0, 20, (100, 100)) + np.arange(100) // 20 * 50
    bins = bin_levels(count_levels(image.astype(np.uint8)), 256)
    assert np.array_equal(bins.counts, np.bincount(image.ravel()))


@pytest.mark.parametrize("method", ["valley", "valley-gaussian", "kapur", "rosin"])
@pytest.mark.parametrize(("dtype", "wild"), [(np.uint16, 65535), (np.float32, 1e30)])
def test_a_wild_pixel_does_not_hide_the_defects(method, dtype, wild):
    image = (NOISE * 12 + 1500).astype(dtype)
    image[:20, :50] -= 150
    image[-1, -1] = wild
    mask = segment(image, method).mask
    assert mask[:20, :50].all()
    assert mask.mean() < 0.02
