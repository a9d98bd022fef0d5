import numpy as np
import pytest
from ctsimu.image_analysis.isrb import Interpolation

from tests.gauges import MM, gauge, shadow, true_dips
from workbench import WorkbenchError
from workbench.algorithms.measure.duplex import DIAMETERS, interpolate, measure_duplex
from workbench.algorithms.measure.gauge_profile import gauge_profile
from workbench.algorithms.measure.snr import normalised, signal_to_noise


def measured(pixels, line, pixel=0.05):
    return measure_duplex(gauge_profile(pixels, *line, (pixel, pixel)))


@pytest.mark.parametrize(("blur", "pair"), [(0.05, 12), (0.08, 10), (0.12, 8)])
def test_a_gaussian_blur_gives_the_known_pair_and_1_42_times_its_sigma(blur, pair):
    found = measured(*gauge(shadow(blur)))
    assert (found.number, found.resolution) == (pair, DIAMETERS[pair - 1])
    assert found.interpolated == pytest.approx(1.42 * blur, rel=0.04)


@pytest.mark.parametrize("seed", range(12))
def test_any_tilt_side_polarity_and_slope_gives_the_noiseless_profiles_result(seed):
    random = np.random.default_rng(seed)
    blur, gap, tilt = random.uniform(0.06, 0.25), random.uniform(1.5, 3.3), random.uniform(2, 5)
    taken, pixel = shadow(blur, gap, round_wires=seed % 2), min(blur, 0.12)
    pixels, line = gauge(taken, pixel, tilt * random.choice([-1, 1]), seed=seed)
    if seed % 3 == 0:
        pixels, line = 65535 - pixels, line[::-1]
    if seed % 4 == 0:
        pixels, line = pixels.T, [end[::-1] for end in line]
    found, dips = measured(pixels, line, pixel), true_dips(taken, gap)
    assert found.profile.tilt == pytest.approx(tilt, abs=0.2)
    assert found.interpolated == pytest.approx(interpolate(dips), rel=0.05)
    lost = {1 + np.argmax(np.array(dips) < level) for level in (0.19, 0.21)}
    assert found.number in lost


@pytest.mark.parametrize("blur", [0.05, 0.08, 0.12, 0.2])
def test_ctsimu_reads_the_same_profile_alike(blur):
    found = measured(*gauge(shadow(blur), snr=1000))
    other = Interpolation(np.zeros((1, 1)), found.profile.step)
    other.measure = found.profile.smoothed(0.02, quartic=True)
    other.ind = np.arange(len(other.measure))
    other.calc_dips(prominence=100)
    other.interpolate()
    assert found.interpolated == pytest.approx(other.dip20, rel=0.02)


def test_a_line_may_be_askew_start_late_and_run_off_the_wires_ends():
    pixels, ((_, y), (right, _)) = gauge(shadow(0.08))
    found = measured(pixels, ((430, y - 110), (right, y + 60)))
    assert (found.pairs[0].number, found.number) == (3, 10)
    assert found.interpolated == pytest.approx(0.114, rel=0.05)


def test_all_13_pairs_are_numbered_by_their_order_whatever_the_calibration():
    found = measured(*gauge(shadow(0.08)), pixel=0.075)
    assert (found.number, found.scale) == (10, pytest.approx(1.5, rel=0.03))


def test_a_line_that_ends_among_resolved_pairs_is_refused():
    pixels, (start, (_, y)) = gauge(shadow(0.08))
    with pytest.raises(WorkbenchError, match="still resolved"):
        measured(pixels, (start, (700, y)))


@pytest.mark.parametrize(
    "taken",
    [0 * MM, 0.3 * (MM % 5 < 0.4), 0.1 * np.sin(4 * MM), 0.3 * (MM > 0)],
    ids=["grain", "single wires", "ripples", "step"],
)
def test_what_is_no_gauge_is_refused(taken):
    with pytest.raises(WorkbenchError, match="crosses no duplex-wire gauge"):
        measured(*gauge(taken))


def test_the_parabola_goes_through_two_dips_on_either_side():
    dips = [0.2 + 3 * (size - 0.18) - 2 * (size - 0.18) ** 2 for size in DIAMETERS]
    dips[4] = 0.9  # three pairs away
    assert interpolate(dips) == pytest.approx(0.18)
    assert interpolate([0.9] * 13) is None


@pytest.mark.parametrize("ratio", [20, 100, 400])
def test_snr_is_the_mean_over_the_deviation(ratio):
    values = (
        np.random.default_rng(0).normal(1, 1 / ratio, (300, 45)) * np.linspace(1, 2, 300)[:, None]
    )
    assert signal_to_noise(values) == pytest.approx(ratio, rel=0.03)
    assert normalised(ratio, 0.1) == pytest.approx(0.886 * ratio)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.ones((54, 20)), "at least 20 x 55"),
        (np.ones((55, 20)), "saturated"),
        (np.full((55, 20), np.nan), "no picture"),
        (-np.arange(1100.0).reshape(55, 20), "not a dose"),
    ],
)
def test_a_box_that_has_no_snr_says_why(values, cause):
    with pytest.raises(WorkbenchError, match=cause):
        signal_to_noise(values)
