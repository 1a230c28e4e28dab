import numpy as np
import pytest
from scipy import fft, signal

from hrvworkbench.analysis.frequency import Spectra
from hrvworkbench.analysis.spectra.burg import burg_coefficients, burg_spectrum
from hrvworkbench.analysis.spectra.estimate import slowest_cosines
from hrvworkbench.analysis.spectra.lomb_scargle import LombScargle
from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.simulate.rhythm import (
    intervals_following,
    resting_intervals,
    sinusoidal_intervals,
)
from tests.measuring import result_of, stretch_of

METHODS = ["welch", "burg", "lomb"]
TONES = [(0.1, 40), (0.25, 20)]


def measures_of(intervals_ms, changes=None, excluded=()):
    return result_of(intervals_ms, ["frequency"], changes, excluded).measures


@pytest.mark.parametrize("duration_s", [300, 1000, 3 * 3600])
def test_a_sinusoid_has_half_its_squared_amplitude_at_any_length(duration_s):
    measures = measures_of(sinusoidal_intervals(duration_s, TONES).round())
    for method in METHODS:
        assert measures[f"{method}_lf_ms2"] == pytest.approx(800, rel=0.04)
        assert measures[f"{method}_hf_ms2"] == pytest.approx(200, rel=0.04)
        assert measures[f"{method}_lf_nu"] == pytest.approx(80, abs=1)
        assert measures[f"{method}_hf_peak_hz"] == pytest.approx(0.25, abs=0.003)
        assert sum(measures[f"{method}_{b}_pct"] for b in ("vlf", "lf", "hf")) == pytest.approx(100)


def test_a_tone_without_any_noise_is_not_lost_between_grid_points():
    assert measures_of(sinusoidal_intervals(300, [(0.1003, 40)]))["burg_lf_ms2"] == pytest.approx(
        800, rel=0.02
    )


def test_slow_bands_of_a_day_come_from_the_whole_record():
    tones = [(1 / 21600, 100), (0.005, 30), (0.25, 10)]
    measures = measures_of(sinusoidal_intervals(86400, tones).round())
    for method in METHODS:
        assert measures[f"{method}_ulf_ms2"] == pytest.approx(5000, rel=0.05)
        assert measures[f"{method}_vlf_ms2"] == pytest.approx(450, rel=0.05)
        assert measures[f"{method}_hf_ms2"] == pytest.approx(50, rel=0.05)


def test_a_long_gap_costs_windows_and_no_power():
    result = result_of(
        sinusoidal_intervals(1100, TONES).round(), ["frequency"], excluded=range(600, 800)
    )
    for method in METHODS:
        assert result.measures[f"{method}_lf_ms2"] == pytest.approx(800, rel=0.04)
    assert result.measures["welch_skipped_window_count"] == 3  # From 300, 450 and 600 s.


def test_welch_equals_scipys_where_the_windows_fit_exactly():
    even = stretch_of(resting_intervals(700)).even
    count = len(even) // 4 * 2
    result = result_of(resting_intervals(700), ["frequency"], {"welch.window_s": count / 4})
    hz, density = signal.welch(even.values_ms, 4, nperseg=count, nfft=16 * count, detrend="linear")
    expected = density[(hz >= 0.04) & (hz < 0.15)].sum() * hz[1]
    assert result.measures["welch_lf_ms2"] == pytest.approx(expected, rel=0.005)


def test_the_fast_lomb_scargle_equals_the_direct_sum():
    random = np.random.default_rng(1)
    times_s, values = np.cumsum(random.uniform(0.5, 1.1, 300)), random.normal(size=300)
    spectrum = LombScargle(240, 0.5)(times_s, values, np.full(300, 0.8))
    direct = signal.lombscargle(times_s, values, 2 * np.pi * spectrum.frequencies_hz[1:])
    assert spectrum.density[1:] == pytest.approx(2 * 0.8 * direct, rel=1e-5)


def test_burg_finds_a_known_model_and_integrates_it_exactly():
    model = np.array([1, -1.6, 0.9])
    series = signal.lfilter([1], model, np.random.default_rng(2).normal(size=100_000))[None]
    fitted = burg_coefficients(series, 2)[0]
    assert fitted == pytest.approx(model, abs=0.01)
    hz, response = signal.freqz(1, fitted, 200_000, fs=1)
    share = np.sum(abs(response[hz < 0.09]) ** 2) / np.sum(abs(response) ** 2)
    power = burg_spectrum(series, 1, 2, np.array([0, 0.09, 0.5])).power_ms2[0]
    assert power == pytest.approx(np.mean(series**2) * np.array([share, 1 - share]), rel=1e-3)


def test_a_band_is_integrated_to_its_exact_edges():
    assert Spectrum.from_grid(0.1, np.full(10, 7.0)).power_between(0.04, 0.17) == pytest.approx(
        0.91
    )


@pytest.mark.parametrize(
    ("duration_s", "present"),
    [(40, set()), (70, {"hf"}), (130, {"hf", "lf"}), (299, {"hf", "lf", "vlf"})],
)
def test_each_band_needs_its_own_length(duration_s, present):
    result = result_of(resting_intervals(duration_s), ["frequency"])
    assert result.detail(Spectra) is not None
    for method in METHODS:
        for band in ("ulf", "vlf", "lf", "hf"):
            assert (f"{method}_{band}_ms2" in result.measures) == (band in present)
    assert ("uncertain" in result.cautions.get("welch_vlf_ms2", "")) == ("vlf" in present)


def test_a_band_past_half_the_heart_rate_has_a_caution():
    cautions = result_of(resting_intervals(300, mean_ms=1400), ["frequency"]).cautions
    assert "half the heart rate" in cautions["welch_hf_ms2"]


def test_runs_shorter_than_a_window_still_count_for_their_time():
    intervals_ms = intervals_following(
        lambda t: 800 + (10 if t < 310 else 40) * np.sin(np.pi * t / 2), 1190
    )
    gaps = [index for first in (388, 750, 1120) for index in range(first, first + 15)]
    measures = measures_of(intervals_ms.round(), excluded=gaps)
    expected_ms2 = (310 * 10**2 / 2 + 844 * 40**2 / 2) / 1154
    for method in METHODS:
        assert measures[f"{method}_hf_ms2"] == pytest.approx(expected_ms2, rel=0.05)


@pytest.mark.parametrize("duration_s", [600, 3600])
def test_removed_beats_do_not_scatter_slow_power_into_hf(duration_s):
    intervals_ms = sinusoidal_intervals(duration_s, [(0.01, 100), (0.25, 10)])
    removed = np.random.default_rng(0).choice(len(intervals_ms), len(intervals_ms) // 20)
    assert measures_of(intervals_ms, excluded=removed)["lomb_hf_ms2"] == pytest.approx(50, rel=0.1)


def test_a_long_record_in_short_pieces_has_no_silent_zero():
    intervals_ms = resting_intervals(1500)
    removed = [index for index in range(len(intervals_ms)) if index % 100 > 80]
    result = result_of(intervals_ms, ["frequency"], excluded=removed)
    assert "Needs" in result.missing["burg_vlf_ms2"]
    assert result.measures["burg_hf_ms2"] > 100


def test_windows_too_short_for_the_foot_of_vlf_give_a_caution():
    cautions = result_of(resting_intervals(600), ["frequency"], {"welch.window_s": 120}).cautions
    assert "VLF reads low" in cautions["welch_vlf_ms2"]


@pytest.mark.parametrize(("length", "count"), [(1009, 1009), (400_009, 300_000)])
def test_the_slowest_cosines_are_the_dcts_even_as_many_as_a_month_needs(length, count):
    values = np.random.default_rng(0).normal(size=length)
    error = slowest_cosines(values, count) - fft.dct(values)[:count]
    assert abs(error).max() < 1e-7 * length**0.5
