"""Where the peak and the valleys of a cycle lie."""

from dataclasses import astuple

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.exercise.cycles.landmarks import (
    cycle_around,
    cycle_curve,
    find_cycles,
    is_settled,
    peak_near,
)
from hrvworkbench.model.settings.exercise import CycleSettings
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.run import prepare
from tests.exercise.curves import SharpCurve, drawn, levels, sharp, stepped
from tests.exercise.sessions import rate_only
from tests.limits import refusal, turns

DEFAULT, PUBLISHED = CycleSettings(), CycleSettings("published")


def kept_count(*steps):
    bpm = levels(*steps)
    stretch = prepare(rate_only(np.arange(len(bpm)), bpm), hw.preset("exercise"))
    return len(cycle_curve(stretch).measured.bpm)


def test_the_range_holds_its_ends():
    assert kept_count((28.9, 10), (29, 20), (231, 20), (231.1, 10)) == 40
    assert "between 29 and 231" in refusal(kept_count, (20, 50))


def test_a_jump_is_over_60_bpm_from_the_median_of_nine():
    runs = (140, 1), (140.1, 4), (140.1, 5)
    assert [kept_count((80, 20), run, (80, 20)) for run in runs] == [41, 40, 45]


def cycles(*knots, settings=DEFAULT):
    return [astuple(cycle) for cycle in find_cycles(drawn(*knots), settings)]


def test_a_valley_is_the_nearest_second_that_stays_within_3_bpm_for_15():
    # Seven seconds from 96 the rate is 3 bpm up; seven before 306 it is 2.
    assert cycles((100, 70), (200, 170), (250, 170), (300, 70), (500, 70)) == [(96, 242, 306)]


def test_two_cycles_share_the_lowest_of_a_short_rest():
    found = cycles((100, 70), (200, 170), (250, 120), (300, 170), (400, 70), (500, 70))
    assert found == [(96, 200, 250), (250, 300, 404)]


def test_each_cycle_has_its_own_end_of_a_long_rest():
    first = (100, 70), (200, 170), (300, 70), (301, 78), (400, 78), (401, 70)
    found = cycles(*first, (501, 170), (601, 70), (700, 70))
    assert [cycle[::2] for cycle in found] == [(96, 308), (393, 605)]


def test_a_cycle_needs_a_quarter_of_the_least_swing_on_both_sides():
    assert cycles((0, 166.25), (15, 170), (115, 70), (300, 70)) == [(0, 15, 119)]
    assert "both its rise and its fall" in refusal(
        cycles, (0, 166.3), (15, 170), (115, 70), (300, 70)
    )
    assert cycles((100, 70), (200, 170), (215, 166.25)) == [(96, 200, 215)]


def test_a_peak_without_a_rise_costs_the_later_cycles_nothing():
    assert cycles((0, 170), (100, 70), (300, 70), (400, 170), (500, 70), (600, 70)) == [
        (296, 400, 504)
    ]


def test_a_peak_is_sought_within_eight_seconds():
    curve = drawn((0, 70), (100, 170), (200, 70))
    assert [peak_near(curve, time_s, DEFAULT) for time_s in (50, 95, 150)] == [58, 100, 142]


def test_the_published_peak_is_the_highest_beat_within_three_seconds_of_the_top():
    def peak_s(high, within=None):
        curve = drawn((0, 70), (100, 170), (200, 70))
        curve.measured.bpm[high] = 200
        return peak_near(curve, 100, PUBLISHED, within), peak_near(curve, 100, DEFAULT, within)

    assert [peak_s(high)[0] for high in (96, 97, 103, 104)] == [100, 97, 103, 100]
    assert peak_s(97, Span(98, 102)) == peak_s(103, Span(98, 102)) == (100, 100)
    assert peak_s(97)[1] == 100
    holed = drawn((0, 70), (100, 170), (200, 70), holes=[(90, 110)])
    assert peak_near(holed, 100, PUBLISHED) == 100


def end_s(*steps, settings=DEFAULT, top_bpm=170):
    """After a peak at second 100."""
    curve = stepped((70, 100), (top_bpm, 1), *steps)
    return cycle_around(curve, 100, Span(0, len(curve) - 1), settings).end_s


@pytest.mark.parametrize(("top_bpm", "near_bpm"), [(170, 80), (100, 77.5)])
def test_a_valley_lies_within_10_bpm_and_a_quarter_of_the_fall_of_the_lowest(top_bpm, near_bpm):
    ends_s = [end_s((bpm, 99), (70, 99), top_bpm=top_bpm) for bpm in (near_bpm, near_bpm + 0.1)]
    assert ends_s == [108, 207]


def test_a_valley_is_sought_for_ten_minutes_from_halfway_down():
    def found_s(middle_bpm, low):
        return end_s((middle_bpm, 99), (95, low - 200), (70, 1), (95, 50))

    assert [found_s(120.1, 799), found_s(120.1, 800)] == [799, 207]
    assert [found_s(120, 700), found_s(120, 701)] == [700, 207]


def test_the_valley_may_be_the_limit_itself():
    assert astuple(
        cycle_around(drawn((0, 70), (100, 170), (200, 70)), 100, Span(30, 160), DEFAULT)
    ) == (30, 100, 160)


def settled(bpm, seconds=15, top_bpm=170, beyond_bpm=130):
    """In the middle of a level that begins at second 201, after a rest at 70 and a peak."""
    curve = stepped((70, 200), (top_bpm, 1), (bpm, seconds), (beyond_bpm, 200))
    return is_settled(curve, 208, 200, DEFAULT)


def test_a_brief_level_is_a_rest_if_it_keeps_at_most_a_quarter_of_the_height_or_10_bpm():
    assert turns(settled, 95.1, 95)
    assert turns(lambda bpm: settled(bpm, top_bpm=100), 80.1, 80)
    assert turns(lambda seconds: settled(80, seconds), 14, 15)


def test_a_higher_level_is_a_rest_if_it_holds_within_5_bpm_for_a_minute_and_is_a_swing_down():
    assert turns(lambda seconds: settled(110, seconds), 67, 68)
    assert turns(lambda bpm: settled(110, beyond_bpm=bpm), 115.1, 115)
    assert turns(lambda bpm: settled(bpm, 100), 155.1, 155)


def test_the_minute_of_a_level_lies_away_from_the_peak():
    curve = stepped((70, 200), (110, 100), (170, 1), (70, 100))
    assert turns(lambda valley_s: is_settled(curve, valley_s, 300, DEFAULT), 259, 260)


def test_the_resting_level_is_the_fifth_percentile_of_the_half_hours_around_the_peak():
    def is_rest(low):
        bpm = levels((130, 2000), (170, 1), (105, 15), (130, 2000))
        bpm[low] = 70
        return is_settled(sharp(bpm), 2008, 2000, DEFAULT)

    assert turns(lambda first: is_rest(slice(first, first + 181)), 200, 198)
    assert turns(lambda stop: is_rest(slice(stop - 181, stop)), 3800, 3802)


def test_a_valley_is_not_stable_within_seven_seconds_of_an_end_or_in_a_hole():
    curve = stepped((70, 100), (170, 1), (70, 100), holes=[(40, 50)])
    valleys_s = 6, 7, 45, 193, 194
    assert [is_settled(curve, s, 100, DEFAULT) for s in valleys_s] == [
        False,
        True,
        False,
        True,
        False,
    ]


def test_large_waves_may_show_their_stability_on_the_smoother_curve_over_twice_the_time():
    def is_stable(calm_s):
        curve = stepped((70, 100), (170, 1), (70, 200))

        class Wavy(SharpCurve):
            calm_bpm = curve.bpm + 4 * np.resize([0, 1], 301)

        return is_settled(Wavy(**vars(curve)), 100 + calm_s, 100, DEFAULT)

    assert turns(is_stable, 14, 15)


def test_a_published_valley_is_under_100_bpm_and_within_3_of_the_seventh_beats_around_it():
    def is_stable(bpm, beyond_bpm, beat=50):
        return is_settled(stepped((bpm, 57), (beyond_bpm, 44)), beat + 0.3, 0, PUBLISHED)

    assert turns(lambda bpm: is_stable(bpm, bpm), 100, 99.9)
    assert turns(lambda bpm: is_stable(80, bpm), 83.1, 83)
    assert [is_stable(80, 80, beat) for beat in (6, 7, 93, 94)] == [False, True, True, False]
    assert turns(lambda beat: is_stable(80, 90, beat), 50, 49)
    assert not is_settled(stepped((80, 50), (90, 1), (80, 50)), 50, 0, PUBLISHED)


def test_the_published_search_takes_the_lowest_of_200_beats_back_and_350_forward():
    curve = drawn((0, 110), (500, 170), (1000, 110))
    assert astuple(cycle_around(curve, 500, Span(0, 1000), PUBLISHED)) == (300, 500, 850)
    assert astuple(cycle_around(curve, 500, Span(499.5, 600), PUBLISHED)) == (499.5, 500, 600)
