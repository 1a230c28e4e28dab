"""The windows, filters and passes of the tracker against their formulas."""

import numpy as np
import pytest
from scipy.signal import hilbert

from hrvworkbench.exercise.breathing import tracker
from hrvworkbench.exercise.breathing.autocorrelation import map_frequencies_hz, wigner_ville
from hrvworkbench.exercise.breathing.decomposition import Tones, decompose, find_poles, powers
from hrvworkbench.exercise.breathing.filters import analytic_signal, low_pass
from hrvworkbench.exercise.breathing.tracker import strongest_in, track
from hrvworkbench.exercise.breathing.windows import chirp_damping, smoothing_windows
from tests.benchmarks.breathing import settings_with
from tests.limits import turns

LAGS, SAMPLES = np.arange(512), np.arange(1200)
DEFAULTS = settings_with().breathing


def window(slopes_hz, **changes):
    return smoothing_windows(slopes_hz, np.array([600]), settings_with(**changes).breathing)[0]


@pytest.mark.parametrize(("slope_hz", "rho"), [(1e-6, 256), (-3.5e-5, 190), (1e-3, 128)])
def test_the_tuned_window_is_a_lorentzian_whose_width_follows_the_slope(slope_hz, rho):
    weights = 1 / (1 + (2 * np.pi * np.arange(-127, 128) / rho) ** 2)
    assert window(np.full(1200, slope_hz)) == pytest.approx(weights / weights.sum())


@pytest.mark.parametrize(("slope_hz", "length"), [(-4e-5, 211), (1e-3, 73)])
def test_the_plain_window_lasts_as_long_as_breathing_takes_to_drift_by_kappa(slope_hz, length):
    found = window(np.full(1200, slope_hz), estimator="cvr", cvr_kappa_hz=0.00842)
    assert found == pytest.approx(np.full(length, 1 / length))


@pytest.mark.parametrize("seed", range(4))
def test_the_plain_window_grows_until_the_slopes_sd_reaches_sigma(seed):
    slopes_hz = 1e-6 * np.random.default_rng(seed).normal(0.3, 1, 1200).cumsum()
    sds = np.array([slopes_hz[600 - half : 601 + half].std() for half in range(1, 30)])
    changes = {"estimator": "cvr", "cvr_window_samples": (3, 59), "cvr_kappa_hz": 1}
    for half in (2, 7, 20):
        for limit in sds[:half].max() * np.array([1.0001, 0.9999]):
            straight = int(np.argmax(np.r_[sds >= limit, True]))
            found = window(slopes_hz, cvr_sigma_hz_per_s=8 * limit, **changes)
            assert len(found) == 2 * max(straight, 1) + 1


def test_the_fixed_window_is_flat_and_an_even_length_is_made_odd():
    assert window(np.zeros(1200), estimator="ucr", ucr_window_samples=10) == pytest.approx(
        [1 / 11] * 11
    )


def test_the_map_is_the_transform_over_both_signs_of_the_lag_up_to_past_the_pedalling_cut_off():
    frequencies_hz = map_frequencies_hz(DEFAULTS)
    assert frequencies_hz == pytest.approx(np.arange(265) / 256)  # Up to 1.15 × 0.9 Hz.
    assert len(map_frequencies_hz(settings_with(pedalling_cutoff_hz=4).breathing)) == 1024
    correlation = tone(0.3)
    turned = correlation[0] * np.exp(-4j * np.pi * np.outer(frequencies_hz, LAGS) / 8)
    assert wigner_ville(correlation, DEFAULTS)[0] == pytest.approx(
        (2 * turned.real.sum(axis=1) - 1) / 8
    )


@pytest.mark.parametrize("hz", [0.9, 1.1])
def test_the_low_pass_falls_with_the_16th_power_and_holds_up_to_the_ends(hz):
    wave = np.sin(2 * np.pi * hz * np.arange(801) / 8)
    expected = 3 + wave / (1 + hz**16)
    assert low_pass(3 + wave, 8, 1) == pytest.approx(expected, abs=2e-3)


def test_the_analytic_signal_has_as_many_zeros_after_it_as_samples():
    values = np.random.default_rng(0).normal(size=64)
    assert analytic_signal(values) == pytest.approx(hilbert(np.r_[values, 0 * values])[:64])


def tone(hz, amplitude=1, damping=1 / 128):
    return amplitude**2 * np.exp((-damping + 4j * np.pi * hz / 8) * LAGS)[None]


def tones_hz(correlation, pinned=None, **changes):
    found_hz = decompose(correlation, settings_with(**changes).breathing, pinned).frequency_hz
    return sorted(found_hz[np.isfinite(found_hz)].round(2))


def test_powers_begin_at_one():
    assert powers(np.array([2j]), 4).tolist() == [[1, 2j, -4, -8j]]


def test_a_tone_must_fade_but_not_eight_times_as_fast_as_a_steady_one():
    assert turns(lambda damping: tones_hz(tone(0.3, 1, damping)), 8.1 / 128, 7.9 / 128)
    assert turns(lambda damping: tones_hz(tone(0.3, 1, damping)), -1e-4, 1e-4)
    assert tones_hz(tone(3.5)) == [3.5]


def test_a_tone_under_the_singular_value_cut_is_noise():
    # Half a hertz apart, two tones are all but orthogonal over eight lags.
    def count(share):
        return len(tones_hz(tone(0.1) + tone(0.6, share**0.5)))

    assert (count(0.0995), count(0.1005)) == (1, 2)


def test_a_pinned_tone_leaves_room_for_one_weak_tone_but_not_for_two():
    pinned = np.exp([1 / 128 + 4j * np.pi * 0.6 / 8])
    assert tones_hz(tone(0.6) + tone(0.1, 0.1), pinned) == [0.1, 0.6]
    assert tones_hz(tone(0.6) + tone(0.1, 0.2) + tone(1.6, 0.01), pinned) == [0.1, 0.6]


def test_a_pole_within_two_widths_of_the_pinned_one_is_its_double():
    def count(widths):
        pinned = np.exp([1 / 128 + 4j * np.pi * 0.3 / 8])
        other = tone(0.3 + widths / 128 * 2 / np.pi)
        return len(tones_hz(tone(0.3) + other, pinned))

    assert (count(1.95), count(2.05)) == (1, 2)


def test_the_pinned_predictor_is_the_least_squares_one_that_has_that_root():
    random = np.random.default_rng(0)
    correlation, pinned = (
        random.normal(size=512) + 1j * random.normal(size=512),
        1.01 * np.exp(0.4j),
    )
    # Dividing out the root leaves a free predictor of order 7.
    rest = correlation[:-1].conj() - pinned * correlation[1:].conj()
    rows = np.lib.stride_tricks.sliding_window_view(rest, 8)
    free = np.roots([1, *np.linalg.lstsq(rows[:, 1:], -rows[:, 0])[0]])
    found = find_poles(correlation[None], DEFAULTS, np.array([pinned]))[0]
    assert np.sort_complex(found) == pytest.approx(np.sort_complex([pinned, *free]))


def test_a_band_holds_its_lower_edge_but_for_rounding_and_not_its_upper():
    tones = Tones(np.array([[0.1, 0.15 - 1e-9, 0.4]]), np.array([[9, 1e-3, 5]]))
    assert np.ravel(strongest_in(tones, 0.15, 0.4)) == pytest.approx([0.15, 1e-3])
    assert np.isnan(strongest_in(tones, 0.15 + 1e-8, 0.4)).all()


def tracked(true_hz, guide_hz, progress=lambda share: None, **changes):
    signal = np.cos(2 * np.pi * true_hz * SAMPLES / 8)
    centres = np.arange(0, 1200, 40)
    return track(signal, np.full(1200, guide_hz), centres, settings_with(**changes), progress)


@pytest.mark.parametrize(
    ("true_hz", "guide_hz", "passes", "found_hz"),
    [
        (0.32, 0.3, 0, 0.3),
        (0.32, 0.3, 1, 0.32),
        (0.354, 0.3, 1, 0.35),
        (0.246, 0.3, 1, 0.25),
        (0.354, 0.3, 2, 0.354),
        (0.146, 0.171, 1, 0.151),
        (0.16, 0.15, 1, 0.16),
        (0.16, 0.149, 1, 0.149),
    ],
)
def test_each_pass_moves_the_guide_within_its_reach_and_the_hf_band(
    true_hz, guide_hz, passes, found_hz
):
    found = tracked(true_hz, guide_hz, refinement_passes=passes)
    assert found.guide_hz[15] == pytest.approx(found_hz, abs=8e-4 if passes > 1 else 1e-9)


@pytest.mark.parametrize(
    ("estimator", "passes", "made"), [("cvt", 0, 1), ("cvr", 3, 3), ("ucr", 3, 1)]
)
def test_each_pass_has_an_equal_share_of_the_progress_in_blocks_of_512_samples(
    estimator, passes, made
):
    shares = []
    found = tracked(0.3, 0.3, shares.append, estimator=estimator, refinement_passes=passes)
    expected = [
        (number + first / 1200) / made for number in range(made) for first in (0, 520, 1040)
    ]
    assert shares == pytest.approx(expected)
    assert np.isnan(found.guide_hz).all() == (estimator == "ucr")


def test_a_guided_estimator_refuses_to_work_without_a_guide():
    with pytest.raises(ValueError, match="needs a breathing rate"):
        track(np.zeros(99), None, np.array([50]), settings_with())


def test_hf_is_expected_to_fade_by_the_lag_window_and_by_its_own_change_from_the_first_sample():
    guide_hz, centres = 0.3 + 1e-3 * np.arange(100), np.array([0, 50])
    (block,) = tracker._blocks(
        np.ones(100, complex), guide_hz, centres, DEFAULTS, lambda share: None
    )
    added = chirp_damping(window(np.full(1200, 1e-3))[None], np.array([1e-3]), 8)[0]
    assert block.damping == pytest.approx(1 / 128 + added)
