import numpy as np
import pytest

from workbench import WorkbenchError
from workbench.algorithms.samples.catalogue import make_sample
from workbench.algorithms.samples.sparse_details import generate


@pytest.mark.parametrize("ratio", [0, 0.001, 0.05, 1])
def test_the_ratio_is_met(ratio):
    _, mask = generate((300, 400), ratio)
    assert mask.sum() == round(mask.size * ratio / (1 + ratio))


def test_the_grey_values_follow_the_model():
    pixels, mask = generate(ratio=0.05)
    background, defects = pixels[~mask] / 255, pixels[mask] / 255
    assert (background.mean(), background.std()) == pytest.approx((0.3, 0.055), abs=0.001)
    assert 0.44 < defects.min() < 0.53
    assert 0.77 < defects.max() < 0.86


def test_the_seed_decides_the_image():
    assert np.array_equal(generate(seed=1)[0], generate(seed=1)[0])
    assert not np.array_equal(generate(seed=1)[1], generate(seed=2)[1])


def test_an_impossible_ratio_is_refused():
    with pytest.raises(WorkbenchError, match="ratio"):
        generate(ratio=-0.1)


def test_it_is_offered_as_a_sample():
    sample, (pixels, mask) = make_sample("sparse-spots"), generate()
    assert (sample.pixels == pixels).all()
    assert (sample.reference == mask).all()
