"""The recovery's falls and fits, the resting check, and the α1 thresholds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit
from scipy.signal import lfilter

import hrvworkbench as hw
from hrvworkbench.exercise.recovery.fit import fit_exponential
from hrvworkbench.exercise.recovery.marks import phases_by_hand
from hrvworkbench.exercise.recovery.recovery_measures import StressTest
from hrvworkbench.exercise.recovery.thresholds import Alpha1Course, find_crossing, fit_line
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.exercise_marks import ExerciseMarks
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.exercise import stress_test
from hrvworkbench.simulate.rhythm import sinusoidal_intervals
from tests.exercise.sessions import analyzed, rate_only, with_holes
from tests.shared_data import DATA, needs_data

TEST = stress_test()


def by_hand(recording, exercise):
    return recording.reviewed(exercise=ExerciseMarks(phases_by_hand(recording.span, exercise)))


def recovering(bpm_after, duration_s=300, changes=None):
    """A minute of rest, a minute of exercise, and then the given course."""
    times_s = np.arange(0, 120 + duration_s, 0.2)
    bpm = np.where(times_s < 60, 70, bpm_after((times_s - 120).clip(0)))
    recording = by_hand(rate_only(times_s, bpm), Span(60, 120))
    return analyzed(recording, "recovery", {"recovery.lag_s": 0, **(changes or {})})


def test_the_falls_and_the_heart_rate_fit_of_an_exact_exponential():
    measures = recovering(lambda t: 100 + 80 * np.exp(-t / 50)).measures
    for delay_s in (30, 60, 120):
        expected_bpm = 80 * (1 - np.exp(-delay_s / 50))
        assert measures[f"hrr_{delay_s}s_bpm"] == pytest.approx(expected_bpm, abs=0.2)
    assert measures["recovery_hr_tau_s"] == pytest.approx(50, rel=0.005)
    assert measures["recovery_hr_level_bpm"] == pytest.approx(100, abs=0.1)
    assert measures["recovery_hr_amplitude_bpm"] == pytest.approx(80, abs=0.4)


def test_a_b_and_c_agree_with_a_general_solver_on_the_published_formula():
    result = analyzed(TEST, "recovery")
    fit = result.detail(StressTest).interval_fit
    elapsed_s, scaled = fit.times_s - fit.times_s[0], fit.scaled(fit.values)
    assert (np.diff(elapsed_s), scaled.min(), scaled.max()) == (pytest.approx(0.2), 0, 1)

    def formula(t, a, b, c):
        return 1 - a * np.exp(b * t) + c

    expected = curve_fit(formula, elapsed_s, scaled, (1, -0.01, 0))[0]
    keys = ("recovery_amplitude", "recovery_exponent_per_s", "recovery_offset")
    assert [result.measures[key] for key in keys] == pytest.approx(expected, rel=1e-3)
    r_squared = np.corrcoef(scaled, formula(elapsed_s, *expected))[0, 1] ** 2
    assert result.measures["recovery_r_squared"] == pytest.approx(r_squared)


def test_tau_is_within_5_percent_in_the_median_despite_artefacts():
    errors = []
    for seed, tau_s in enumerate(np.linspace(30, 120, 21)):
        test = stress_test(exercise_s=150, tau_s=tau_s, artefact_share=0.03, seed=seed)
        errors.append(analyzed(test, "recovery").measures["recovery_tau_s"] / tau_s - 1)
    assert np.median(np.abs(errors)) < 0.05


def test_the_weighted_fit_agrees_with_a_general_solver():
    plain, weighted = (
        analyzed(TEST, "recovery", {"recovery.weighted": on}).detail(StressTest).interval_fit
        for on in (False, True)
    )
    expected = curve_fit(
        lambda t, level, amplitude, tau: level + amplitude * np.exp(-t / tau),
        plain.times_s - plain.times_s[0],
        plain.values,
        (600, -300, 50),
        sigma=plain.fitted.clip(plain.values.min()) ** 2,
    )[0]
    assert (weighted.level, weighted.amplitude, weighted.tau_s) == pytest.approx(expected, rel=1e-4)


def test_the_confidence_interval_covers_tau_when_residuals_are_correlated():
    times_s, covered, widths, taus_s = np.arange(0, 300, 0.5), [], [], []
    for noise in np.random.default_rng(0).normal(size=(80, 800)):
        wander_ms = lfilter([3], [1, -0.95], noise)[200:]
        fit = fit_exponential(times_s, 650 - 300 * np.exp(-times_s / 60) + wander_ms, rising=True)
        low_s, high_s = fit.tau_limits_s
        covered.append(low_s <= 60 <= high_s)
        widths.append(high_s - low_s)
        taus_s.append(fit.tau_s)
    assert np.mean(covered) >= 0.88
    assert np.median(widths) < 2 * np.ptp(np.percentile(taus_s, [2.5, 97.5]))


def test_a_long_tau_is_warned_of_and_a_straight_line_has_none():
    slow = recovering(lambda t: 100 + 80 * np.exp(-t / 200), duration_s=150)
    assert any("support τ of heart rate (200 s)" in sentence for sentence in slow.warnings)
    straight = recovering(lambda t: 180 - 0.2 * t)
    assert "5 min is too short to show τ" in straight.missing["recovery_tau_s"]


def test_a_rising_heart_rate_is_not_fitted_as_a_recovery():
    result = recovering(lambda t: 180 - 80 * np.exp(-t / 50))
    assert result.missing["recovery_tau_s"] == "Heart rate does not fall in the recovery phase."


def test_a_hole_costs_only_the_fall_that_lies_in_it():
    result = analyzed(with_holes(TEST, (1095, 1125)), "recovery")
    assert result.missing["hrr_60s_bpm"] == "Heart rate was lost at that moment."
    assert {"hrr_30s_bpm", "hrr_120s_bpm"} <= set(result.measures)
    assert result.measures["recovery_tau_s"] == pytest.approx(TEST.tau_s, rel=0.1)
    times_s = result.detail(StressTest).interval_fit.times_s
    assert not np.any((times_s > 1096) & (times_s < 1124))


@pytest.mark.parametrize(("formula", "maximum_bpm"), [("fox", 170), ("tanaka", 173)])
def test_the_peak_as_a_share_of_the_predicted_maximum(formula, maximum_bpm):
    changes = {"recovery.age_years": 50, "recovery.maximum_formula": formula}
    result = recovering(lambda t: 100 + 53 * np.exp(-t / 50), changes=changes)
    assert result.measures["peak_hr_predicted_pct"] == pytest.approx(100 * 153 / maximum_bpm)


def resting(duration_s, breathing_hz, paced=True):
    intervals_ms = sinusoidal_intervals(duration_s + 60, [(breathing_hz, 30)])
    recording = by_hand(hw.from_intervals(intervals_ms), Span(duration_s, duration_s + 30))
    result = analyzed(recording, "recovery", {"recovery.paced": paced})
    return result, [sentence for sentence in result.warnings if "paced" in sentence]


def test_paced_breathing_gives_its_hf_power_and_passes():
    result, faults = resting(200, 0.2)
    assert result.measures["rest_hf_ms2"] == pytest.approx(30**2 / 2, rel=0.03)
    assert result.measures["rest_peak_per_min"] == pytest.approx(12, abs=0.2)
    assert not faults


def test_the_wrong_pace_and_a_short_rest_are_warned_of_only_if_breathing_was_paced():
    wrong_pace, too_short = resting(120, 0.3)[1]
    assert "not at the paced 12" in wrong_pace
    assert "needs 3 min" in too_short
    assert not resting(120, 0.3, paced=False)[1]


def test_thresholds_are_where_the_line_crosses_and_never_far_beyond_the_data():
    bpm = np.linspace(120, 160, 41)
    course = Alpha1Course(10 * (bpm - 120), bpm, 1 - (bpm - 120) / 100, np.ones(41, bool))
    crossing = find_crossing(course, fit_line(course), 1, 0.755)
    assert (crossing.bpm, crossing.time_s) == pytest.approx((144.5, 250))
    with pytest.raises(Unavailable, match=r"does not fall to 0\.5"):
        find_crossing(course, fit_line(course), 2, 0.5)


def test_alpha1_falls_under_load_and_its_thresholds_ignore_the_preset():
    test = stress_test()
    results = [analyzed(test, "recovery", preset=name) for name in ("standard", "exercise")]
    course = results[0].detail(StressTest).alpha1
    assert course.alpha1[:10].mean() > 1 > 0.5 > course.alpha1[-10:].mean()
    for crossing in course.crossings:
        before = course.bpm < crossing.bpm - 3
        assert course.alpha1[before][-20:].mean() > crossing.alpha1 > course.alpha1[~before].mean()
    assert len(course.crossings) == 2
    assert course.crossings == results[1].detail(StressTest).alpha1.crossings


def test_alpha1_leaves_out_windows_with_many_artefacts():
    result = analyzed(stress_test(artefact_share=0.1), "recovery")
    assert "few artefacts" in result.missing["alpha1_threshold_1_bpm"]


@pytest.mark.parametrize("group", ["recovery", "cycles"])
@given(st.lists(st.tuples(st.floats(0.3, 200), st.floats(30, 230)), min_size=1, max_size=25))
def test_any_heart_rate_gives_a_number_or_a_reason_of_its_own(group, readings):
    steps_s, bpm = np.array(readings).T
    result = analyzed(rate_only(np.cumsum(steps_s), bpm), group)
    reasons = {result.missing.get(key, "") for key in GROUPS[group].keys}
    assert not any("error" in reason or "does not apply" in reason for reason in reasons)


@needs_data
@pytest.mark.parametrize("subject", [1, 3, 5, 7, 9, 13, 15])
def test_the_phases_of_real_graded_tests_follow_the_ergometer(subject, graded_tests):
    rows = graded_tests[graded_tests["ID"] == subject]
    loaded_s = (np.cumsum(rows["RR"]) / 1000)[rows["power"] > 0]
    measures = analyzed(hw.from_intervals(rows["RR"]), "recovery").measures
    assert measures["exercise_start_s"] == pytest.approx(loaded_s[0], abs=15)
    assert measures["recovery_start_s"] == pytest.approx(loaded_s[-1], abs=12)


@pytest.fixture(scope="module")
def graded_tests():
    return np.genfromtxt(DATA / "exercise" / "graded_tests.csv", delimiter=",", names=True)
