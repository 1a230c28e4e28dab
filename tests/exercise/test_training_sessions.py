"""What everyday training does that a graded test does not."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.signals import POWER, Load
from hrvworkbench.simulate.exercise import bouts_session, stress_test
from hrvworkbench.simulate.rhythm import intervals_following
from tests.exercise.sessions import analyzed, with_holes


def following(*knots, wave=lambda t: 0):
    """Beats along straight lines between (seconds, bpm), with a little breathing."""
    times_s, bpm = np.transpose(knots)
    noise = np.random.default_rng(0).normal(0, 2, 20000)
    values = intervals_following(
        lambda t: 60000 / np.interp(t, times_s, bpm) + 2 * np.sin(3.5 * t) + wave(t), times_s[-1]
    )
    return hw.from_intervals(values + noise[: len(values)])


def test_a_run_that_only_eases_has_no_recovery():
    knots = (0, 140), (300, 160), (600, 160), (700, 190), (800, 190), (880, 165), (1400, 165)
    result = analyzed(following(*knots), "recovery")
    assert "only eases to 16" in result.missing["recovery_tau_s"]
    assert "hrr_60s_bpm" not in result.measures


def test_recovery_starts_at_the_first_step_down_and_not_at_the_last():
    steady = (0, 90), (200, 90), (400, 140), (2400, 140)
    knots = *steady, (2460, 118), (2560, 110), (3000, 108), (3050, 95), (3600, 92), (3700, 70)
    result = analyzed(following(*knots, (4200, 70)), "recovery")
    assert result.measures["recovery_start_s"] == pytest.approx(2395, abs=10)


def test_an_early_surge_is_not_the_end_of_a_run():
    knots = (0, 75), (200, 75), (320, 172), (400, 172), (460, 150), (1500, 150), (1600, 105)
    result = analyzed(following(*knots, (1900, 90)), "recovery")
    assert result.measures["recovery_start_s"] == pytest.approx(1495, abs=10)


def test_a_burst_of_artefacts_is_not_the_peak():
    test = stress_test(peak_bpm=165)
    values = test.intervals_ms.copy()
    first = np.searchsorted(np.cumsum(values), 900_000)
    values[first : first + 70] = 290
    result = analyzed(hw.from_intervals(values), "recovery", {"artefacts.detect": []})
    assert result.measures["peak_hr_bpm"] == pytest.approx(165, abs=2)


def test_tau_is_fitted_over_one_length_however_long_the_recording_goes_on():
    knots = (0, 70), (200, 70), (700, 180), (760, 140), (880, 115), (1000, 108), (1300, 85)
    whole = following(*knots)
    short, medium, long = (
        analyzed(hw.from_intervals(whole.intervals_ms[whole.beats.times_s[1:] < end_s]), "recovery")
        for end_s in (900, 1020, 1300)
    )
    assert medium.measures["recovery_tau_s"] == pytest.approx(long.measures["recovery_tau_s"], 0.01)
    assert (long.measures["recovery_fit_s"], long.cautions) == (300, {})
    assert "not 5 min" in short.cautions["recovery_tau_s"]


def test_a_load_that_goes_on_means_no_recovery_whatever_the_heart_does():
    test = stress_test()
    power = Load(POWER, test.times_s, 150.0 * (test.times_s > 330))
    result = analyzed(replace(hw.from_intervals(test.intervals_ms), loads=(power,)), "recovery")
    assert result.missing["hrr_60s_bpm"] == "The power does not drop, so there is no recovery."


def test_a_heart_that_hardly_answers_gets_its_phases_from_the_load():
    times_s = np.arange(1000.0)
    power = Load(POWER, times_s, 80.0 * ((times_s > 200) & (times_s <= 700)))
    recording = following((0, 62), (200, 62), (700, 78), (800, 68), (1000, 66))
    found = analyzed(replace(recording, loads=(power,)), "recovery").measures
    assert [found["exercise_start_s"], found["recovery_start_s"]] == pytest.approx(
        [200, 700], abs=2
    )


@pytest.mark.parametrize("drift", [0, 2])
def test_both_time_constants_of_noisy_bouts(drift):
    session = bouts_session([150] * 5, drift_bpm_per_min=drift, artefact_share=0.02)
    found = analyzed(session, "cycles").measures
    assert [found["cycle_on_tau_s"], found["cycle_off_tau_s"]] == pytest.approx([30, 45], rel=0.1)
    assert (found["cycle_count"], found["cycle_flagged_count"]) == (5, 0)


def test_a_rise_that_was_lost_is_flagged_and_left_out_of_the_mean():
    session = bouts_session()
    start_s = session.cycles[1].start_s
    result = analyzed(with_holes(session, (start_s + 5, start_s + 60)), "cycles")
    first, lost, last = result.tables["cycles"].records()
    assert (lost["on_tau_s"], "data lost" in lost["flags"], first["flags"]) == (None, True, "")
    assert result.measures["cycle_on_tau_s"] == (first["on_tau_s"] + last["on_tau_s"]) / 2


def test_a_steady_run_has_no_thresholds():
    recording = following((0, 75), (200, 75), (400, 145), (2400, 155), (2500, 105), (2800, 95))
    assert "Needs a ramp" in analyzed(recording, "recovery").missing["alpha1_threshold_1_bpm"]


@pytest.mark.parametrize(("bpm", "is_possible"), [(141, False), (65, True)])
def test_nine_breaths_a_minute_are_possible_at_rest_only(bpm, is_possible):
    recording = following((0, bpm), (400, bpm), wave=lambda t: 40 * np.sin(0.3 * np.pi * t))
    result = analyzed(recording, "breathing", {"artefacts.detect": []})
    if is_possible:
        assert result.measures["mean_breathing_rate_per_min"] == pytest.approx(9, abs=0.3)
    else:
        assert "9 a minute, is too slow" in result.missing["mean_breathing_rate_per_min"]
