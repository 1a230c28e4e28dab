import numpy as np
import pytest

from hrvworkbench.analysis.time_frequency.map import TimeFrequencyMap
from hrvworkbench.analysis.time_frequency.map_measures import measures_over
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.rhythm import intervals_following, sinusoidal_intervals
from tests.measuring import result_of

METHODS = ["fourier", "burg", "lomb", "wavelet"]


def map_of(intervals_ms, method, excluded=(), **changes):
    named = {
        f"time_frequency.{name}": value for name, value in {"method": method, **changes}.items()
    }
    result = result_of(np.round(intervals_ms), ["time_frequency"], named, excluded)
    return result, result.detail(TimeFrequencyMap)


def lf_then_hf():
    return intervals_following(
        lambda t: 800 + 30 * np.sin(2 * np.pi * (0.1 if t < 900 else 0.25) * t), 1800
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("duration_s", [300, 3600])
def test_every_method_gives_half_the_squared_amplitude(method, duration_s):
    result, power_map = map_of(sinusoidal_intervals(duration_s, [(0.1, 40), (0.25, 20)]), method)
    assert result.measures["tf_lf_ms2"] == pytest.approx(800, rel=0.05)
    assert result.measures["tf_hf_ms2"] == pytest.approx(200, rel=0.05)
    assert np.median(power_map.lf_hf_ratio) == pytest.approx(4, rel=0.07)


@pytest.mark.parametrize("method", METHODS)
def test_a_switch_from_lf_to_hf_is_placed_at_its_time(method):
    _, power_map = map_of(lf_then_hf(), method, window_s=60, overlap_pct=95)
    assert power_map.times_s[np.argmax(power_map.lf_nu < 50)] == pytest.approx(900, abs=6)


def test_dog2_keeps_the_total_but_warns_of_its_blur():
    result, _ = map_of(sinusoidal_intervals(1200, [(0.1, 40)]), "wavelet", wavelet="dog2")
    assert result.measures["tf_total_ms2"] == pytest.approx(800, rel=0.03)
    assert any("DOG2" in text for text in result.warnings)


def test_the_means_of_a_part_are_those_of_that_part():
    _, power_map = map_of(lf_then_hf(), "fourier", window_s=120)
    measures = measures_over(power_map, Span(1000, 1800)).measures
    assert measures["tf_hf_ms2"] == pytest.approx(450, rel=0.05)
    assert measures["tf_lf_ms2"] < 5


def test_rlfhf_is_a_ratio_of_areas_and_not_of_times():
    def interval_ms(t):
        lf_ms = 20 * np.sqrt(3 if t < 3600 else 0.5)
        return 800 + lf_ms * np.sin(2 * np.pi * 0.07 * t) + 20 * np.sin(2 * np.pi * 0.17 * t)

    result, _ = map_of(intervals_following(interval_ms, 7200), "fourier", window_s=100)
    assert result.measures["tf_rlfhf_ratio"] == pytest.approx((3 - 1) / (1 - 0.5), rel=0.05)


@pytest.mark.parametrize(
    ("band", "found_ms2"), [("standard", 0), ("extended", 50), ("dynamic", 50)]
)
def test_fast_breathing_needs_a_band_that_follows_it(band, found_ms2):
    result, _ = map_of(
        sinusoidal_intervals(900, [(0.6, 10)], mean_ms=380), "fourier", window_s=60, hf_band=band
    )
    assert result.measures["tf_hf_ms2"] == pytest.approx(found_ms2, abs=3)


@pytest.mark.parametrize("method", METHODS)
def test_a_window_in_a_gap_keeps_its_row_with_the_reason(method):
    result, _ = map_of(
        sinusoidal_intervals(1800, [(0.1, 40)]), method, range(900, 1200), window_s=120
    )
    rows = result.tables["time_frequency"].records()
    in_gap = [row for row in rows if 800 < row["time_s"] < 880]
    assert in_gap
    assert all(row["lf_ms2"] is None and "gap" in row["reason"] for row in in_gap)
    assert result.measures["tf_lf_ms2"] == pytest.approx(800, rel=0.05)


def test_windows_too_short_for_lf_give_it_no_course_either():
    result, _ = map_of(sinusoidal_intervals(300, [(0.25, 20)]), "fourier", window_s=10)
    row = result.tables["time_frequency"].records()[0]
    assert (row["lf_ms2"], row["reason"]) == (None, result.missing["tf_lf_ms2"])
    assert row["hf_ms2"] > 100
