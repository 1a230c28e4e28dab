"""Where heart rate leaves a bout, and whether it then recovers."""

import numpy as np
import pytest

from hrvworkbench.exercise import falls
from hrvworkbench.exercise.falls import falls_after, lowest_after, only_eases, share_recovered
from tests.exercise.curves import drawn, sharp, stepped
from tests.limits import turns


def test_each_step_down_starts_at_its_corner():
    curve = drawn((200, 170), (260, 130), (500, 130), (560, 90), (800, 90))
    assert falls_after(curve, 50, 0, 800) == [200, 500]
    assert falls_after(curve, 50, 0, 400) == [200]
    assert falls_after(curve, 600, 0, 800) == []


def test_a_fall_is_at_least_8_bpm_and_needs_two_seconds_to_show():
    assert turns(lambda bpm: falls_after(stepped((150, 100), (bpm, 100)), 0, 0, 199), 142.1, 142)
    assert turns(lambda top: falls_after(stepped((150, 100), (90, 1)), top, 99, 100), 99, 98)


def test_what_falls_within_two_minutes_belongs_to_the_same_step():
    def count(at):
        return len(falls_after(stepped((170, 201), (120, at - 201), (100, 200)), 0, 600, at + 199))

    assert (count(320), count(321)) == (1, 2)


@pytest.mark.parametrize(("depth_bpm", "left"), [(80, 120), (20, 108)])
def test_the_level_is_left_after_a_quarter_of_the_fall_and_at_least_8_bpm(depth_bpm, left):
    curve = drawn((100, 180), (100 + depth_bpm, 180 - depth_bpm), (400, 180 - depth_bpm))
    assert falls._leaving(curve, 30, 400) == left


def test_a_dip_of_under_a_minute_does_not_leave_the_level():
    def left(dip_s, last_bpm):
        curve = stepped((170, 100), (120, dip_s), (170, 200 - dip_s), (last_bpm, 100))
        return falls._leaving(curve, 10, 399)

    assert (left(59, 100), left(60, 100)) == (300, 100)
    assert left(30, 170) == 100  # Where nothing lasts, the lowest stands in.


def test_the_level_is_followed_from_the_top_to_the_last_second_allowed():
    curve = stepped((170, 1), (165, 99), (162, 100))
    assert [falls._leaving(curve, 0, latest) for latest in (99, 100)] == [None, 100]


def shoulder(*knots):
    """With no room for a corner before it."""
    return falls_after(drawn(*knots), 20, 400, 400)[0]


def test_the_shoulder_takes_in_what_falls_at_a_third_of_the_steepest_pace():
    def found(pace):
        return shoulder((100, 180), (115, 180 - 15 * pace), (175, 120 - 15 * pace), (400, 115))

    assert (found(0.33), found(0.34)) == (115, 100)


def test_the_steepest_pace_is_that_of_half_a_minute():
    # The pace is (60 + 5 p) / 30, of which a third is p at 0.706.
    def found(pace):
        return shoulder((100, 180), (105, 180 - 5 * pace), (106, 120 - 5 * pace), (400, 117))

    assert (found(0.70), found(0.71)) == (105, 100)


def test_the_pace_is_read_up_to_20_seconds_after_the_level_is_left():
    def found(cliff):
        knots = (100, 180), (110, 175), (111, 155), (cliff - 1, 155), (cliff, 100), (400, 100)
        return shoulder(*knots)

    assert (found(131), found(132)) == (110, 100)


def cornered():
    seconds = np.arange(400.0) - 200
    return 170 + 0.05 * seconds.clip(max=0) - 0.9 * seconds.clip(0) + 0.006 * seconds.clip(0) ** 2


@pytest.mark.parametrize(("near", "corner"), [(184, 199), (185, 200), (215, 200), (216, 201)])
def test_the_corner_of_a_line_and_a_parabola_is_found_within_15_seconds(near, corner):
    assert falls._corner(sharp(cornered()), near, 0, 399) == corner


def test_a_corner_needs_eight_seconds_before_it():
    assert [falls._corner(sharp(cornered()), 203, first, 399) for first in (196, 195)] == [203, 200]


def test_the_corner_sees_40_seconds_to_either_side_and_no_stray_pair_of_beats():
    def is_moved(*places):
        bpm = cornered()
        bpm[list(places)] += 300
        return falls._corner(sharp(bpm), 200, 0, 399) != 200

    assert turns(is_moved, 159, 160)
    assert turns(is_moved, 241, 240)
    assert turns(lambda count: is_moved(*range(190, 190 + count)), 2, 3)


def test_the_lowest_rate_is_that_of_four_minutes_or_of_what_is_left():
    curve = drawn((0, 200), (1000, 100))
    found = [lowest_after(curve, 100, latest) for latest in (900, 200, 50)]
    assert found == pytest.approx([166, 180, 190])


@pytest.mark.parametrize(("rest_bpm", "share"), [(70, 35 / 100), (120, 35 / 70)])
def test_the_share_recovered_is_of_the_way_to_a_rest_of_at_most_100_bpm(rest_bpm, share):
    curve = stepped((40, 15), (rest_bpm, 10), (170, 476), (135, 500))
    assert share_recovered(curve, 500, 1000) == pytest.approx(share)


def test_a_fall_from_rest_itself_is_counted_against_one_bpm():
    assert share_recovered(stepped((70, 500), (69.5, 2)), 499, 501) == 0.5


def eases(top_bpm, low_bpm, seconds=400):
    curve = stepped((100, 100), (top_bpm, 101), (low_bpm, seconds))
    return only_eases(curve, 200, 200 + seconds)


def test_the_rate_only_eases_if_it_stays_above_135_and_loses_under_two_fifths_of_its_rise():
    assert turns(lambda low_bpm: eases(150, low_bpm), 135, 135.1)
    assert turns(lambda low_bpm: eases(200, low_bpm), 160, 160.1)


def test_a_recording_that_ends_within_two_minutes_may_hold_the_start_of_a_recovery():
    assert turns(lambda seconds: eases(180, 170, seconds), 119, 120)


def test_a_short_easing_is_judged_if_the_next_bout_and_not_the_end_cuts_it_short():
    curve = drawn((100, 100), (200, 180), (260, 170), (600, 170))
    assert only_eases(curve, 200, 260)
    assert turns(lambda latest: only_eases(curve, 500, latest), 600, 599)


def test_a_rate_that_made_a_fifth_of_its_fall_in_the_last_minute_may_yet_recover():
    def judged(last_bpm, end=400):
        knots = (100, 100), (200, 180), (210, 160 + last_bpm), (end - 80, 160 + last_bpm)
        return only_eases(drawn(*knots, (end, 160)), 200, end)

    # The last minute has three quarters of the last decline.
    assert turns(judged, 5.36, 5.3)
    assert turns(lambda end: judged(15, end), 440, 441)
