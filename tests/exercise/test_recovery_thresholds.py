"""The thresholds of α1, on courses that are drawn by hand."""

from dataclasses import replace

import numpy as np
import pytest

from hrvworkbench.analysis.dfa import dfa_alpha
from hrvworkbench.exercise.loads import LoadCurve
from hrvworkbench.exercise.recovery import thresholds
from hrvworkbench.exercise.recovery.thresholds import Alpha1Course, Alpha1Line
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.settings.exercise import RecoverySettings
from hrvworkbench.model.signals import POWER
from hrvworkbench.model.spans import Span
from tests.limits import refusal, turns
from tests.measuring import stretch_of

SETTINGS = RecoverySettings()
BPM = np.arange(120.0, 181)
FALLING = 1.3 - (BPM - 120) / 60  # 0.75 at 153 bpm.
LINE = Alpha1Line(-1 / 60, 3.3, 1)
# Every ten beats last five seconds.
NOISE_MS = np.random.default_rng(0).integers(-20, 20, (130, 10))
INTERVALS_MS = (500 + NOISE_MS - np.roll(NOISE_MS, 1, axis=1)).ravel()


def course_of(alpha1=FALLING, bpm=BPM, step_s=10.0):
    return Alpha1Course(step_s * np.arange(len(bpm)), bpm, alpha1, np.ones(len(bpm), bool))


def measured(end_s=300, excluded=(), progress=no_progress, **changes):
    settings = replace(SETTINGS, **{"alpha1_priors_lambda": 0, **changes})
    series = stretch_of(INTERVALS_MS, excluded=excluded).nn
    return thresholds.alpha1_course(series, Span(50, end_s), settings, progress)


def test_each_window_has_its_middle_its_rate_and_the_alpha1_of_its_own_beats():
    shares = []
    course = measured(progress=shares.append)
    assert course.times_s.tolist() == list(range(110, 240, 5))
    assert course.bpm == pytest.approx(120)
    assert course.alpha1[2] == pytest.approx(
        dfa_alpha(stretch_of(INTERVALS_MS[120:360]).nn, (4, 16))
    )
    assert shares == pytest.approx(np.arange(26) / 26)


def test_a_course_needs_a_window_and_a_half_and_five_windows():
    assert turns(lambda end_s: not refusal(measured, end_s), 220, 230)
    assert turns(lambda step_s: not refusal(lambda: measured(alpha1_step_s=step_s)), 33, 32)


def test_a_long_exercise_has_400_steps():
    course = measured(650, alpha1_step_s=1, alpha1_window_s=390)
    assert np.diff(course.times_s) == pytest.approx(1.5)


def test_a_window_may_lose_5_percent_and_one_interval():
    def has_first(count):
        return measured(excluded=range(100, 100 + count)).times_s[0] == 110

    lost_s = np.cumsum(INTERVALS_MS[100:120]) / 1000
    most = int(np.sum(lost_s <= 6.5))
    assert turns(has_first, most + 1, most)


@pytest.mark.parametrize(("given", "used"), [(500, 500), (0.2, 1)])
def test_the_trend_that_is_taken_out_is_that_of_smoothness_priors_at_4_hz(given, used):
    changes = {"detrend.method": "priors", "detrend.priors_lambda": used, "resample.rate_hz": 4}
    stretch = stretch_of(INTERVALS_MS[:300], changes)
    expected_ms = INTERVALS_MS[:300] - stretch.trend.at(stretch.nn.times_s)
    assert thresholds._without_trend(stretch.nn, given).values_ms == pytest.approx(expected_ms)


def decline(*knots):
    shuffled = np.random.default_rng(0).permutation(np.arange(120, 180.1, 0.25))
    on_line = thresholds._decline(shuffled, np.interp(shuffled, *np.transpose(knots)), (0.5, 0.75))
    return shuffled[on_line].min(), shuffled[on_line].max()


def test_the_decline_runs_from_a_quarter_above_the_first_level_to_just_below_the_second():
    assert decline((130, 1.25), (134, 1), (160, 0.45), (170, 0.3)) == (134, 160)
    assert decline((120, 0.9), (180, 0.6)) == (120, 180)


def test_a_steep_decline_is_widened_to_16_bpm():
    assert decline((130, 1.2), (148, 1), (153, 0.45), (170, 0.3)) == (142.5, 158.5)


def is_ramp(bpm, step_s=10.0):
    return not refusal(thresholds.need_ramp, course_of(bpm, np.array(bpm, float), step_s))


def test_a_ramp_climbs_by_a_beat_a_minute_after_its_first_quarter():
    assert turns(lambda step_s: is_ramp(BPM, step_s), 60.1, 59.9)
    assert turns(lambda count: is_ramp(np.r_[[400] * count, BPM[count:]]), 16, 15)
    assert not is_ramp([150] * 20)
    assert is_ramp(150 + np.arange(20) / 100, 0.1)


def test_a_ramp_correlates_with_time_by_nine_tenths():
    # The wave is orthogonal to the line, whose variance is 143 / 12.
    def wavy(r):
        wave = np.resize([1, -1, -1, 1], 16) * np.sqrt(143 / 12 * (1 / r**2 - 1))
        return is_ramp(120 + np.arange(16) + wave)

    assert turns(wavy, 0.89, 0.91)


def combined(alpha1=FALLING, peak_bpm=180, age_years=0):
    return thresholds.combined_bpm(course_of(alpha1), peak_bpm, age_years, SETTINGS)


def test_the_first_threshold_is_halfway_from_alpha1s_midpoint_to_three_quarters_of_the_peak():
    assert combined(peak_bpm=182) == pytest.approx((144 + 136.5) / 2)


@pytest.mark.parametrize(("age_years", "least_bpm"), [(0, 165), (40, 153)])
def test_it_needs_85_percent_of_the_predicted_maximum_or_165_bpm(age_years, least_bpm):
    assert turns(
        lambda bpm: not refusal(combined, FALLING, bpm, age_years), least_bpm - 0.1, least_bpm
    )


def test_it_needs_alpha1_to_pass_its_midpoint_and_to_fall_by_a_quarter():
    assert turns(lambda end: not refusal(combined, np.linspace(1.5, end, 61)), 1.001, 1)
    assert turns(lambda end: not refusal(combined, np.linspace(0.75, end, 61)), 0.501, 0.5)


def test_the_load_at_a_threshold_is_the_mean_of_the_minute_around_it():
    times_s = np.arange(600.0)
    load = LoadCurve(POWER, times_s, times_s)
    assert thresholds.load_at(course_of(), load, 150) == np.mean(range(270, 330))


def test_the_line_is_that_of_least_squares_through_the_decline():
    course = course_of(np.array([2.0, 4, 5, 4, 5, 99]), 10 * np.arange(1.0, 7))
    line = thresholds.fit_line(replace(course, on_line=course.alpha1 < 99))
    assert (line.slope_per_bpm, line.intercept, line.r_squared) == pytest.approx((0.06, 2.2, 0.6))
    assert line.at(np.array([10, 50])) == pytest.approx([2.8, 5.2])


def test_a_line_needs_five_windows_over_8_bpm_and_some_change():
    def fits(count=9, range_bpm=20, fall=0.5):
        course = course_of(np.linspace(1, 1 - fall, count), np.linspace(0, range_bpm, count))
        return not refusal(thresholds.fit_line, course)

    assert turns(fits, 4, 5)
    assert turns(lambda bpm: fits(range_bpm=bpm), 7.9, 8)
    assert not fits(fall=0)


def why_not(level=0.75, alpha1=FALLING, **changes):
    return refusal(thresholds.find_crossing, course_of(alpha1), replace(LINE, **changes), 1, level)


def test_alpha1_may_stop_a_twentieth_short_of_a_level():
    assert turns(lambda level: "does not fall to" in why_not(level), 0.251, 0.249)
    assert turns(lambda level: "from the start" in why_not(level), 1.349, 1.351)


def test_a_crossing_needs_a_falling_line_that_explains_half():
    assert turns(lambda slope: "steadily" in why_not(slope_per_bpm=slope), -0.001, 0)
    assert "steadily" in why_not(slope_per_bpm=0.01)
    assert turns(lambda share: "loosely" in why_not(r_squared=share), 0.5, 0.499)


def test_a_crossing_needs_a_correlation_of_minus_a_half_over_the_whole_exercise():
    bowl = (BPM - 150) ** 2
    bowl = (bowl - bowl.mean()) / bowl.std() * FALLING.std()
    assert turns(lambda r: why_not(alpha1=FALLING + bowl * np.sqrt(1 / r**2 - 1)), 0.51, 0.49)


def test_a_crossing_lies_from_the_lowest_rate_to_5_bpm_beyond_the_highest():
    def crossing_at(bpm):
        return {"slope_per_bpm": -1 / 64, "intercept": 0.75 + bpm / 64}

    assert turns(lambda bpm: "outside" in why_not(**crossing_at(bpm)), 120, 119.9)
    assert turns(lambda bpm: "outside" in why_not(**crossing_at(bpm)), 185, 185.1)
    late = thresholds.find_crossing(course_of(), replace(LINE, **crossing_at(183)), 2, 0.75)
    assert (late.bpm, late.time_s) == (183, 600)
