"""Time in zones and the training impulse."""

import numpy as np
import pytest

from hrvworkbench.exercise.recovery.marks import phases_by_hand
from hrvworkbench.exercise.training import Training
from hrvworkbench.model.exercise_marks import ExerciseMarks
from hrvworkbench.model.signals import POWER
from hrvworkbench.model.spans import Span
from tests.exercise.curves import levels, with_loads
from tests.exercise.sessions import analyzed, rate_only
from tests.limits import turns

KNOWN = {"subject.maximum_hr_bpm": 200, "subject.resting_hr_bpm": 50, "subject.sex": "male"}


def steady(bpm, seconds=600, hole_s=1, changes=None):
    """The hole lies between two readings."""
    times_s = np.r_[np.arange(101), np.arange(100 + hole_s, seconds)]
    recording = rate_only(times_s, np.full(len(times_s), bpm))
    return analyzed(recording, "training", KNOWN | (changes or {}))


def minutes(result):
    return [result.measures.get(f"zone_{number}_min") for number in range(6)]


@pytest.mark.parametrize(("bpm", "zone"), [(99.9, 0), (100.1, 1), (139.9, 2), (180.1, 5)])
def test_a_zone_begins_at_its_share_of_the_maximum(bpm, zone):
    assert minutes(steady(bpm)) == [10 * (number == zone) for number in range(6)]


def test_a_gap_of_over_half_a_minute_is_no_time_in_any_zone_and_adds_no_impulse():
    whole, bridged, broken = (steady(150, hole_s=hole_s) for hole_s in (1, 30, 31))
    assert minutes(bridged) == [0, 0, 0, 10, 0, 0]
    assert minutes(broken) == [0, 0, 0, 9.5, 0, 0]
    assert broken.measures["trimp"] == pytest.approx(0.95 * whole.measures["trimp"])


def test_a_loss_of_over_2_percent_is_said():
    assert turns(lambda hole_s: steady(150, 2000, hole_s).cautions, 40, 41)
    assert "without data is not counted" in steady(150, 2000, 41).cautions["zone_3_min"]


def test_a_rate_over_3_bpm_above_the_maximum_is_said():
    assert turns(lambda bpm: "too low" in steady(bpm).cautions.get("trimp", ""), 202.9, 203.1)


def test_fewer_limits_give_fewer_zones_and_more_than_five_give_none():
    two = steady(150, changes={"training.zones_pct": (80.5, 60)})
    assert minutes(two) == [0, 10, 0, None, None, None]
    assert two.detail(Training).limits_bpm.tolist() == [120, 161]
    six = steady(150, changes={"training.zones_pct": (40, 50, 60, 70, 80, 90)})
    assert minutes(six) == [None] * 6


@pytest.mark.parametrize(("sex", "a", "b"), [("male", 0.64, 1.92), ("female", 0.86, 1.67)])
@pytest.mark.parametrize(("bpm", "share"), [(40, 0), (140, 0.6), (220, 1)])
def test_the_impulse_is_banisters(sex, a, b, bpm, share):
    found = steady(bpm, changes={"subject.sex": sex}).measures["trimp"]
    assert found == pytest.approx(10 * share * a * np.exp(b * share))


def test_the_maximum_comes_from_the_age_or_is_asked_for():
    unknown = {"subject.maximum_hr_bpm": 0}
    aged = steady(150, changes=unknown | {"recovery.age_years": 40})
    assert aged.measures["zone_maximum_bpm"] == 180
    neither = steady(150, changes=unknown)
    assert "or the age" in neither.missing["zone_1_min"]
    assert not len(neither.detail(Training).limits_bpm)


def after_a_rest(rest_bpm, changes):
    recording = rate_only(np.arange(600), levels((rest_bpm, 200), (150, 400)))
    marks = ExerciseMarks(phases_by_hand(Span(0, 599), Span(200, 599)))
    return analyzed(recording.reviewed(exercise=marks), "training", KNOWN | changes)


def test_a_recorded_rest_of_up_to_110_bpm_stands_in_for_the_resting_rate_with_a_caution():
    low, high = (after_a_rest(bpm, {"subject.resting_hr_bpm": 0}) for bpm in (110, 110.5))
    assert low.measures["trimp_resting_bpm"] == 110
    assert "reads low" in low.cautions["trimp"]
    assert "No rest was recorded" in high.missing["trimp"]


def test_a_given_resting_rate_may_be_high_but_must_be_below_the_maximum():
    def result(maximum_bpm):
        changes = {"subject.resting_hr_bpm": 120, "subject.maximum_hr_bpm": maximum_bpm}
        return after_a_rest(70, changes)

    assert result(121).measures["trimp_resting_bpm"] == 120
    assert all("below the maximum" in result(bpm).missing["trimp"] for bpm in (119, 120))


def test_the_peak_of_a_load_is_its_highest_half_minute():
    watts = levels((100, 300), (400, 20), (100, 281))
    recording = rate_only(np.arange(601), np.full(601, 150))
    result = analyzed(with_loads(recording, (POWER, np.arange(601.0), watts)), "training", KNOWN)
    found = result.measures["mean_power_w"], result.measures["peak_power_w"]
    assert found == pytest.approx((110, 300))
    assert result.missing["peak_speed_kmh"] == "The file does not hold it."
