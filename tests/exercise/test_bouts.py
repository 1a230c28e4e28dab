"""Which swings of heart rate are bouts of exercise."""

import numpy as np
import pytest

from hrvworkbench.exercise import bouts
from hrvworkbench.exercise.bouts import Bout, find_bouts
from tests.exercise.curves import drawn, levels, sharp, stepped
from tests.limits import turns


def peaks(*knots, swing_bpm=15, **more):
    return [bout.peak for bout in find_bouts(drawn(*knots, **more), 25, swing_bpm)]


def test_a_bout_runs_between_the_places_where_it_has_half_its_prominence():
    (bout,) = find_bouts(drawn((100, 70), (200, 170), (250, 70), (400, 70)), 25, 15)
    assert (bout.rise, bout.peak, bout.fall) == (150, 200, 225)
    assert (bout.prominence_bpm, bout.swing_bpm, bout.area) == pytest.approx((100, 100, 7500))


def test_a_recording_may_start_or_stop_at_its_peak():
    (first,), (last,) = (
        find_bouts(drawn(*knots), 25, 15)
        for knots in ([(0, 170), (100, 70), (200, 70)], [(100, 70), (200, 170)])
    )
    assert (first.rise, first.peak, first.fall) == (0, 0, 50)
    assert (last.rise, last.peak, last.fall) == (150, 200, 200)


def test_a_flat_top_peaks_at_its_end():
    assert peaks((100, 70), (200, 170), (260, 170), (360, 70), (400, 70)) == [260]


def test_a_bout_lasts_15_seconds():
    assert turns(lambda s: peaks((100, 70), (114, 170), (114 + s, 70), (300, 70)), 15, 17)


def test_the_swing_reaches_a_minute_beyond_each_end():
    # The lesser peak has half its prominence from 190 to 210.
    knots = (0, 60), (200, 160), (210, 155), (220, 150), (300, 190), (700, 60)
    assert bouts._prominent_peaks(drawn(*knots), 4)[0].swing_bpm == pytest.approx(35)
    mirrored = sharp(drawn(*knots).bpm[::-1])
    assert bouts._prominent_peaks(mirrored, 4)[1].swing_bpm == pytest.approx(34.5)


def test_even_lost_data_excuse_no_dip_under_a_quarter_of_the_least_swing():
    def count(dip_bpm):
        knots = (100, 70), (130, 150), (160, 160), (300, 160 - dip_bpm), (360, 170), (460, 70)
        return len(peaks(*knots, swing_bpm=16, holes=[(200, 212)]))

    assert (count(3.9), count(4.1)) == (1, 2)


def stands_apart(prominence_bpm, swing_bpm, holes=()):
    bout = Bout(100, 150, 200, prominence_bpm, swing_bpm)
    return bouts._stands_apart(stepped((100, 400), holes=holes), bout, 16)


def test_a_dip_parts_bouts_with_a_quarter_of_the_swing_or_if_it_is_deep():
    assert turns(lambda swing_bpm: stands_apart(10, swing_bpm), 15.9, 16)
    assert turns(lambda dip_bpm: stands_apart(dip_bpm, 42), 10.4, 10.5)
    assert turns(lambda dip_bpm: stands_apart(dip_bpm, 100), 19.9, 20)


def test_ten_seconds_lost_within_half_a_minute_may_hide_the_valley():
    assert turns(lambda end_s: stands_apart(5, 40, [(0, end_s)]), 79.9, 80)
    assert turns(lambda start_s: stands_apart(5, 40, [(start_s, 300)]), 220.1, 220)


def is_exercise(before_bpm, top_bpm, after_bpm, peak=320, holes=()):
    """The top is reached at 300, and the least rise is 25 bpm."""
    curve = stepped((before_bpm, 300), (top_bpm, 200), (after_bpm, 300), holes=holes)
    return bouts._is_exercise(curve, Bout(310, peak, 490, 50, 50), 25)


def test_from_115_bpm_the_least_rise_is_enough_on_both_sides():
    assert turns(lambda top: is_exercise(80, top, 80), 114.9, 115)
    assert turns(lambda before: is_exercise(before, 150, 115), 125.1, 125)


def test_a_rise_seen_on_one_side_only_or_to_a_low_top_must_be_larger_by_three_fifths():
    assert turns(lambda after: is_exercise(150, 150, after), 110.1, 110)
    assert turns(lambda rest: is_exercise(rest, 100, 55), 60.1, 60)


def test_100_bpm_is_exercise_if_it_holds_for_most_of_two_minutes():
    assert turns(lambda top: is_exercise(70, top, 70, 480), 99.9, 100)
    assert turns(lambda before: is_exercise(before, 105, 75, 480), 80.1, 80)
    assert turns(lambda peak: is_exercise(75, 105, 75, peak), 359, 360)


def test_a_long_climb_from_a_low_rest_needs_only_half_the_fall():
    assert turns(lambda before: is_exercise(before, 95, 80, 480), 60.1, 60)
    assert turns(lambda after: is_exercise(60, 95, after, 480), 82.6, 82.5)


def test_the_top_is_a_quarter_above_rest_and_at_least_half_recorded():
    assert turns(lambda rest: is_exercise(rest, 150, rest), 120.1, 120)
    assert turns(lambda lost_s: is_exercise(70, 150, 70, holes=[(350, 350 + lost_s)]), 90.1, 90)


def test_rest_is_sought_for_an_hour_on_either_side():
    def counts(low):
        bpm = levels((150, 8000))
        bpm[low] = 70
        return bouts._is_exercise(sharp(bpm), Bout(3700, 3800, 3900, 50, 50), 25)

    assert turns(counts, 99, 100)
    assert turns(counts, 7500, 7499)
    assert bouts._is_exercise(stepped((70, 1), (150, 300)), Bout(50, 60, 90, 50, 50), 25)


def test_the_top_is_read_up_to_the_fall():
    def counts(high):
        bpm = levels((80, 300))
        bpm[high] = 150
        return bouts._is_exercise(sharp(bpm), Bout(100, 150, 200, 50, 50), 25)

    assert turns(counts, 201, 200)


def test_beats_that_differ_by_over_12_percent_are_not_sinus():
    def is_sinus(share, holes=()):
        bpm = 200 * (1 - share) ** (np.arange(300) % 3)  # Two steps of three have this share.
        return bouts._is_sinus(sharp(bpm[::-1], holes), Bout(100, 150, 200, 500, 500))

    assert turns(is_sinus, 0.121, 0.119)
    # Under a reading in two seconds, they are not beats.
    assert turns(lambda end_s: is_sinus(0.2, [(110, end_s)]), 161, 162)
    assert is_sinus(0.2, [(90, 210)]) is is_sinus(0.2, [(100, 210)]) is True


def test_a_rate_that_both_leaps_up_and_drops_within_eight_seconds_is_not_sinus():
    def is_sinus(up_bpm, down_bpm):
        knots = (0, 70), (50, 70 + 50 * up_bpm / 8), (51, 900), (101, 900 - 50 * down_bpm / 8)
        return bouts._is_sinus(drawn(*knots), Bout(20, 50, 80, 50, 50))

    assert turns(lambda up_bpm: is_sinus(up_bpm, 40), 30, 29.9)
    assert turns(lambda down_bpm: is_sinus(40, down_bpm), 30, 29.9)


def test_a_tachycardia_beside_exercise_is_no_bout():
    run = (100, 70), (200, 170), (300, 70)
    assert peaks(*run, (500, 70), (501, 170), (600, 170), (601, 70), (800, 70)) == [200]


def day(top_bpm, rest_bpm=70, length_s=20_000):
    return peaks((100, rest_bpm), (200, top_bpm), (300, rest_bpm), (length_s - 1, rest_bpm))


def test_over_four_hours_exercise_must_reach_150_bpm_and_rise_twice_as_far():
    assert turns(lambda length_s: day(140, length_s=length_s), 14_401, 14_400)
    assert turns(day, 149.9, 150)
    assert turns(lambda rest_bpm: day(160, rest_bpm), 110.1, 110)


def test_a_long_stretch_has_the_session_within_90_minutes_of_its_highest_peak():
    def found(at):
        first = (100, 70), (200, 160), (300, 70)
        return peaks(*first, (at - 100, 70), (at, 180), (at + 100, 70), (20_000, 70))

    assert (found(5600), found(5601)) == ([200, 5600], [5601])


def keeps(prominence_bpm, area, fall):
    """Before a bout of 100 bpm and 100 s at second 1000, and two that are ten times as long."""
    small = Bout(fall - 100, fall - 50, fall, prominence_bpm, area / 100)
    large = [Bout(a, a + 50, b, 100, 100) for a, b in ((1000, 1100), (2000, 3000), (4000, 5000))]
    kept = bouts._without_ripples([small, *large])
    assert kept[-3:] == large
    return small in kept


def test_a_ripple_has_under_half_the_height_and_under_15_percent_of_the_usual_area():
    assert turns(lambda prominence_bpm: keeps(prominence_bpm, 100, 200), 49.9, 50)
    assert turns(lambda area: keeps(10, area, 200), 14_990, 15_000)


def test_a_small_bout_stays_if_it_leads_into_the_next():
    assert turns(lambda fall: keeps(10, 3000, fall), 799, 800)
    assert turns(lambda area: keeps(10, area, 900), 2990, 3000)
