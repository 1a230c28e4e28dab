import numpy as np
import pytest

from hrvworkbench.simulate.rhythm import intervals_following
from tests.measuring import result_of


@pytest.fixture(scope="module")
def evening_ms():
    """Four hours. From the third on, the heart is slower and breathing twice as deep."""

    def interval_ms(t):
        mean_ms, depth_ms = (750, 15) if t < 7200 else (1000, 30)
        return mean_ms + depth_ms * np.sin(2 * np.pi * 0.2 * t)

    return intervals_following(interval_ms, 4 * 3600).round()


def test_day_and_night_go_by_the_clock(evening_ms):
    result = result_of(evening_ms, ["trends"], {"trends.start_time_h": 21})
    expected = {
        "day_mean_hr_bpm": 80,
        "night_mean_hr_bpm": 60,
        "day_hf_ms2": 15**2 / 2,
        "night_hf_ms2": 30**2 / 2,
        "night_sdnn_ms": 30 / np.sqrt(2),
        "night_day_nn_difference_ms": 250,
        "trend_window_count": 48,
    }
    assert {key: result.measures[key] for key in expected} == pytest.approx(expected, rel=0.03)
    assert result.tables["hourly"].column("clock")[:4] == ["21:00", "22:00", "23:00", "00:00"]


def test_without_a_start_time_day_and_night_say_so(evening_ms):
    result = result_of(evening_ms, ["trends"])
    assert "time of day" in result.missing["night_rmssd_ms"]
    assert result.tables["hourly"].column("mean_hr_bpm")[:4] == pytest.approx(
        [80, 80, 60, 60], abs=0.2
    )


def test_a_window_with_too_little_data_keeps_its_row_and_reason():
    rows = result_of([1000] * 900, ["trends"], excluded=range(330, 570)).tables["trends"].records()
    assert [row["mean_hr_bpm"] for row in rows] == [60, None, 60]
    assert [row["artefact_pct"] for row in rows] == pytest.approx([0, 80, 0])
    assert "half" in rows[1]["reason"]


def test_windows_of_any_length_and_step():
    changes = {"trends.window_s": 120, "trends.step_s": 30}
    starts_s = result_of([1000] * 300, ["trends"], changes).tables["trends"].column("start_s")
    assert starts_s == [0, 30, 60, 90, 120, 150, 180]
