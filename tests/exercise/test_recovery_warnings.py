"""What a stress test reports beside its fits, and when it warns."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.exercise.recovery.marks import phases_by_hand
from hrvworkbench.exercise.recovery.recovery_measures import StressTest
from hrvworkbench.exercise.recovery.rest import check_rest
from hrvworkbench.model.exercise_marks import ExerciseMarks
from hrvworkbench.model.signals import POWER
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.exercise import stress_test
from hrvworkbench.simulate.rhythm import sinusoidal_intervals
from tests.exercise.curves import lines, with_loads
from tests.exercise.sessions import analyzed, rate_only
from tests.limits import turns
from tests.measuring import stretch_of


def exponential(seconds=300, rest_bpm=70, tau_s=50):
    return np.r_[[rest_bpm] * 100, [180] * 100, 100 + 80 * np.exp(-np.arange(seconds + 1) / tau_s)]


def marked(bpm, changes=None, phases=None, lost=()):
    """The exercise is marked from second 100 to 200."""
    times_s = np.delete(np.arange(len(bpm)), lost)
    marks = ExerciseMarks(phases or phases_by_hand(Span(0, len(bpm) - 1), Span(100, 200)))
    return analyzed(rate_only(times_s, bpm[times_s]).reviewed(exercise=marks), "recovery", changes)


def says(result, words):
    return any(words in sentence for sentence in result.warnings)


def test_a_plain_test_has_its_times_its_points_and_no_warning():
    result = marked(exponential())
    keys = "exercise_start_s", "exercise_duration_s", "recovery_start_s", "recovery_duration_s"
    assert [result.measures[key] for key in keys] == [100, 100, 200, 300]
    points = [(p.time_s, p.delay_s, p.bpm, p.fall_bpm) for p in result.detail(StressTest).falls]
    rates_bpm = {s: 100 + 80 * np.exp(-s / 50) for s in (0, 30, 60, 120)}
    assert points == [pytest.approx((200 + s, s, bpm, 180 - bpm)) for s, bpm in rates_bpm.items()]
    assert not any(says(result, words) for words in ("ecovery", "bouts", "rest"))
    assert "stages" not in result.tables


def test_the_fit_leaves_out_the_lag():
    found = marked(exponential(), {"recovery.lag_s": 20, "recovery.fit_rate_hz": 1}).measures
    assert found["recovery_hr_amplitude_bpm"] == pytest.approx(80 * np.exp(-20 / 50))


def test_a_fall_needs_its_time_of_recovery():
    assert turns(lambda seconds: "hrr_120s_bpm" in marked(exponential(seconds)).measures, 110, 120)


def test_the_peak_may_come_half_a_minute_after_the_load():
    result = marked(lines((0, 70), (300, 220), (500, 100)), {"recovery.median_s": 1})
    assert result.measures["peak_hr_bpm"] == 185


def test_a_fit_over_less_than_95_percent_of_the_wanted_length_has_a_caution():
    assert turns(lambda s: "recovery_tau_s" in marked(exponential(s)).cautions, 285, 284)


def test_a_rest_above_110_bpm_may_be_a_warm_up():
    assert turns(lambda bpm: says(marked(exponential(rest_bpm=bpm)), "warm-up"), 110, 110.5)


def test_a_fit_that_explains_under_four_fifths_is_poor():
    def is_poor(share):
        intervals_ms = 600 - 200 * np.exp(-np.arange(301) / 50)
        wave_ms = np.resize([1, -1], 301) * intervals_ms[:300].std() * np.sqrt(1 / share - 1)
        bpm = np.r_[exponential()[:200], 60000 / (intervals_ms + wave_ms)]
        return says(marked(bpm, {"recovery.lag_s": 0, "recovery.fit_rate_hz": 1}), "poorly")

    assert turns(is_poor, 0.81, 0.79)


def test_a_sudden_drop_has_no_tau():
    result = marked(exponential(tau_s=0.3), {"recovery.lag_s": 0})
    assert "drops at once" in result.missing["recovery_hr_tau_s"]


def test_a_phase_that_is_absent_or_empty_is_named():
    result = marked(exponential(), phases=(hw.Period("Recovery", 200, 500),))
    assert result.missing["peak_hr_bpm"] == "There is no exercise phase."
    assert not says(result, "begin in recovery")
    empty = marked(exponential(), phases=(hw.Period("Rest", 20, 40),), lost=range(10, 50))
    assert empty.missing["rest_hr_bpm"] == "No heart rate was recorded at rest."


def test_a_marked_recovery_may_start_with_the_stretch():
    result = marked(exponential()[200:], phases=(hw.Period("Recovery", 0, 300),))
    assert result.measures["recovery_start_s"] == 0


def found(*knots, lost=()):
    bpm = lines(*knots)
    times_s = np.delete(np.arange(len(bpm)), lost)
    return analyzed(rate_only(times_s, bpm[times_s]), "recovery")


def test_eight_seconds_lost_within_20_of_the_start_of_recovery_are_said():
    def is_said(first, last):
        knots = (200, 70), (220, 170), (500, 170), (600, 90), (800, 90)
        return says(found(*knots, lost=range(first + 1, last)), "lost near the start")

    assert turns(lambda last: is_said(460, last), 482, 483)
    assert turns(lambda first: is_said(first, 530), 508, 507)


def test_two_bouts_are_several():
    first = (200, 70), (220, 170), (300, 170), (400, 70)
    assert not says(found(*first, (600, 70)), "several bouts")
    assert says(found(*first, (500, 70), (520, 170), (600, 170), (700, 70)), "several bouts")


def checked(tones, seconds=200, excluded=(), **changes):
    changes = {f"recovery.{key}": value for key, value in changes.items()}
    return check_rest(stretch_of(sinusoidal_intervals(seconds, tones, 500), changes, excluded))


@pytest.mark.parametrize(("per_min", "near_hz", "far_hz"), [(6, 0.07, 0.03), (27, 0.48, 0.53)])
def test_a_pace_outside_the_hf_band_widens_the_search_for_the_peak(per_min, near_hz, far_hz):
    check = checked([(near_hz, 20), (far_hz, 25), (0.25, 10)], paced_per_min=per_min)
    assert (check.paced_hz, check.peak_hz) == pytest.approx((per_min / 60, near_hz), abs=0.003)
    assert check.paced_hz == per_min / 60


def test_the_peak_may_lie_one_breath_a_minute_from_the_pace():
    assert turns(lambda per_min: checked([(0.25, 20)], paced_per_min=per_min).faults, 14.1, 13.9)
    assert "peaks at 15.0" in str(checked([(0.25, 20)]).faults[0])
    for hz in (0.18, 0.37):
        assert checked([(hz, 20)], paced_per_min=18).peak_hz == pytest.approx(hz, abs=0.003)


def test_clean_rest_is_the_longest_run_without_a_long_gap():
    intervals_s = sinusoidal_intervals(300, [(0.25, 20)], 500) / 1000
    check = checked([(0.25, 20)], 300, [*range(50, 100), 300, 301])
    assert check.clean_s == pytest.approx(intervals_s[100:].sum() - intervals_s[300:302].sum())


def test_a_rest_that_cannot_be_checked_says_so_only_if_breathing_was_paced():
    assert turns(
        lambda paced: says(marked(exponential(), {"recovery.paced": paced}), "unchecked"),
        False,
        True,
    )


def test_a_threshold_has_the_power_at_which_the_true_rate_reached_it():
    test = stress_test()
    ramp = (
        POWER,
        test.times_s,
        (test.times_s - 230) * ((test.times_s > 330) & (test.times_s < 1050)),
    )
    result = analyzed(with_loads(hw.from_intervals(test.intervals_ms), ramp), "recovery")
    for stem in ("threshold_1", "alpha1_threshold_1", "alpha1_threshold_2"):
        reached_s = test.times_s[np.argmax(test.bpm >= result.measures[f"{stem}_bpm"])]
        assert result.measures[f"{stem}_w"] == pytest.approx(reached_s - 230, abs=10)
        assert result.missing[f"{stem}_kmh"] == "The file holds no speed."
    found = [result.measures[f"recovery_tau{end}_s"] for end in ("_low", "", "_high")]
    assert found[0] < found[1] < found[2]
