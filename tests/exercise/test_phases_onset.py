"""Where rest ends: standing up, and the foot of the load."""

import numpy as np
import pytest

from hrvworkbench.exercise.bouts import Bout
from hrvworkbench.exercise.recovery import onset
from hrvworkbench.exercise.recovery.onset import load_start, standing_start
from tests.exercise.curves import drawn, levels, lines
from tests.limits import turns


def test_standing_is_a_step_of_8_bpm_from_a_rest_of_at_most_110():
    def start(rest_bpm, step_bpm):
        return standing_start(levels((rest_bpm, 70), (rest_bpm + step_bpm, 130)))

    assert [start(70, 7.9), start(70, 8), start(110, 10), start(110.1, 10)] == [200, 70, 70, 200]


@pytest.mark.parametrize(
    ("before_s", "after_s", "start"), [(45, 44, 89), (45, 45, 45), (40, 99, 45), (99, 40, 94)]
)
def test_rest_and_standing_each_last_45_seconds(before_s, after_s, start):
    assert standing_start(levels((70, before_s), (85, after_s))) == start


@pytest.mark.parametrize("seed", range(6))
def test_the_step_is_the_split_with_the_least_squared_error(seed):
    bpm = lines((0, 60), (300, 90)) + np.random.default_rng(seed).normal(0, 6, 301)
    errors = {n: n * bpm[:n].var() + (301 - n) * bpm[n:].var() for n in range(45, 257)}
    assert standing_start(bpm) == min(errors, key=errors.get)


def foot(*knots, earliest=30, find=onset._steep_foot):
    peak = knots[-1][0]
    return find(drawn(*knots), earliest, Bout(peak - 1, peak, peak, 50, 50))


def test_a_rise_of_under_15_bpm_has_no_foot():
    assert [foot((200, 70), (210, bpm), (400, bpm)) for bpm in (84.9, 85)] == [30, 200]
    assert foot((399, 70), (400, 85)) == 399


@pytest.mark.parametrize(("rise_bpm", "clear_bpm"), [(30, 12), (55, 16.5), (100, 22)])
def test_exercise_is_under_way_at_three_tenths_of_the_rise_within_12_to_22_bpm(rise_bpm, clear_bpm):
    def found(step_bpm):
        step = (100, 70), (101, 70 + step_bpm), (400, 70 + step_bpm)
        return foot(*step, (401, 70 + rise_bpm), (500, 70 + rise_bpm))

    assert (found(clear_bpm - 0.1), found(clear_bpm + 0.1)) == (400, 100)


def test_the_foot_is_sought_for_45_seconds_and_takes_in_what_climbs_at_that_pace():
    def found(pace):
        return foot((200, 70), (220, 70 + 20 * pace), (221, 170), (400, 170))

    assert (found(21.9 / 45), found(22.1 / 45)) == (220, 200)


def test_a_rate_that_drops_back_within_two_minutes_was_only_getting_up():
    def found(back):
        up = (100, 70), (101, 110), (back - 1, 110), (back, 80)
        return foot(*up, (back + 1, 170), (500, 170))

    assert (found(219), found(220)) == (219, 100)


def test_a_brief_high_rate_weighs_no_more_than_a_quarter_of_the_margin():
    # Both lie further than that from the level of 92 bpm, so that the longer one wins.
    def found(low_s, low_bpm=70, high_bpm=170):
        high = (100, 70), (101, high_bpm), (300, high_bpm), (301, low_bpm), (300 + low_s, low_bpm)
        return foot(*high, (301 + low_s, 170), (900, 170))

    assert (found(199), found(201)) == (100, 501)
    assert (found(199, high_bpm=97.5), found(201, low_bpm=86.5)) == (100, 501)


def test_a_slow_ramp_starts_at_its_corner():
    assert foot((200, 70), (1200, 170), find=load_start) == pytest.approx(200, abs=3)


def test_a_slow_ramp_is_followed_back_in_steps_of_five_seconds_past_any_standing():
    bpm = lines((59, 60), (60, 75), (165, 75), (665, 125))
    assert onset._ramp_start(bpm[:300], bpm[300:480]) == 165
    assert onset._ramp_start(bpm[165:300], bpm[300:480]) == 0


def test_a_ramp_needs_20_seconds_on_both_sides_of_the_foot():
    bpm = lines((100, 70), (300, 170))
    assert turns(lambda s: onset._ramp_start(bpm[:150], bpm[150 : 150 + s]) == 100, 19, 20)
    assert turns(lambda s: onset._ramp_start(bpm[110 - s : 110], bpm[110:200]) == s - 10, 19, 20)


def test_a_curve_from_the_foot_is_no_earlier_ramp():
    minutes = np.arange(180) / 60
    assert onset._ramp_start(levels((70, 200)), 70 + 40 * (1 - np.exp(-3 * minutes))) == 200


def test_a_rest_of_under_20_seconds_is_none():
    found = [foot((at, 70), (at + 1, 170), (400, 170), find=load_start) for at in (49, 50)]
    assert found == [30, 50]
